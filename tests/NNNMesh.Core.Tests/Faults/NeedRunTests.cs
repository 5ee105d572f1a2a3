using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Faults;

namespace NNNMesh.Core.Tests.Faults;

/// <summary>Most tests take one safeguard of the needs out, and the checker must notice.</summary>
public sealed class NeedRunTests
{
    private const int MostSeeds = 600;

    [Fact]
    public void An_agent_that_delivers_a_fifth_too_little_is_caught() =>
        AssertCaught("is off with nothing in its way", run => ChangeNeeds(run, need => need with { Amount = 0.8 * need.Amount }));

    [Fact]
    public void An_agent_that_takes_a_later_deadline_is_caught() =>
        AssertCaught("that is not reported", run => ChangeNeeds(run, need => need with { FromMs = need.FromMs + 9000, ByMs = need.ByMs + 9000 }));

    [Fact]
    public void An_agent_that_forgets_its_progress_in_a_crash_is_caught() => AssertCaught("goes on running", run =>
    {
        foreach (var agent in run.Mesh.Agents)
        {
            agent.Distort = memory => memory with { Needs = null };
        }
    });

    [Fact]
    public void A_dispatcher_that_makes_no_room_for_a_forced_need_is_caught() =>
        AssertCaught("is off with nothing in its way", run => run.Tamper = message => message is StatusReport { Status: var status } report
            ? report with { Status = status with { Flags = Array.ConvertAll(status.Flags, flags => flags & ~DeviceFlags.NeedOn) } }
            : message);

    /// <summary>
    /// In turn: a clock that came back lost the progress; a stop after one window made the next late; a clock set back took
    /// the wrong window for met; a command from before a crash was taken for the button; a load kept its room from a need on
    /// its own agent; and twice, a need that had given way to an owner rested.
    /// </summary>
    [Theory]
    [InlineData(125)]
    [InlineData(178)]
    [InlineData(1132)]
    [InlineData(3813)]
    [InlineData(4073)]
    [InlineData(12788)]
    [InlineData(15889)]
    public void Runs_that_are_hard_on_needs_keep_the_promise(ulong seed) =>
        Assert.Null(Record.Exception(new NeedRun(seed, trace: null).Run));

    private static void ChangeNeeds(NeedRun run, Func<Need, Need> change)
    {
        foreach (var agent in run.Mesh.Agents)
        {
            agent.Needs = NeedTable.Of([.. agent.Needs.Needs.Select(change)], agent.Needs.Stores, UtcZone.Instance);
        }
    }

    private static void AssertCaught(string message, Action<NeedRun> weaken)
    {
        for (var seed = 1UL; seed <= MostSeeds; seed++)
        {
            var run = new NeedRun(seed, trace: null);
            weaken(run);
            if (Record.Exception(run.Run) is BrokenPromiseException { Promise: Promise.MeetsNeeds } caught
                && caught.Message.Contains(message, StringComparison.Ordinal))
            {
                return;
            }
        }

        Assert.Fail($"Nothing was noticed in {MostSeeds} runs.");
    }
}
