using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Simulating;

public sealed class SimulateCommandTests
{
    [Fact]
    public async Task Seeds_replay_exactly_in_another_process()
    {
        var first = (await ToolRun.Of("simulate", "--first-seed", "7", "--runs", "20", "--json")).Json;
        var again = (await ToolRun.Of("simulate", "--first-seed", "7", "--runs", "20", "--json")).Json;
        var other = (await ToolRun.Of("simulate", "--first-seed", "8", "--runs", "20", "--json")).Json;

        // Runs in which nothing happened would also break no promise, and would also replay.
        Assert.All(["faults", "results", "switches"], count => Assert.InRange(first.GetProperty(count).GetInt32(), 1, int.MaxValue));
        Assert.NotEqual(first.GetProperty("fingerprint").GetRawText(), other.GetProperty("fingerprint").GetRawText());
        Assert.Equal(20, first.GetProperty("runs").GetInt32());
        Assert.Equal(0, first.GetProperty("brokenRuns").GetInt32());
        Assert.Equal(first.GetRawText(), again.GetRawText());
    }

    [Fact]
    public async Task No_runs_is_a_usage_error() => Assert.Equal(2, (await ToolRun.Of("simulate", "--runs", "0")).ExitCode);
}
