using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// All of the dispatcher's logic, as one state machine: an event and a monotonic time go in, and effects come out. It has
/// no socket, disk, clock or thread, and one loop must own it. Each part states its own invariants:
/// <list type="bullet">
/// <item><see cref="AgentReports"/> and <see cref="Membership"/>: who is present, and how they are linked.</item>
/// <item><see cref="DispatchQueue"/>: a dispatch from its arrival to its end.</item>
/// <item><see cref="Allowances"/>: the room on circuits that agents share.</item>
/// <item><see cref="NeedCalls"/>: questions and orders about needs, which the agents keep.</item>
/// <item><see cref="DispatchLog"/>: its answer, and its reconciliation with what the agents did.</item>
/// <item><see cref="Releases"/>, <see cref="Hold"/> and <see cref="Terms"/>: what outlives a restart.</item>
/// <item><see cref="WriteQueue"/>: how far the disk has come.</item>
/// </list>
/// </summary>
internal sealed class Coordinator
{
    public const string SupersededReason = "A newer target came before this one had started.";

    /// <summary>How often the devices' conditions are stored when no dispatch does it.</summary>
    private const long RosterIntervalMs = 1000;

    private readonly Effects effects = new();
    private readonly WriteQueue writes = new();
    private readonly CoordinatorOptions options;
    private readonly Terms terms;
    private readonly Membership membership;
    private readonly DispatchLog log;
    private readonly Releases releases;
    private readonly LeftOutAgents leftOut;
    private readonly Hold hold;
    private readonly Allowances allowances;
    private readonly NeedCalls needCalls;
    private readonly SpellReports spells;
    private readonly DispatchQueue queue;
    private readonly AgentReports reports;
    private long rosterSavedAtMs;
    private string? toldFault;
    private bool isStopping;

    public Coordinator(CoordinatorOptions options, RecoveredState recovered, long nowMs)
    {
        options.Timing.Check();
        this.options = options;
        var random = new SeededRandom(options.BootSeed);
        terms = new Terms(recovered.State, options.LeastEpoch, random, writes);
        membership = new Membership(options, new Roster(recovered.Roster, nowMs, recovered.State?.Hold?.EndsAtMs), terms, effects, nowMs);
        log = new DispatchLog(recovered, random, writes, effects);
        releases = new Releases(recovered.State?.Release, membership, log, writes, effects);
        leftOut = new LeftOutAgents(membership, releases, writes);
        hold = new Hold(recovered.State?.Hold, options.ResumesHold, membership);
        membership.HoldsEndedThrough = () => hold.Sequence - 1 ?? log.LastCommanded?.Sequence ?? 0;
        allowances = new Allowances(membership, writes, effects);
        queue = new DispatchQueue(membership, terms, log, releases, hold, allowances, writes, effects);
        needCalls = new NeedCalls(membership, effects);
        spells = new SpellReports(membership, writes, effects);
        reports = new AgentReports(membership, terms, queue, log, releases, hold, allowances, needCalls, spells, writes, effects);
    }

    /// <summary>Every dispatch has been answered.</summary>
    public bool IsIdle => queue.Open.Count == 0 && !log.HasUnanswered;

    /// <summary>Nothing more can be stored by waiting.</summary>
    public bool IsDoneWriting => writes.IsEmpty || writes.Failure is not null;

    /// <summary>Any thread may read it.</summary>
    public MeshTiming Timing => membership.Timing;

    public int ReleaseCount => releases.Count;

    public FleetRelease? LastRelease => releases.Last;

    /// <summary>The dispatches that the history does not yet hold as they now are. Look here first, and then there.</summary>
    public IEnumerable<DispatchEntry> Recent => queue.Open.Select(dispatch => dispatch.Entry).Concat(log.Recent);

    /// <summary>Takes time in proportion to the fleet.</summary>
    public FleetView View(long nowMs) => membership.View(nowMs);

    /// <summary>A view whose agents have no ranges, so that no connected device is visited. Null without circuits.</summary>
    public FleetView? ViewForCircuits(long nowMs) =>
        membership.Roster.HasCircuits ? membership.View(nowMs, withRanges: false) : null;

    public DispatcherStatus Status(long nowMs) => new(
        queue.Open.Count,
        log.LastCommanded,
        releases.IsReleased,
        UnderCommand: membership.Roster.Agents.Any(releases.FollowsCommand),
        hold.InForce(nowMs),
        writes.Fault(nowMs));

    public IReadOnlyList<Effect> Handle(CoordinatorEvent happened, long nowMs)
    {
        Apply(happened, nowMs);
        allowances.Advance(isDue: happened is Ticked, queue.IsBusy || queue.HasCommitted, isSolving: queue.Run is not null, nowMs);
        if (MayMoveDispatches(happened, nowMs))
        {
            queue.Advance(nowMs);
        }

        if (happened is Ticked)
        {
            KeepHold(nowMs);
        }

        log.Answer(nowMs);
        releases.Answer(nowMs);
        needCalls.Answer(nowMs);
        spells.Answer();
        Write(nowMs);
        return effects.Take();
    }

