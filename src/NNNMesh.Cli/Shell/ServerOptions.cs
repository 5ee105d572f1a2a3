using System.CommandLine;
using Grpc.Net.Client;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Shell;

/// <summary><c>--server</c> and <c>--certs</c>, for every command that can talk to a running service.</summary>
internal sealed class ServerOptions
{
    private const string ServerVariable = "NNNMESH_SERVER";

    private const string UsualDescription =
        "The dispatcher of a running mesh, or several with commas between. Default: NNNMESH_SERVER, or else 127.0.0.1:7400.";

    private static Func<Uri?> s_connected = () => null;

    private readonly Option<string?> server = new("--server") { HelpName = "URL" };

    private readonly Option<string?> certs = new("--certs")
    {
        HelpName = "DIR",
        Description = "Your folder with ca.crt, tls.crt and tls.key, for an https server. Default: NNNMESH_CERTS.",
    };

    /// <summary>Adds the two options to the command.</summary>
    public ServerOptions(Command command, string description = UsualDescription)
    {
        server.Description = description;
        command.Options.Add(server);
        command.Options.Add(certs);
    }

    /// <summary>Where this run of the tool has connected, for its errors: a failed call does not know its address.</summary>
    public static Uri? Connected => s_connected();

    /// <summary>Whether --server is on the command line. The variable alone never turns a local run into one that switches real devices.</summary>
    public bool IsGiven(ParseResult parsed) => parsed.GetValue(server) is not null;

    public Uri[] Addresses(ParseResult parsed)
    {
        var text = parsed.GetValue(server) ?? Variable(ServerVariable) ?? $"127.0.0.1:{Ports.Dispatcher}";
        var source = IsGiven(parsed) ? server.Name : ServerVariable;
        var scheme = CertsFolder(parsed) is null ? Uri.UriSchemeHttp : Uri.UriSchemeHttps;
        var parts = ServiceAddress.Split(text) ?? throw new InputException($"{source} takes at most {ServiceAddress.MaxCount} addresses.");
        return [.. parts.Select(Parse).Distinct()];

        Uri Parse(string part) => ServiceAddress.Parse(part, scheme)
            ?? throw new InputException($"{source} must be an address such as https://host:7400, but is {SafeText.Quote(text)}.");
    }

    /// <summary>
    /// The channel to the server, or to the leader of several. Under mutual TLS it must hold one of the roles; the default is
    /// the dispatcher's.
    /// </summary>
    public GrpcChannel Connect(ParseResult parsed, params Role[] roles)
    {
        var addresses = Addresses(parsed);
        var address = addresses[0];
        s_connected = () => address;
        if (addresses.Length > 1 && roles is [Role.Agent])
        {
            throw new InputException($"{server.Name} must name one agent.");
        }

        // Only the variable gives way to a plaintext address, as it may be set for another mesh.
        var folder = address.Scheme == Uri.UriSchemeHttps ? CertsFolder(parsed) : parsed.GetValue(certs);
        try
        {
            var channels = new ChannelFactory(folder is null ? null : Credentials.Load(folder));
            Role[] admitted = roles is [] ? [Role.Dispatcher] : roles;
            if (addresses.Length == 1)
            {
                return channels.Create(address, admitted);
            }

            var watch = channels.Watch(addresses, admitted);
            s_connected = () => watch.Latest;
            return channels.Create(watch, admitted, ownsWatch: true);
        }
        catch (InputException refusal)
        {
            throw new CommandException(refusal.Message, ExitCode.Unreachable);
        }
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private string? CertsFolder(ParseResult parsed) => parsed.GetValue(certs) ?? Variable(HostSettings.CertsSetting.Variable);
}
