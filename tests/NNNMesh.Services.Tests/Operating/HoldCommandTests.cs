using System.Diagnostics;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Operating;

public sealed class HoldCommandTests
{
    [Fact]
    public async Task A_held_target_outlives_a_killed_dispatcher_and_is_kept_until_the_release()
    {
        await using var mesh = await ProcessMesh.StartAsync([new Device("cheap", 3, 1), new Device("dear", 3, 2)], 2, ProcessMesh.Patient);
        Task<ToolRun> ToolAsync(params string[] args) => ToolRun.Of([.. args, "--json", "--server", mesh.Address]);
        var first = (await ToolAsync("dispatch", "--target", "3", "--hold", "3600")).Json;
        var before = (await mesh.WaitForAgentsAsync(2)).Hold;

        await mesh.StartDispatcherAsync();
        await mesh.WaitForAgentsAsync(2);
        await ToolAsync("device", "cheap", "--mode", "off");
        await TestMesh.UntilAsync(async () => (await mesh.Client.GetDeviceAsync(new GetDeviceRequest { Id = "dear" })).Device.On);

        var status = (await ToolAsync("status")).Json;
        Assert.Equal(first.GetProperty("id").GetString(), status.GetProperty("hold").GetProperty("id").GetString());
        Assert.Equal(first.GetProperty("id").GetString(), status.GetProperty("lastDispatch").GetProperty("holdId").GetString());
        Assert.Equal(before.EndTime.ToDateTime(), status.GetProperty("hold").GetProperty("ends").GetDateTime(), TimeSpan.FromSeconds(2));

        await ToolAsync("release");
        Assert.Null((await mesh.WaitForAgentsAsync(2)).Hold);
    }

    [Fact]
    public async Task On_an_embedded_mesh_the_tool_stays_until_the_time_is_up()
    {
        using var folder = new ScratchFolder();
        var fleet = folder.Write("fleet.csv", "id,power_kw,cost\npump,3,1\n");
        var running = Stopwatch.StartNew();

        var run = await ToolRun.Of("dispatch", fleet, "--target", "3", "--hold", "2", "--json");

        Assert.Equal((0, 2), (run.ExitCode, run.Json.GetProperty("holdSeconds").GetDouble()));
        Assert.InRange(running.Elapsed.TotalSeconds, 2, double.MaxValue);
    }

    [Theory]
    [InlineData("--hold 60 --dry-run", "cannot hold its target")]
    [InlineData("--hold -1", "--hold must be")]
    [InlineData("--hold 1e9", "--hold must be")]
    public async Task A_hold_that_makes_no_sense_is_refused(string flags, string message)
    {
        await using var test = await TestMesh.StartAsync();

        var run = await test.ToolAsync(["dispatch", "--target", "3", .. flags.Split(' ')]);

        Assert.Equal((2, 0), (run.ExitCode, test.SwitchCount));
        Assert.Contains(message, run.Error);
    }
}
