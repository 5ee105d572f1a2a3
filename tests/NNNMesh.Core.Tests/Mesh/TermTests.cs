using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation;

namespace NNNMesh.Core.Tests.Mesh;

public sealed class TermTests
{
    private const ulong HistoryId = 77;

    private ulong session;

    [Fact]
    public void Each_life_stores_the_next_term_and_higher_epochs_whatever_the_clock_says()
    {
        var first = FirstWrite(Start(stored: null, leastEpoch: 1_000_000));
        var second = FirstWrite(Start(first, leastEpoch: 1));

        Assert.Equal((1, 2), (first.Term.Number, second.Term.Number));
        Assert.Equal(first.Term.HistoryId, second.Term.HistoryId);
        Assert.InRange(second.FirstEpoch, first.FirstEpoch + 1_000_000_000, long.MaxValue);
    }

    [Fact]
    public void Agents_hear_of_a_term_only_once_it_is_stored_and_nothing_runs_before()
    {
        var coordinator = Start(StateOf(5));
        var early = Greet(coordinator, new Term(HistoryId, 5));
        var asked = coordinator.Handle(new DispatchAsked(new DispatchRequest(1), Origin: null), nowMs: 0);

        var stored = coordinator.Handle(new WriteStored(), nowMs: 0);

        Assert.Equal([5], Orders<Assignment>([.. early, .. asked]).Select(assignment => assignment.Term.Number).Distinct());
        Assert.Empty(Orders<BeginRun>(asked));
        Assert.Equal(6, Assert.Single(Orders<Assignment>(stored)).Term.Number);
        Assert.Single(Orders<BeginRun>(stored));
    }

    [Fact]
    public void A_life_whose_agent_comes_back_from_a_later_one_is_fenced()
    {
        var coordinator = Serving(StateOf(5));
        var assignment = Assert.Single(Orders<Assignment>(Greet(coordinator, new Term(HistoryId, 5))));
        coordinator.Handle(new ReportArrived("a", new Pulse(assignment.Epoch, null, [], null)), nowMs: 0);

        var answer = Greet(coordinator, new Term(HistoryId, 7));

        Assert.Contains("a later dispatcher", Assert.Single(Orders<Refusal>(answer)).Reason);
        Assert.Contains("a later dispatcher", coordinator.View(nowMs: 0).Agents[0].Reason);
    }

    [Fact]
    public void A_life_on_a_restored_backup_moves_past_the_agents_term()
    {
        var coordinator = Serving(StateOf(5));

        var refused = Greet(coordinator, new Term(HistoryId, 9));
        coordinator.Handle(new WriteStored(), nowMs: 0);
        var taken = Greet(coordinator, new Term(HistoryId, 9));

        Assert.Single(Orders<Refusal>(refused));
        Assert.Equal(new Term(HistoryId, 10), Assert.Single(Orders<Assignment>(taken)).Term);
    }

    [Fact]
    public void A_new_history_takes_over_agents_of_any_term() =>
        Assert.Single(Orders<Assignment>(Greet(Serving(stored: null), new Term(HistoryId, 9))));

    [Fact]
    public void An_agent_ignores_an_earlier_life_also_after_its_own_restart()
    {
        var tap = new Tap();
        var mesh = new InMemoryMesh([new Device("pump", 3, 1)], observer: tap);
        var agent = mesh.Network.Agents[0];
        tap.OnSending = (_, message) =>
            message is Assignment assignment ? assignment with { Term = assignment.Term with { Number = assignment.Term.Number - 1 } } : message;
        agent.Crash();
        agent.Start();
        mesh.Wait(500);

        var answer = mesh.Ask(new DispatchRequest(3) { TimeoutMs = 5000 }, null, TestContext.Current.CancellationToken);

        Assert.Equal((DispatchPhase.Failed, 0), (answer.Phase, agent.TruePowerKw));
    }

    private static DispatcherState StateOf(long term) => new(new Term(HistoryId, term), FirstEpoch: 1, Release: null);

    private static Coordinator Start(DispatcherState? stored, long leastEpoch = 1) =>
        new(new CoordinatorOptions { LeastEpoch = leastEpoch }, new RecoveredState { State = stored }, nowMs: 0);

    private static Coordinator Serving(DispatcherState? stored)
    {
        var coordinator = Start(stored);
        FirstWrite(coordinator);
        coordinator.Handle(new WriteStored(), nowMs: 0);
        return coordinator;
    }

    private static DispatcherState FirstWrite(Coordinator coordinator) =>
        coordinator.Handle(new Ticked(), nowMs: 0).OfType<WriteHistory>().Single().Write.State;

    private static IEnumerable<T> Orders<T>(IEnumerable<Effect> effects) => effects.OfType<SendOrder>().Select(send => send.Order).OfType<T>();

    private IReadOnlyList<Effect> Greet(Coordinator coordinator, Term served)
    {
        var status = new DeviceStatus([DeviceFlags.None], [], [], UnderCommand: false);
        var hello = new Hello("a", "", ++session, [new DeviceEntry("pump", 1, Fallback.Hold)], status, "") { Term = served };
        return coordinator.Handle(new ReportArrived("a", hello), nowMs: 0);
    }
}
