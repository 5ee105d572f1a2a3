using System.CommandLine;
using System.Text.RegularExpressions;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Deploying;

internal sealed partial class CertsCommand
{
    private const int DefaultDays = 365;

    private readonly Argument<string[]> holders = new("HOLDER")
    {
        Description = "ROLE or ROLE:NAME, the roles being viewer, operator, agent, dispatcher and solver. "
            + "Default: a dispatcher, a solver, an operator, a viewer, and every holder already in the folder.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> outFolder = new("--out") { HelpName = "DIR", Description = "The folder to make or update.", DefaultValueFactory = _ => "certs" };
    private readonly Option<int?> hosts = CommonOptions.Count("--hosts", "Also this many agents: agent-0, agent-1 and so on.", 1, DeploymentPlan.MaxAgents);
    private readonly Option<string[]> dns = new("--dns") { HelpName = "NAME", Description = "Another host name or IP address of the dispatcher, for browsers and other clients. May be repeated." };
    private readonly Option<int?> days = CommonOptions.Count("--days", $"How long new certificates last. Default: {DefaultDays}.", 1, 3650);
    private readonly Option<bool> renew = new("--renew") { Description = "Replace certificates now. Otherwise each is replaced in the last third of its life." };
    private readonly Option<bool> groupReadable = new("--group-readable") { Description = "Let the files' group read the holders' keys, for a service that runs as another user." };

    public static Command Create()
    {
        var certs = new CertsCommand();
        var command = new Command("certs", "Makes or renews the authority and the certificates for mutual TLS.")
        {
            certs.holders, certs.outFolder, certs.hosts, certs.dns, certs.days, certs.renew, certs.groupReadable,
        };
        command.SetAction(certs.Run);
        return command.WithExample("nnnmesh certs --hosts 8 --dns dispatch.example.com", "nnnmesh certs operator:night-shift agent:north-barn --days 90");
    }

    private static Identity ParseHolder(string text) =>
        Identity.Parse(text.Contains(':', StringComparison.Ordinal) ? text : $"{text}:{text}") is not { } holder
            ? throw new InputException($"The holder {SafeText.Quote(text)} must be ROLE or ROLE:NAME, with the role {Identity.NamesOf(Enum.GetValues<Role>())}.")
        : PlainName().IsMatch(holder.Name) ? holder
        : throw new InputException($"The name in {SafeText.Quote(text)} must be at most 50 letters, digits and . _ - @, and begin and end with a letter or digit.");

    private static string ParseHostName(string text) =>
        Uri.CheckHostName(text) == UriHostNameType.Unknown || !System.Text.Ascii.IsValid(text)
            ? throw new InputException($"--dns must be a host name or an IP address, but is {SafeText.Quote(text)}.")
            : text;

    // It becomes a folder's name, and with its role must fit a common name's 64 characters.
    [GeneratedRegex(@"\A[A-Za-z0-9]([A-Za-z0-9._@-]{0,48}[A-Za-z0-9])?\z")]
    private static partial Regex PlainName();

    private void Run(ParseResult parse)
    {
        var folder = new CertificateFolder(parse.GetValue(outFolder)!) { GroupReadable = parse.GetValue(groupReadable) };
        var named = parse.GetValue(this.holders) ?? [];
        var hostNames = (parse.GetValue(dns) ?? []).Select(ParseHostName).ToList();
        var holders = (named.Length > 0 ? named : ["dispatcher", "solver", "operator", "viewer"]).Select(ParseHolder)
            .Concat(Enumerable.Range(0, parse.GetValue(hosts) ?? 0).Select(index => new Identity(Role.Agent, DeploymentPlan.AgentName(index))))
            .Concat(named.Length > 0 ? [] : folder.Holders())
            .Distinct().ToList();
        if (hostNames.Count > 0 && holders.All(holder => holder.Role != Role.Dispatcher))
        {
            throw new InputException("--dns names the dispatcher, which is not among the holders.");
        }

        folder.CheckRoomFor(holders);
        using var authority = folder.OpenAuthority();
        var life = TimeSpan.FromDays(parse.GetValue(days) ?? DefaultDays);
        List<string[]> rows = [["Holder", "Folder", "Expires", ""]];
        foreach (var holder in holders)
        {
            var (expires, action) = folder.Update(authority, holder, hostNames, life, parse.GetValue(renew));
            rows.Add([holder.ToString(), folder.PathOf(holder), $"{expires:yyyy-MM-dd}", action]);
        }

        Terminal.PrintTable(rows);
        Terminal.Note($"Give each holder only its own folder, as --certs. Keep {folder.AuthorityPath} safe: its key can make any certificate.");
    }
}