    private void Apply(CoordinatorEvent happened, long nowMs)
    {
        switch (happened)
        {
            case ReportArrived arrived:
                reports.Take(arrived.Agent, arrived.Report, nowMs);
                break;
            case StreamClosed closed:
                reports.StreamClosed(closed.Agent, nowMs);
                break;
            case Ticked:
                reports.Tick(nowMs);
                leftOut.Tick(queue.Run, nowMs);
                break;
            case WriteStored:
                writes.Stored();
                terms.NoteWriteStored();
                break;
            case WriteFailed failed:
                writes.Failed(failed.Reason, nowMs);
                break;
            case DispatchAsked asked:
                Dispatch(asked, nowMs);
                break;
            case CancelAsked cancel:
                var reason = $"The dispatch was cancelled by {cancel.Caller}.";
                queue.Withdraw(dispatch => dispatch.Id == cancel.DispatchId, DispatchPhase.Cancelled, reason, nowMs);
                break;
            case SupersedeAsked newer:
                Supersede(newer.DispatchId, nowMs);
                break;
            case HurryAsked:
                queue.Run?.Dispatch.IsHurried = true;
                break;
            case OverrideAsked asked:
                OrderDevice(asked.DeviceId, nowMs, (epoch, number) =>
                    new OverrideOrder(epoch, number, asked.DeviceId, asked.Mode, asked.DurationMs));
                break;
            case ClearFaultAsked asked:
                OrderDevice(asked.DeviceId, nowMs, (epoch, number) => new ClearFaultOrder(epoch, number, asked.DeviceId));
                break;
            case NeedsAsked asked:
                needCalls.Ask(asked, nowMs);
                break;
            case NeedChangeAsked asked:
                needCalls.Change(asked, nowMs);
                break;
            case ReleaseAsked asked:
                queue.Withdraw(_ => true, DispatchPhase.Cancelled, "The fleet was released.", nowMs);
                hold.End();
                releases.ReleaseFleet(asked, nowMs);
                break;
            case ForgetAsked asked:
                Forget(asked.Agent);
                break;
            case StopAsked:
                Stop(nowMs);
                break;
        }
    }

    /// <summary>While no dispatch is under way, new graphs are left to the tick, so that a thousand agents starting cost few epochs.</summary>
    private bool MayMoveDispatches(CoordinatorEvent happened, long nowMs) => happened switch
    {
        _ when queue.IsBusy => true,
        ReportArrived arrived => arrived.Report is Pulse && queue.Open.Count > 0 && membership.HasGathered(nowMs),
        StreamClosed => false,
        WriteStored or WriteFailed => queue.Open.Count > 0,
        _ => true,
    };

    private void Dispatch(DispatchAsked asked, long nowMs)
    {
        RefusalKind? refusal = isStopping ? RefusalKind.Stopping
            : asked.ReleaseCount < releases.Count ? RefusalKind.Released
            : queue.Open.Count >= DispatchQueue.MaxLength ? RefusalKind.QueueFull
            : writes.IsFull ? RefusalKind.HistoryFull
            : null;
        if (refusal is { } kind)
        {
            effects.Add(new RequestRefused(kind));
        }
        else
        {
            queue.Add(asked, nowMs);
        }
    }

    private void KeepHold(long nowMs)
    {
        if (queue.Open.Count == 0 && !isStopping && !writes.IsFull && hold.Due(nowMs) is { } request)
        {
            queue.Add(new DispatchAsked(request, options.OriginOfHeld(hold.Target!, request)) { KeepsHold = true }, nowMs);
        }
    }

    private void Supersede(string id, long nowMs)
    {
        bool Waits(DispatchEntry dispatch) => dispatch.Id == id && dispatch.Phase == DispatchPhase.Queued;
        queue.Withdraw(Waits, DispatchPhase.Superseded, SupersededReason, nowMs);
    }

    /// <summary>Sends an order that may switch one device.</summary>
    private void OrderDevice(string deviceId, long nowMs, Func<long, long, Order> orderOf)
    {
        var owner = membership.Roster.OwnerOf(deviceId);
        if (owner?.Session is not { } session)
        {
            effects.Add(new RequestRefused(owner is null ? RefusalKind.UnknownDevice : RefusalKind.AgentMissing));
            return;
        }

        owner.Uncertainty.SentOverride(Array.IndexOf(owner.DeviceIds, deviceId), nowMs);
        effects.Send(owner.Name, orderOf(session.Epoch, membership.NextNumber()));
    }

    private void Forget(string name)
    {
        var agent = membership.Roster.Find(name);
        if (agent is not { Session: null })
        {
            effects.Add(new RequestRefused(agent is null ? RefusalKind.UnknownAgent : RefusalKind.AgentConnected));
            return;
        }

        membership.Roster.Remove(agent);
        allowances.Note();
        writes.SaveRoster();
    }

    private void Stop(long nowMs)
    {
        isStopping = true;
        const string Reason = "The dispatcher was stopped before the decision. Nothing was switched.";
        queue.Withdraw(_ => true, DispatchPhase.Interrupted, Reason, nowMs);
    }

    private void Write(long nowMs)
    {
        if (reports.HasUnsavedStatus && (isStopping || nowMs - rosterSavedAtMs >= RosterIntervalMs))
        {
            reports.HasUnsavedStatus = false;
            rosterSavedAtMs = nowMs;
            writes.SaveRoster();
        }

        if (writes.IsDue(nowMs))
        {
            // The old hold leaves the disk with the new decision, or a crash after the commit would bring the old target back.
            var held = queue.IsStoringNewTarget ? null : hold.Target;
            var state = new DispatcherState(terms.Own, terms.FirstEpoch, releases.Last) { Hold = held };
            effects.Add(new WriteHistory(writes.Begin(state, TakeRoster, nowMs)));
        }

        if (writes.Fault(nowMs) != toldFault)
        {
            toldFault = writes.Fault(nowMs);
            effects.Add(new HistoryFaultChanged(toldFault));
        }
    }

    private StoredAgent[] TakeRoster()
    {
        reports.HasUnsavedStatus = false;
        return [.. membership.Roster.Agents.Select(agent => agent.ToStored())];
    }
}
