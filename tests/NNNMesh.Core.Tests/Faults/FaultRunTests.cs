using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation.Checks;
using NNNMesh.Simulation.Faults;

namespace NNNMesh.Core.Tests.Faults;

public sealed class FaultRunTests
{
    private const int Runs = 1000;

    [Fact]
    public void A_thousand_runs_keep_every_promise()
    {
        var reports = Enumerable.Range(1, Runs).Select(seed => new FaultRun((ulong)seed).Run()).ToList();

        Assert.All(reports, report => Assert.True(report.Fault is null, $"Seed {report.Seed}: {report.Fault}"));
        Assert.InRange(reports.Sum(report => report.Faults), 3 * Runs, int.MaxValue);
        Assert.InRange(reports.Sum(report => report.Results), 3 * Runs, int.MaxValue);
        Assert.InRange(reports.Sum(report => report.Switches), 3 * Runs, int.MaxValue);
        Assert.InRange(reports.Sum(report => report.OpenRanges), Runs / 10, reports.Sum(report => report.Results) / 2);
    }

    [Fact]
    public void A_seed_replays_exactly_and_another_does_not()
    {
        Assert.Equal(new FaultRun(11).Run(), new FaultRun(11).Run());
        Assert.NotEqual(new FaultRun(11).Run().Fingerprint, new FaultRun(12).Run().Fingerprint);
    }

    /// <summary>An agent refuses a late commit and applies the next, and the dispatcher dies as that one goes out.</summary>
    [Fact]
    public void A_refused_commit_is_on_record_before_the_next_goes_out() => Assert.Null(new FaultRun(50346).Run().Fault);

    [Fact]
    public void An_agent_without_its_epoch_check_is_caught() =>
        AssertCaught(Promise.SwitchesOnlyOnCommit, "acted on Commit", (run, _) => run.Mesh.NewCommitGate = () => new GateWithoutEpochs());

    [Fact]
    public void A_dispatcher_that_takes_a_sent_commit_for_an_acknowledged_one_is_caught() =>
        AssertCaught(Promise.SwitchesOnlyOnCommit, "as acknowledged", (run, tap) => tap.OnSending = (from, message) =>
        {
            if (message is Commit commit)
            {
                var flags = new DeviceFlags[run.Mesh.Agent(from.Far.Owner.Name).Devices.Count];
                from.Enqueue(new Acknowledgement(commit.Run, new DeviceStatus(flags, [], [], UnderCommand: true)));
            }

            return message;
        });

    [Fact]
    public void A_dispatcher_whose_disk_confirms_what_it_never_stored_is_caught() =>
        AssertCaught(Promise.KeepsHistory, "not in the history", (run, _) => Distort(run, effect =>
            effect is WriteHistory { Write: var write } ? new WriteHistory(write with { Dispatches = [] }) : effect));

    [Fact]
    public void A_result_that_gives_the_assumed_power_for_the_real_one_is_caught() =>
        AssertCaught(Promise.TellsTruePower, "outside the range", (run, _) => Distort(run, effect =>
        {
            if (effect is not DispatchEnded { Dispatch.Result: { } result } ended)
            {
                return effect;
            }

            var decided = new PowerRange(result.Outcome.PowerKw, result.Outcome.PowerKw);
            return new DispatchEnded(ended.Dispatch with { Result = result with { Delivery = result.Delivery with { Range = decided } } });
        }));

    [Fact]
    public void An_agent_that_is_counted_at_its_fallback_and_keeps_its_command_is_caught() =>
        AssertCaught(Promise.FallsBack, "counted it there", (run, _) => Distort(run, effect =>
            effect is SendOrder { Order: ReleaseOrder { ElapsedMs: > 0 } } ? null : effect));

    [Fact]
    public void A_dispatcher_that_waits_for_its_disk_and_then_switches_after_the_deadline_is_caught() =>
        AssertCaught(Promise.EndsByDeadline, "after its deadline", (run, _) =>
        {
            BlockWhileStoringDecisions(run);
            Distort(run, effect => effect is SendOrder { Order: Commit commit } send ? send with { Order = commit with { WindowMs = null } } : effect);
        });

