using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Tests.Mesh;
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
        Assert.True(reports.Sum(report => report.Faults) > 3 * Runs && reports.Sum(report => report.Results) > 3 * Runs && reports.Sum(report => report.Switches) > 3 * Runs);
    }

    [Fact]
    public void A_seed_replays_exactly_and_another_does_not()
    {
        Assert.Equal(new FaultRun(11).Run(), new FaultRun(11).Run());
        Assert.NotEqual(new FaultRun(11).Run().Fingerprint, new FaultRun(12).Run().Fingerprint);
    }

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
    public void A_dispatcher_that_answers_before_its_history_is_on_disk_is_caught() =>
        AssertCaught(Promise.KeepsHistory, "not in the history", (run, tap) => tap.OnCrashed = process =>
        {
            if (process == run.Mesh.Dispatcher && run.Mesh.Dispatcher.History.Keys.LastOrDefault() is { } newest)
            {
                run.Mesh.Dispatcher.History.Remove(newest);
            }
        });

    [Fact]
    public void A_root_that_reports_a_false_cost_is_caught() =>
        AssertCaught(Promise.EndsByDeadline, "its states cost", (_, tap) => tap.OnSending = (_, message) => message is FindingsReport { Findings: var found } report
            ? report with { Findings = found with { Best = found.Best with { Cost = found.Best.Cost - 1 } } }
            : message);

    private static void AssertCaught(Promise promise, string words, Action<FaultRun, Tap> sabotage)
    {
        var caught = Enumerable.Range(1, Runs).Select(seed =>
        {
            var run = new FaultRun((ulong)seed);
            var tap = new Tap(run);
            run.Mesh.Observer = tap;
            sabotage(run, tap);
            return run.Run();
        }).FirstOrDefault(report => report.Fault is not null);

        Assert.Equal(promise, caught?.Broken);
        Assert.Contains(words, caught?.Fault);
    }

    private sealed class GateWithoutEpochs : CommitGate
    {
        protected override bool IsCurrent(Commit commit, long? epoch) => true;
    }
}
