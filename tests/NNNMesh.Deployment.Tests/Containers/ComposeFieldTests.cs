using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Containers;

[Collection<Images>]
public sealed class ComposeFieldTests : IDisposable
{
    private readonly string project = $"test{Guid.NewGuid():N}"[..12];
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task The_openadr_client_and_an_agent_for_chargers_start_from_the_generated_files()
    {
        await Images.RequireAsync();
        var fleet = folder.Write("fleet.csv", "id,power_kw,cost,driver,topic\nbay,7.4,1,ocpp,CP-1");

        // Nothing listens there, inside the client's own container.
        string[] ven = ["--vtn", "https://127.0.0.1:9", "--program", "peak"];
        (await ToolRun.Of(["deploy", "compose", fleet, "--out", folder.Root, .. ven])).Succeeded();
        (await ToolRun.Of(["certs", "dispatcher", "--out", folder.PathOf("made")])).Succeeded();
        string[] secrets =
        [
            folder.PathOf("made/dispatcher/tls.crt"),
            folder.PathOf("made/dispatcher/tls.key"),
            folder.Write("chargers.csv", "identity,password\nCP-1,sixteen-or-more-letters"),
        ];
        await Programs.RunAsync("install", ["-D", "-m", "644", "-t", folder.PathOf("secrets/ocpp"), .. secrets]);
        try
        {
            await ComposeAsync("up", "--detach", "dispatcher", "agent-0", "openadr");

            await UntilLoggedAsync("agent-0", "wss://[::]:7404");
            await UntilLoggedAsync("openadr", "127.0.0.1:9");
            await ComposeAsync("exec", "-T", "openadr", "/app/NNNMesh.OpenAdr", "healthcheck");
        }
        catch
        {
            TestContext.Current.TestOutputHelper?.WriteLine(await ComposeAsync("logs", "--no-color", "--tail", "20"));
            throw;
        }
        finally
        {
            await ComposeAsync("down", "--volumes", "--timeout", "0");
        }
    }

    public void Dispose() => folder.Dispose();

    private Task UntilLoggedAsync(string service, string text) => Wait.UntilAsync(
        async () => (await ComposeAsync("logs", service)).Contains(text, StringComparison.Ordinal), $"{service} logs {text}");

    private Task<string> ComposeAsync(params string[] args) =>
        Programs.RunAsync("docker-compose", ["--project-name", project, "--file", folder.PathOf("docker-compose.yml"), .. args]);
}
