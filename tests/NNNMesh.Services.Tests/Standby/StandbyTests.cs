using System.Net;
using Grpc.Core;
using NNNMesh.Client;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Standby;

/// <summary>The tests share a server and one of them stops it, which is safe since a class's tests run one at a time.</summary>
public sealed class StandbyTests : IClassFixture<Postgres>
{
    private readonly Postgres postgres;

    public StandbyTests(Postgres postgres)
    {
        Assert.SkipWhen(Postgres.Programs is null || OperatingSystem.IsWindows(), Postgres.Missing);
        this.postgres = postgres;
    }

    [Fact]
    public async Task A_standby_is_alive_says_that_it_does_not_lead_and_takes_over_the_hold_and_the_release()
    {
        await using var mesh = await StartAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var standby = new MeshConnection(mesh.Addresses[1]);

        Assert.Contains("does not lead", (await TestMesh.RefusedAsync(StatusCode.Unavailable, () => standby.Dispatcher.RunAsync(1))).Status.Detail);
        Assert.True(await ProbesAsync(0) is [true, true, true]);
        Assert.True(await ProbesAsync(1) is [true, false, true]);
        Assert.Matches(@"nnnmesh_dispatcher_leads\S* 0\b", await http.GetStringAsync(ProbeOf(1, "metrics")));

        var held = (await ToolRun.Of("dispatch", "--server", mesh.Servers, "--target", "21", "--hold", "600", "--request-id", "a", "--json")).Json;
        await mesh[0].SignalAsync("TERM");
        Assert.Equal(0, await mesh[0].ExitCodeAsync());
        await mesh.WaitForAsync(status => status is { LeaderTerm: 2, Ready: true, LiveAgentCount: 3, Hold.TargetKw: 21 });
        var repeated = (await ToolRun.Of("dispatch", "--server", mesh.Servers, "--target", "21", "--hold", "600", "--request-id", "a", "--json")).Json;
        Assert.Equal(held.GetProperty("id").GetString(), repeated.GetProperty("id").GetString());
        Assert.Equal(3, mesh.Switches.Count);
        Assert.Contains($"{mesh.Addresses[1].Authority}, in term 2", (await ToolRun.Of("status", "--server", mesh.Servers)).Succeeded().Output);

        await mesh.Client.ReleaseFleetAsync(new());
        await mesh[1].KillAsync();
        var none = await ToolRun.Of("status", "--server", mesh.Servers);
        Assert.Equal(3, none.ExitCode);
        Assert.Contains($"No dispatcher leads. {mesh.Addresses[0].Authority}: ", none.Error);
        await mesh.StartDispatcherAsync(0);
        await mesh.WaitForAsync(status => status is { LeaderTerm: 3, Released: true, Hold: null, AgentCount: 3 });

        Uri ProbeOf(int place, string path) => new($"http://127.0.0.1:{mesh.ProbePorts[place]}/{path}");

        Task<bool[]> ProbesAsync(int place) => Task.WhenAll(((string[])["healthz", "readyz", "readyz?standby"])
            .Select(async path => (await http.GetAsync(ProbeOf(place, path))).StatusCode == HttpStatusCode.OK));
    }

    [Fact]
    public async Task With_the_database_down_nothing_switches_and_after_its_restart_all_goes_on()
    {
        await using var mesh = await StartAsync();
        var before = (await mesh.Client.RunAsync(1, "before")).Record;
        await postgres.KillAsync();
        try
        {
            await mesh.WaitForAsync(status => status.HistoryFault.Contains("cannot be reached", StringComparison.Ordinal));
            var refusal = await TestMesh.RefusedAsync(StatusCode.ResourceExhausted, () => mesh.Client.RunAsync(2));
            Assert.Matches("The database postgresql://nnnmesh@127.0.0.1:.* cannot be reached: .* Nothing was switched", refusal.Status.Detail);
            Assert.Contains("cannot be reached", (await TestMesh.RefusedAsync(StatusCode.Unavailable, () => mesh.Client.RunAsync(2, "a"))).Status.Detail);
            Assert.Single(mesh.Switches);
        }
        finally
        {
            await postgres.StartAsync();
        }

        await mesh.WaitForAsync(status => status is { HistoryFault: "", Ready: true, LiveAgentCount: 3 });
        await mesh.LeaderAsync();
        await mesh.WaitForAgentsAsync();
        Assert.Equal(["d2"], (await mesh.Client.RunAsync(2, "a")).On);
        Assert.Equal(before, (await mesh.Client.RunAsync(1, "before")).Record);
        Assert.All([mesh[0].Output, mesh[1].Output], log => Assert.DoesNotContain("s3cret", log));
    }

    [Fact]
    public async Task A_wrong_password_is_named_and_never_shown()
    {
        await using var mesh = new StandbyMesh(await postgres.NewDatabaseAsync(), "--log-level", "debug");

        await mesh.StartDispatcherAsync(0, password: "s3cret-but-wrong");

        await mesh[0].WaitForAsync("password authentication failed");
        using var one = new MeshConnection(mesh.Addresses[0]);
        var refusal = await TestMesh.RefusedAsync(StatusCode.Unavailable, () => one.Dispatcher.RunAsync(1));
        Assert.Contains("password authentication failed", refusal.Status.Detail);
        Assert.DoesNotContain("s3cret", mesh[0].Output + refusal.Status.Detail);
    }

    [Fact]
    public async Task Tracking_goes_on_through_a_change_of_leader_and_loses_no_step()
    {
        await using var mesh = await StartAsync();
        using var folder = new ScratchFolder();
        var start = ToolRun.StartInfo("track", "-", "--server", mesh.Servers, "--base", "32", "--range", "10", "--out", folder.PathOf("steps.csv"));
        await using var track = ServiceProcess.Start(start);

        await StepAsync("0.1", 33);
        await mesh[0].KillAsync();
        await StepAsync("0.5", 37);

        track.Process.StandardInput.Close();
        Assert.Equal(0, await track.ExitCodeAsync());
        Assert.DoesNotContain("cannot be reached", track.Output);

        async Task StepAsync(string signal, double targetKw)
        {
            await track.Process.StandardInput.WriteLineAsync(signal);
            await mesh.WaitForAsync(status => status.LastDispatch is { State: DispatchState.Completed } last && last.Settings.TargetKw == targetKw);
        }
    }

    private async Task<StandbyMesh> StartAsync()
    {
        var mesh = new StandbyMesh(await postgres.NewDatabaseAsync(), "--agent-timeout", "8", "--lease", "600");
        try
        {
            await mesh.StartAsync(TestMesh.Binary, agentCount: 3);
            return mesh;
        }
        catch
        {
            await mesh.DisposeAsync();
            throw;
        }
    }
}