    [Fact]
    public void A_dispatcher_that_waits_for_its_disk_and_then_completes_with_nothing_switched_is_caught() =>
        AssertCaught(Promise.EndsByDeadline, "too late for it to switch", (run, _) => BlockWhileStoringDecisions(run));

    [Fact]
    public void A_record_that_misses_a_late_acknowledgement_is_caught() =>
        AssertCaught(Promise.KeepsHistory, "is still open", (run, _) => Distort(run, effect =>
        {
            if (effect is not WriteHistory { Write: var write })
            {
                return effect;
            }

            var firstEndings = write.Dispatches.Where(entry => run.Mesh.Dispatcher.Disk.Find(entry.Id)?.Phase != DispatchPhase.Completed);
            return new WriteHistory(write with { Dispatches = [.. firstEndings] });
        }));

    [Fact]
    public void A_release_that_is_not_stored_is_caught() =>
        AssertCaught(Promise.FallsBack, "the fleet was released", (run, _) => Distort(run, effect =>
            effect is WriteHistory { Write: var write } ? new WriteHistory(write with { State = write.State with { Release = null } }) : effect));

    [Fact]
    public void A_held_target_that_is_not_stored_is_caught() =>
        AssertCaught(Promise.KeepsHeldTarget, "has not been dispatched", (run, _) => Distort(run, effect =>
            effect is WriteHistory { Write: var write } ? new WriteHistory(write with { State = write.State with { Hold = null } }) : effect));

    [Fact]
    public void An_agent_that_sends_each_command_only_once_is_caught() =>
        AssertCaught(Promise.Converges, "a fault that it does not have", (run, _) => run.Relays.Drops = request => request.IsRepeat);

    [Fact]
    public void A_root_that_reports_a_false_cost_is_caught() =>
        AssertCaught(Promise.EndsByDeadline, "its states cost", (_, tap) => tap.OnSending = (_, message) => message is FindingsReport { Findings: var found } report
            ? report with { Findings = found with { Best = found.Best with { Cost = found.Best.Cost - 1 } } }
            : message);

    /// <summary>The same seeds keep every promise without the sabotage, so whatever breaks here is its doing.</summary>
    private static void AssertCaught(Promise promise, string words, Action<FaultRun, Tap> sabotage)
    {
        var reports = Enumerable.Range(1, Runs).Select(seed =>
        {
            var run = new FaultRun((ulong)seed);
            var tap = new Tap(run);
            run.Mesh.Observer = tap;
            sabotage(run, tap);
            return run.Run();
        });

        Assert.Contains(reports, report => report.Broken == promise && report.Fault!.Contains(words, StringComparison.Ordinal));
    }

    private static void Distort(FaultRun run, Func<Effect, Effect?> distort) => run.Mesh.Dispatcher.Distort = distort;

    /// <summary>The dispatcher stands still while its disk stalls, and then goes on as if no time had passed.</summary>
    private static void BlockWhileStoringDecisions(FaultRun run)
    {
        var dispatcher = run.Mesh.Dispatcher;
        var scheduler = run.Mesh.Scheduler;
        long? blockedAtMs = null;
        dispatcher.CarriedOut += effect =>
        {
            var storesDecision = effect is WriteHistory { Write.Dispatches: [.., { Phase: DispatchPhase.Committing }] };
            if (storesDecision && dispatcher.Disk.StalledUntilMs > scheduler.NowMs)
            {
                blockedAtMs = scheduler.NowMs;
                dispatcher.IsPaused = true;
                scheduler.At(dispatcher.Disk.StalledUntilMs, () => dispatcher.IsPaused = false);
            }
        };
        dispatcher.Clock = _ =>
        {
            var nowMs = blockedAtMs;
            blockedAtMs = null;
            return nowMs;
        };
    }

    private sealed class GateWithoutEpochs : CommitGate
    {
        protected override bool IsCurrent(Commit commit, long? epoch) => true;
    }
}
