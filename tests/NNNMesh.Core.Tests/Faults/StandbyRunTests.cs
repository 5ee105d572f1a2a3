using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Faults;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Faults;

/// <summary>Each test takes one fence against a deposed leader out, and the checker must notice.</summary>
public sealed class StandbyRunTests
{
    private const int MostSeeds = 1000;

    [Theory]
    [InlineData("the history went back")]
    [InlineData("the history lacks its decision")]
    public void A_database_that_takes_a_deposed_leader_s_writes_is_caught(string message) =>
        AssertCaught(message, election => election.FencesWrites = false);

    [Fact]
    public void A_lease_that_ends_while_agents_still_take_a_commit_is_caught() =>
        AssertCaught("after its leader was deposed", election => election.LeaseMs /= 8);

    /// <summary>An agent's only link turns direct during a run, and its far end says so when the next run has begun.</summary>
    [Fact]
    public void A_reset_that_both_ends_report_counts_once_against_the_link() =>
        Assert.Null(Record.Exception(new StandbyRun(seed: 57910, trace: null).Run));

    private static void AssertCaught(string message, Action<SimulatedElection> weaken)
    {
        var faults = Enumerable.Range(1, MostSeeds).Select(seed =>
        {
            var run = new StandbyRun((ulong)seed, trace: null);
            weaken(run.Mesh.Election!);
            return Record.Exception(run.Run);
        });
        Assert.Contains(faults, fault =>
            fault is BrokenPromiseException { Promise: Promise.HasOneLeader } && fault.Message.Contains(message, StringComparison.Ordinal));
    }
}
