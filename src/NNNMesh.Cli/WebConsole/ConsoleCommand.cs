using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.WebConsole.V1;

namespace NNNMesh.Cli.WebConsole;

/// <summary><c>nnnmesh console</c>: the link that opens a running mesh's console, signed in.</summary>
internal sealed class ConsoleCommand
{
    private readonly Command command = new("console", "Prints a link to a running mesh's console, with a one-time sign-in code if it needs one.");
    private readonly Option<bool> viewOnly = new("--view-only") { Description = "Sign in as a viewer, even with an operator's certificate." };
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ServerOptions server;

    private readonly Option<string?> url = new("--url")
    {
        HelpName = "URL",
        Description = "Where your browser reaches the console. Default: the server's host, and the port that the console listens on.",
    };

    private ConsoleCommand()
    {
        server = new ServerOptions(command);
        foreach (var option in (Option[])[viewOnly, url, json])
        {
            command.Options.Add(option);
        }

        command.WithExample("nnnmesh console --server https://localhost:7400 --certs certs/operator");
        command.SetAction(RunAsync);
    }

    public static IEnumerable<Command> Create() => [new ConsoleCommand().command];

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var scheme = server.Addresses(parsed)[0].Scheme;
        var given = parsed.GetValue(url) is not { } text ? null
            : ServiceAddress.Parse(text, scheme)
                ?? throw new InputException($"--url must be an address such as https://host:{Ports.Console}, but is {SafeText.Quote(text)}.");

        using var channel = server.Connect(parsed);
        var reply = await new ConsoleService.ConsoleServiceClient(channel).CreateSignInCodeAsync(
            new CreateSignInCodeRequest { ViewOnly = parsed.GetValue(viewOnly) }, deadline: DateTime.UtcNow.AddSeconds(30), cancellationToken: cancellation);

        var page = given ?? new UriBuilder(ServerOptions.Connected!) { Port = reply.Port }.Uri;
        var link = reply.Code.Length > 0 ? $"{page}#code={reply.Code}" : page.ToString();
        var role = Identity.NameOf(reply.CanOperate ? Role.Operator : Role.Viewer);
        var expiresAt = reply.ExpireTime?.ToDateTime();
        if (parsed.GetValue(json))
        {
            Terminal.PrintJson(json =>
            {
                json.WriteString("url", link);
                json.WriteString("code", reply.Code);
                json.WriteString("role", role);
                json.WriteString("expiresAt", expiresAt?.ToString("O"));
            });
            return;
        }

        Terminal.Print(link);
        if (expiresAt is { } end)
        {
            Terminal.Note($"Open the link, or type the code {reply.Code} on the page. It signs one browser in as {role}, if used before {end.ToLocalTime():HH:mm}.");
        }
    }
}
