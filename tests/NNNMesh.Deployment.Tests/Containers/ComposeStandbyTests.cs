using System.Text.Json;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Containers;

/// <summary>Follows the manual: a mesh with one dispatcher is deployed again with a database, and its history is moved.</summary>
[Collection<Images>]
public sealed class ComposeStandbyTests : IDisposable
{
    /// <summary>The engine's own end of its default bridge, which every container reaches.</summary>
    private const string EngineAddress = "172.17.0.1";

    private readonly string project = $"test{Guid.NewGuid():N}"[..12];
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task Under_a_strict_umask_a_mesh_moves_to_a_database_and_outlives_its_leader()
    {
        await Images.RequireAsync();
        Assert.SkipWhen(Postgres.Programs is null, Postgres.Missing);
        await using var postgres = new Postgres { AlsoListensOn = EngineAddress };
        var database = (await postgres.NewDatabaseAsync()).Replace("127.0.0.1", EngineAddress, StringComparison.Ordinal);
        await DeployAsync();
        try
        {
            await ComposeAsync("up", "--detach", "dispatcher", "agent-0", "agent-1");
            var first = await DispatchAsync("first");

            await ComposeAsync("stop", "dispatcher");
            await DeployAsync("--database", database, "--force");
            await Programs.RunAsync("install", "-m", "644", folder.Write("password", Postgres.Password), folder.PathOf("secrets/database-password"));
            Assert.Contains("Copied 1 dispatch", await ComposeAsync("run", "--rm", "-T", "move-history"));
            await ComposeAsync("up", "--detach", "dispatcher", "dispatcher-2", "agent-0", "agent-1");
            await DispatchAsync("second");

            var leader = (await ComposeAsync("logs", "dispatcher")).Contains("This dispatcher leads", StringComparison.Ordinal) ? "dispatcher" : "dispatcher-2";
            await ComposeAsync("kill", leader);
            await DispatchAsync("third");
            Assert.Equal(first, await DispatchAsync("first"));
            Assert.DoesNotContain("s3cret", await ComposeAsync("logs") + await ComposeAsync("config"));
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

    private Task<string> DeployAsync(params string[] flags)
    {
        var tool = ToolRun.StartInfo(["deploy", "compose", "docker/fleet.csv", "--hosts", "2", "--out", folder.Root, .. flags]);
        return Programs.RunAsync("sh", ["-c", "umask 077 && exec \"$0\" \"$@\"", tool.FileName, .. tool.ArgumentList]);
    }

    /// <summary>Returns the dispatch's id. The containers may still be starting, which the request id makes safe.</summary>
    private async Task<string> DispatchAsync(string requestId)
    {
        ToolRun? run = null;
        var dispatch = Compose("run", "--rm", "-T", "tool", "dispatch", "--server", Servers(), "--target", "20", "--request-id", requestId, "--json");
        await Wait.UntilAsync(async () => (run = await ToolRun.Of(Programs.StartInfo("docker-compose", dispatch))).ExitCode != 3, "a dispatcher answers");
        var result = JsonSerializer.Deserialize<JsonElement>(run!.Succeeded().Output);
        Assert.Equal("completed", result.GetProperty("state").GetString());
        return result.GetProperty("id").GetString()!;

        string Servers() => Directory.Exists(folder.PathOf("secrets")) ? "dispatcher:7400,dispatcher-2:7400" : "dispatcher:7400";
    }

    private string[] Compose(params string[] args) => ["--project-name", project, "--file", folder.PathOf("docker-compose.yml"), .. args];

    private Task<string> ComposeAsync(params string[] args) => Programs.RunAsync("docker-compose", Compose(args));
}
