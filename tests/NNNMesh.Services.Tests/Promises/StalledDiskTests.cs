using System.Diagnostics;
using System.Text;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Promises;

/// <summary>A dispatch whose decision is not stored by its deadline fails, and switches nothing then or later.</summary>
public sealed class StalledDiskTests
{
    private const string RequestId = "meets-the-stall";

    /// <summary>
    /// Agents take a commit for two agent timeouts after proposing. The first stall ends inside that time, when a late
    /// commit would switch. The second ends after it, when a late commit would be refused and the result untrue.
    /// </summary>
    [Theory]
    [InlineData(2.7, "60")]
    [InlineData(4.5, "1.6")]
    public async Task A_stall_past_the_deadline_fails_the_dispatch(double stallSeconds, string agentTimeoutSeconds)
    {
        await using var mesh = TwoLoads.Create("--agent-timeout", agentTimeoutSeconds, "--lease", "600");
        await mesh.StartWarmAsync();
        using var tap = new WireTap(() => new Uri(mesh.Address));
        using var stall = new DiskStall(mesh.DataFolder);

        var dispatching = await BeginDispatchAsync(tap);
        await Task.Delay(TimeSpan.FromSeconds(stallSeconds));
        stall.End();

        await AssertFailedWithNothingSwitchedAsync(mesh, await dispatching);
    }

    [Fact]
    public async Task Through_a_stall_of_ten_seconds_status_answers_and_no_agent_is_lost()
    {
        // Either side gives the other up well inside the stall, if the stall holds up the heartbeats.
        await using var mesh = TwoLoads.Create("--agent-timeout", "4", "--lease", "600");
        await mesh.StartWarmAsync();
        var epoch = (await mesh.WaitForAgentsAsync(2)).Epoch;
        using var tap = new WireTap(() => new Uri(mesh.Address));
        using var stall = new DiskStall(mesh.DataFolder);

        var dispatching = await BeginDispatchAsync(tap);
        var asking = mesh.JsonAsync("status");
        var stalled = Stopwatch.StartNew();
        do
        {
            var answer = await mesh.Client.GetStatusAsync(new GetStatusRequest(), deadline: DateTime.UtcNow.AddSeconds(4));
            Assert.Equal((2, epoch), (answer.Status.LiveAgentCount, answer.Status.Epoch));
            await Task.Delay(200);
        }
        while (stalled.Elapsed < TimeSpan.FromSeconds(10));

        Assert.True(dispatching.IsCompleted, "The dispatch waited for the disk.");
        Assert.Equal(2, (await asking).Number("liveAgentCount"));
        stall.End();

        await mesh.DryRunAsync();
        Assert.Equal(epoch, (await mesh.WaitForAgentsAsync(2)).Epoch);
        await AssertFailedWithNothingSwitchedAsync(mesh, await dispatching);
    }

    /// <summary>Returns when the request is on the wire, so that the tool's start-up is no part of the stall.</summary>
    private static async Task<Task<ToolRun>> BeginDispatchAsync(WireTap tap)
    {
        var dispatching = ToolRun.Of(
            "dispatch", "--target", "50", "--deadline", "1", "--request-id", RequestId, "--server", tap.Address.ToString());
        var marker = Encoding.UTF8.GetBytes(RequestId);
        while (!dispatching.IsCompleted && !tap.Sent.Any(bytes => bytes.AsSpan().IndexOf(marker) >= 0))
        {
            await Task.Delay(10);
        }

        return dispatching;
    }

    private static async Task AssertFailedWithNothingSwitchedAsync(ProcessMesh mesh, ToolRun run)
    {
        await mesh.DryRunAsync();
        var on = await mesh.ReallyOnAsync();
        Assert.True(
            run.ExitCode == 1 && on.Length == 0,
            $"The exit code is {run.ExitCode}, and the agents have [{string.Join(", ", on)}] on.\n{run.Error}{run.Output}");

        // A restart shows what is on the disk, and not only in the dispatcher's memory.
        await mesh.StartDispatcherAsync();
        await mesh.WaitForAgentsAsync(2);
        var listed = (await mesh.JsonAsync("history")).Items("dispatches").Single(one => one.Text("requestId") == RequestId);
        Assert.Equal("failed", listed.Text("state"));
        Assert.NotEmpty(listed.Text("reason"));
        Assert.Contains(listed.Text("reason"), run.Error);

        // The deadline, with room for a busy machine, and yet before the shortest stall ends.
        var record = (await mesh.Client.ReadAsync(listed.Text("id"))).Record;
        Assert.InRange((record.EndTime - record.CreateTime).ToTimeSpan().TotalSeconds, 0, 2.5);
        Assert.Empty(await mesh.ReallyOnAsync());

        await mesh.JsonAsync("dispatch", "--target", "50");
        Assert.Equal(["cheap"], await mesh.ReallyOnAsync());
    }
}
