using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Faults;

namespace NNNMesh.Core.Tests.Faults;

/// <summary>Most tests take one safeguard of holding alone out, and the checker must notice.</summary>
public sealed class HoldRunTests
{
    private const int MostSeeds = 400;

    [Fact]
    public void Agents_without_rounds_are_caught() =>
        AssertCaught("could come nearer", message => message is HoldOffer ? null : message);

    [Fact]
    public void Ends_of_a_link_that_disagree_about_its_flow_are_caught() => AssertCaught("do not come to rest", message =>
        message is HoldOffer { IsAnswer: true } answer ? answer with { Offer = answer.Offer with { FlowKw = 0 } } : message);

    [Fact]
    public void Neighbours_that_do_not_pass_an_end_on_are_caught() =>
        AssertCaught("its hold was ended", message => message is HoldNotice notice ? notice with { Ends = [] } : message);

    [Fact]
    public void A_hold_that_outlasts_its_time_is_caught() => AssertCaught("its time was over", message =>
        message is Commit { Hold: { } hold } commit ? commit with { Hold = hold with { LeftMs = hold.LeftMs + 5000 } } : message);

    [Fact]
    public void A_share_that_stirs_an_undisturbed_fleet_is_caught() => AssertCaught("nothing had happened", message =>
        message is Commit { Hold: { } hold } commit ? commit with { Hold = hold with { ShareKw = 1.5 * hold.ShareKw } } : message);

    [Fact]
    public void Switches_that_never_reach_the_history_are_caught() =>
        AssertCaught("the history lacks", message => message is SpellReport ? null : message);

    /// <summary>In turn: an unsound offer left a link waiting for ever; and three prices that crept across a gap without end.</summary>
    [Theory]
    [InlineData(377)]
    [InlineData(412)]
    [InlineData(524)]
    [InlineData(5094)]
    public void Runs_that_are_hard_on_holds_keep_the_promise(ulong seed) =>
        Assert.Null(Record.Exception(new HoldRun(seed, trace: null).Run));

    private static void AssertCaught(string message, Func<object, object?> tamper)
    {
        var faults = Enumerable.Range(1, MostSeeds).Select(seed => Record.Exception(new HoldRun((ulong)seed, null) { Tamper = tamper }.Run));
        Assert.Contains(faults, fault =>
            fault is BrokenPromiseException { Promise: Promise.HoldsAlone } && fault.Message.Contains(message, StringComparison.Ordinal));
    }
}
