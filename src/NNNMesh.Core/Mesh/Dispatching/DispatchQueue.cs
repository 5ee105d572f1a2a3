using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Methods;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Takes dispatches through their lives, one at a time and in order of arrival:
/// <code>
/// waiting ─▶ solving ─▶ storing ─▶ committing ─▶ completed
///    ▲──────────┴──────────┘ the run is aborted, or its proposals grow too old
/// </code>
/// <list type="bullet">
/// <item>A commit goes out only for a decision that is stored, and only while every agent can still take it in time.</item>
/// <item>Before its commit a dispatch may fail or be cancelled, and has then switched nothing. After it, it completes.</item>
/// <item>Each dispatch ends by its deadline, whatever the agents and the disk do.</item>
/// </list>
/// </summary>
internal sealed class DispatchQueue(
    Membership membership,
    Terms terms,
    DispatchLog log,
    Releases releases,
    Hold hold,
    Allowances allowances,
    WriteQueue writes,
    Effects effects)
{
    public const int MaxLength = 256;

    private readonly List<OpenDispatch> open = [];
    private long? waitingSinceMs;
    private long? decisionWrite;
    private WarmStart? warm;

    public IReadOnlyList<OpenDispatch> Open => open;

    /// <summary>The first dispatch's attempt, while it is solved or stored.</summary>
    public DispatchRun? Run { get; private set; }

    /// <summary>The first dispatch's commit, once that is out.</summary>
    public DispatchCommit? Commit { get; private set; }

    public bool IsBusy => Run is not null || Commit is not null;

    /// <summary>A decision on a new target is on its way to the disk, and ends any hold if it is committed.</summary>
    public bool IsStoringNewTarget => decisionWrite is not null && !Run!.Dispatch.Asked.KeepsHold;

    /// <summary>This life of the dispatcher has sent a commit.</summary>
    public bool HasCommitted { get; private set; }

    public void Add(DispatchAsked asked, long nowMs)
    {
        var entry = new DispatchEntry(log.NextId(), DispatchPhase.Queued, asked.Request.DryRun, asked.Origin);
        var dispatch = new OpenDispatch(asked, entry, arrivedAtMs: nowMs - asked.WaitedMs);
        open.Add(dispatch);
        effects.Add(new DispatchOpened(entry));
        Advance(nowMs);

        // A step of a signal may yet be superseded, so it enters the history only when it starts.
        if (dispatch.Entry.Phase == DispatchPhase.Queued && asked.ReleaseCount is null)
        {
            dispatch.AcceptedByWrite = writes.Save(entry);
            effects.Add(new DispatchChanged(entry));
        }
    }

    /// <summary>Ends those of the chosen dispatches whose commit is not out.</summary>
    public void Withdraw(Predicate<DispatchEntry> isChosen, DispatchPhase ending, string reason, long nowMs)
    {
        foreach (var dispatch in open.FindAll(dispatch => isChosen(dispatch.Entry) && Commit?.Dispatch != dispatch))
        {
            End(dispatch, dispatch.Entry with { Phase = ending, Reason = reason }, nowMs);
        }
    }

    /// <summary>Does all that no longer waits for an agent, the disk or the clock.</summary>
    public void Advance(long nowMs)
    {
        TellAccepted();
        if (Run is { } run)
        {
            AdvanceRun(run, nowMs);
        }

        if (Commit is { } commit && commit.IsOver(allowances, nowMs))
        {
            Complete(commit.Dispatch, commit.Result(nowMs), nowMs);
        }

        while (open.Find(dispatch => nowMs >= dispatch.EndsAtMs) is { } overdue)
        {
            FailAsLate(overdue, nowMs);
        }

        if (!IsBusy)
        {
            membership.Repair(nowMs);
        }

        while (!IsBusy && open.Count > 0 && StartOrFail(open[0], nowMs))
        {
            waitingSinceMs = null;
        }
    }

    private void TellAccepted()
    {
        foreach (var dispatch in open)
        {
            if (dispatch.AcceptedByWrite is { } write && writes.IsStored(write))
            {
                dispatch.AcceptedByWrite = null;
                effects.Add(new DispatchAccepted(dispatch.Entry));
            }
        }
    }

    /// <summary>Starts a run or fails the dispatch, and returns false when it is better to wait.</summary>
    private bool StartOrFail(OpenDispatch dispatch, long nowMs)
    {
        if (!terms.IsStored && !dispatch.Request.DryRun)
        {
            return FailIfDiskIsDown(dispatch, writes.Failure, dispatch.ArrivedAtMs, nowMs);
        }

        var hasTime = nowMs - dispatch.ArrivedAtMs < dispatch.Request.EffectiveTimeoutMs / 2;
        if (hasTime && !membership.HasGathered(nowMs))
        {
            return false;
        }

        // However often the links change, a dispatch gives them two graces in all.
        waitingSinceMs ??= nowMs;
        var mayWait = hasTime && nowMs - waitingSinceMs < 2 * membership.Timing.GraceMs;
        if (mayWait && membership.IsSettling(nowMs))
        {
            return false;
        }

        var layout = membership.CurrentLayout(nowMs);
        if (layout is null && mayWait)
        {
            return false;
        }

        if (layout is null)
        {
            Fail(dispatch, FailureKind.NoAgents, NoAgentsMessage(nowMs), nowMs);
        }
        else if (RequestFault(dispatch.Request, layout) is { } fault)
        {
            Fail(dispatch, FailureKind.Invalid, fault, nowMs);
        }
        else
        {
            Start(dispatch, layout, nowMs);
        }

        return true;
    }

    private void Start(OpenDispatch dispatch, Layout layout, long nowMs)
    {
        var from = dispatch.Request.Warm ? warm : null;
        var limits = membership.Roster.HasCircuits
            ? new RunLimits(membership.Circuits, allowances, layout, from?.NodePrices)
            : null;
        if (limits?.Fault is { } fault)
        {
            Fail(dispatch, FailureKind.Invalid, fault, nowMs);
            return;
        }

        if (dispatch.Entry.Phase == DispatchPhase.Queued)
        {
            dispatch.StartedAtMs = nowMs;
            dispatch.Entry = dispatch.Entry with { Phase = DispatchPhase.Running };
            var write = writes.Save(dispatch.Entry);
            dispatch.AcceptedByWrite ??= write;
            effects.Add(new DispatchChanged(dispatch.Entry));
        }

        effects.Add(new RunBegan(dispatch.Entry));
        Run = new DispatchRun(dispatch, layout, limits, from, membership, effects, nowMs);
        hold.RunBegan(Run);
    }

    private void AdvanceRun(DispatchRun run, long nowMs)
    {
        if (run.IsAborted)
        {
            GiveUpRun(run);
        }
        else if (run.Decision is null)
        {
            return;
        }
        else if (run.Dispatch.Request.DryRun)
        {
            warm = run.WarmStart;
            Complete(run.Dispatch, run.Decision, nowMs);
        }
        else if (decisionWrite is { } write && !writes.IsStored(write))
        {
            FailIfDiskIsDown(run.Dispatch, writes.HasFailed(write) ? writes.Failure : null, run.OrderedAtMs, nowMs);
        }
        else
        {
            AdvanceDecision(run, nowMs);
        }
    }

    /// <summary>Runs before the decision is stored and again after, since the disk may have taken any time.</summary>
    private void AdvanceDecision(DispatchRun run, long nowMs)
    {
        var isStored = decisionWrite is not null;
        var roundTripMs = run.Layout.Places.Keys.Max(run.ProposedAtMs) - run.OrderedAtMs;
        var timing = membership.Timing;
        if (nowMs >= run.Dispatch.EndsAtMs || nowMs + roundTripMs > run.Dispatch.DeadlineMs)
        {
            FailAsLate(run.Dispatch, nowMs);
        }
        else if (nowMs - run.OrderedAtMs > timing.GraceMs - timing.HeartbeatMs)
        {
            // The first to propose would refuse the commit as late, and the fleet would switch by halves.
            run.Dispatch.LostTimeToDisk |= isStored;
            GiveUpRun(run);
        }
        else if (isStored)
        {
            SendCommit(run, nowMs);
        }
        else
        {
            StoreDecision(run);
        }
    }

    private void StoreDecision(DispatchRun run)
    {
        foreach (var (agent, elapsedMs) in run.Shares.CountedAtFallback)
        {
            if (agent.CountedFallback?.ElapsedMs != elapsedMs)
            {
                // Its last command may have come from another history, with higher numbers.
                var throughSequence = Math.Max(run.Dispatch.Entry.Sequence, agent.CommandSequence);
                agent.DecidedFallback = new CountedFallback(throughSequence, elapsedMs);
                writes.SaveRoster();
            }
        }

        SettleEarlierCommits(run);
        decisionWrite = writes.Save(CommittingEntry(run));
    }

    /// <summary>
    /// An agent that has proposed did not apply a commit that it left unanswered. That is stored no later than the decision,
    /// since an agent that has applied the new commit can no longer tell a restarted dispatcher about the old one.
    /// </summary>
    private void SettleEarlierCommits(DispatchRun run)
    {
        foreach (var share in run.Decision!.Shares.Where(share => share.TookPart))
        {
            if (membership.Roster[share.Agent].Uncertainty.Commit is { } earlier)
            {
                log.PassedOver(earlier.DispatchId, share.Agent);
            }
        }
    }

    private void SendCommit(DispatchRun run, long nowMs)
    {
        run.Dispatch.Entry = CommittingEntry(run);
        effects.Add(new DispatchChanged(run.Dispatch.Entry));
        hold.Committed(run.Dispatch, nowMs);
        Commit = new DispatchCommit(run, log.Committing(run.Dispatch.Entry), hold.InForce(nowMs), membership, effects, nowMs);
        allowances.Note();
        allowances.Advance(isDue: true, isDispatching: true, isSolving: true, nowMs);
        HasCommitted = true;
        warm = run.WarmStart;
        foreach (var (agent, _) in run.Shares.CountedAtFallback)
        {
            agent.CountedFallback = agent.DecidedFallback ?? agent.CountedFallback;
            agent.DecidedFallback = null;

            // One that came back while this ran is counted at its fallbacks all the same.
            releases.TellIfVoid(agent);
        }

        ForgetRun();
    }

    private static DispatchEntry CommittingEntry(DispatchRun run) =>
        run.Dispatch.Entry with { Phase = DispatchPhase.Committing, Result = run.Decision };

    /// <summary>The dispatch waits for another attempt, and a decision that was on its way to the disk is taken back.</summary>
    private void GiveUpRun(DispatchRun run)
    {
        if (decisionWrite is not null)
        {
            writes.Save(run.Dispatch.Entry);
        }

        ForgetRun();
    }

    private void ForgetRun()
    {
        foreach (var (agent, _) in Run?.Shares.CountedAtFallback ?? [])
        {
            if (agent.DecidedFallback is not null)
            {
                agent.DecidedFallback = null;
                writes.SaveRoster();
            }
        }

        Run = null;
        decisionWrite = null;
    }

    private static string? CurvatureFault(DispatchRequest request, Layout layout)
    {
        var count = request.Annealing.Curvatures.Count;
        return request.Method != Method.NnnDFast && count > 1 && count != layout.DeviceCount
            ? $"There are {count} curvatures for {layout.DeviceCount} devices. Give one for all, or one for each."
            : null;
    }

    private string? ScheduleFault(DispatchRequest request, Layout layout) =>
        request.IsAdaptive && layout.Places.Keys.FirstOrDefault(agent => !membership.Roster[agent].KnowsHolds) is { } old
            ? $"Agent '{old}' is of a version that has no adaptive schedule. Upgrade it, or use the schedule paper."
            : null;

    private string? RequestFault(DispatchRequest request, Layout layout) =>
        membership.GraphFault
        ?? CurvatureFault(request, layout)
        ?? ScheduleFault(request, layout)
        ?? membership.Circuits.Fault
        ?? (membership.Roster.HasCircuits ? request.Method.CircuitFault(request.Polish, onMesh: true) : null);

    private string NoAgentsMessage(long nowMs) => membership.Roster.Agents is [var first, ..]
        ? $"No agent can take part: '{first.Name}', for one, {first.ReasonLeftOut(nowMs)}."
        : "No agent has registered with the dispatcher.";

    /// <summary>Returns whether the dispatch failed.</summary>
    private bool FailIfDiskIsDown(OpenDispatch dispatch, string? failure, long waitingFromMs, long nowMs)
    {
        var fault = failure ?? (nowMs - waitingFromMs >= WriteQueue.PatienceMs ? WriteQueue.StalledFault : null);
        if (fault is not null)
        {
            Fail(dispatch, FailureKind.NotRecorded, $"{fault} Nothing was switched.", nowMs);
        }

        return fault is not null;
    }

    private void FailAsLate(OpenDispatch dispatch, long nowMs)
    {
        var reached = $"The dispatch reached its deadline of {dispatch.Request.EffectiveTimeoutMs / 1000.0} s";
        var waitsForDisk = open[0] == dispatch && (decisionWrite is not null || !terms.IsStored);
        if (waitsForDisk || dispatch.LostTimeToDisk)
        {
            Fail(dispatch, FailureKind.NotRecorded, $"{reached} while it waited for the history's disk. Nothing was switched.", nowMs);
        }
        else
        {
            Fail(dispatch, FailureKind.DeadlineExceeded, $"{reached} before the agents had decided.", nowMs);
        }
    }

    private void Fail(OpenDispatch dispatch, FailureKind kind, string reason, long nowMs) =>
        End(dispatch, dispatch.Entry with { Phase = DispatchPhase.Failed, Failure = kind, Reason = reason }, nowMs);

    private void Complete(OpenDispatch dispatch, DispatchResult result, long nowMs)
    {
        if (!dispatch.Request.DryRun)
        {
            writes.SaveRoster();
        }

        End(dispatch, dispatch.Entry with { Phase = DispatchPhase.Completed, Result = result }, nowMs);
    }

    private void End(OpenDispatch dispatch, DispatchEntry ending, long nowMs)
    {
        if (open[0] == dispatch)
        {
            ForgetRun();
            Commit = null;
            waitingSinceMs = null;
        }

        open.Remove(dispatch);
        dispatch.Entry = ending;
        hold.Ended(ending, nowMs);

        // A caller that has just waited for the disk in vain is not kept waiting for it again.
        var patienceMs = ending.Failure == FailureKind.NotRecorded ? 0 : WriteQueue.PatienceMs;
        log.End(ending, answerByMs: Math.Min(dispatch.EndsAtMs, nowMs + patienceMs));
    }
}
