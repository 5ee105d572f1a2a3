using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Methods;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Runs dispatches one at a time, tries again when a run is broken off, and ends each by its deadline.</summary>
internal sealed class DispatchQueue(Membership membership, ICoordinatorOutput output)
{
    public const int MaxLength = 256;

    private readonly List<PendingDispatch> pending = [];
    private long? waitingSinceMs;
    private WarmStart? warm;

    public DispatchRun? Current { get; private set; }

    public bool IsEmpty => pending.Count == 0;

    public bool Submit(DispatchRequest request, long nowMs)
    {
        request.Check();
        if (pending.Count >= MaxLength)
        {
            return false;
        }

        pending.Add(new PendingDispatch(request, nowMs));
        Advance(nowMs);
        return true;
    }

    public bool Cancel(Predicate<DispatchRequest> which, string message, long nowMs)
    {
        var cancelled = pending.FindAll(dispatch => which(dispatch.Request) && !IsCommitted(dispatch));
        cancelled.ForEach(dispatch => Fail(dispatch, FailureKind.Cancelled, message));
        Advance(nowMs);
        return cancelled.Count > 0;
    }

    public void Advance(long nowMs)
    {
        if (Current is { } run)
        {
            Settle(run, nowMs);
        }

        while (pending.Find(dispatch => nowMs >= dispatch.EndsAtMs && !IsCommitted(dispatch)) is { } overdue)
        {
            Fail(overdue, FailureKind.DeadlineExceeded, $"The dispatch reached its deadline of {overdue.Request.EffectiveTimeoutMs / 1000.0} s before the agents had decided.");
        }

        if (Current is null)
        {
            membership.Repair(nowMs);
        }

        while (Current is null && pending.Count > 0 && TryStart(pending[0], nowMs))
        {
            waitingSinceMs = null;
        }
    }

    private bool IsCommitted(PendingDispatch dispatch) => Current is { IsCommitted: true } && Current.Dispatch == dispatch;

    private void Settle(DispatchRun run, long nowMs)
    {
        if (run.Failure is { } failure)
        {
            Fail(run.Dispatch, FailureKind.NotRecorded, failure);
        }
        else if (run.Result(nowMs) is { } result)
        {
            (Current, warm) = (null, run.WarmStart);
            pending.Remove(run.Dispatch);
            output.Finished(result);
        }
        else if (run.IsAborted)
        {
            Current = null;
        }
    }

    /// <summary>Starts a run or fails the dispatch, and returns false when it is better to wait.</summary>
    private bool TryStart(PendingDispatch dispatch, long nowMs)
    {
        var hasTime = nowMs - dispatch.SubmittedAtMs < dispatch.Request.EffectiveTimeoutMs / 2;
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

        if (membership.CurrentLayout(nowMs) is not { } layout)
        {
            if (!mayWait)
            {
                Fail(dispatch, FailureKind.NoAgents, NoAgentsMessage(nowMs));
            }

            return !mayWait;
        }

        if ((membership.GraphFault ?? CurvatureFault(dispatch.Request, layout)) is { } fault)
        {
            Fail(dispatch, FailureKind.Invalid, fault);
            return true;
        }

        Current = new DispatchRun(dispatch, layout, dispatch.Request.Warm ? warm : null, membership, output, nowMs);
        return true;
    }

    private static string? CurvatureFault(DispatchRequest request, Layout layout) =>
        request.Method != Method.NnnDFast && request.Annealing.Curvatures.Count is > 1 and var count && count != layout.DeviceCount
            ? $"There are {count} curvatures for {layout.DeviceCount} devices. Give one for all, or one for each."
            : null;

    private string NoAgentsMessage(long nowMs) => membership.Roster.Members is [var first, ..]
        ? $"No agent can take part: '{first.Name}', for one, {Membership.ReasonLeftOut(first, nowMs)}."
        : "No agent has registered with the dispatcher.";

    private void Fail(PendingDispatch dispatch, FailureKind kind, string message)
    {
        if (pending[0] == dispatch)
        {
            (Current, waitingSinceMs) = (null, null);
        }

        pending.Remove(dispatch);
        output.Failed(new DispatchFailure(dispatch.Request, kind, message));
    }
}

/// <summary>A dispatch from its submission to its end, through all its attempts.</summary>
internal sealed class PendingDispatch(DispatchRequest request, long submittedAtMs)
{
    public DispatchRequest Request => request;

    public long SubmittedAtMs => submittedAtMs;

    /// <summary>A tick short of the deadline, so that the tick that notices is still in time.</summary>
    public long EndsAtMs => submittedAtMs + request.EffectiveTimeoutMs - Math.Min(MeshTiming.TickMs, request.EffectiveTimeoutMs / 4);

    public bool IsHurried { get; set; }

    public int Attempts { get; set; }

    public int Rounds { get; set; }

    public int Sweeps { get; set; }
}
