using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Keeps a target: it says when the fleet has changed so that the target must be dispatched again.
/// <list type="bullet">
/// <item>A hold begins with the commit of the dispatch that asks for it, so one that fails holds nothing.</item>
/// <item>It ends with its time, a release, or the commit of any other target.</item>
/// <item>A change counts from the start of the last run, so none falls between a decision and its end.</item>
/// </list>
/// </summary>
/// <param name="resumes">False keeps a recovered hold on the disk, and does not act on it.</param>
internal sealed class Hold(HeldTarget? recovered, bool resumes, Membership membership)
{
    public const long LongestMs = HoldShare.LongestMs;

    /// <summary>The least time between two dispatches of a hold. It doubles with each failure.</summary>
    private const long IntervalMs = 1000;
    private const long LongestIntervalMs = 8000;

    /// <summary>Bids drift although no device reports a change, so a fleet with needs is dispatched at least this often.</summary>
    private const long RebidMs = 60_000;

    /// <summary>These follow from a commit or tell of a relay's progress, and leave the problem as it is.</summary>
    private const DeviceFlags NoChange =
        DeviceFlags.ConfirmedOn | DeviceFlags.ConfirmedOff | DeviceFlags.PowerUnknown | DeviceFlags.Moving | DeviceFlags.Queued;

    /// <summary>A base load has changed when it passes a whole one of these shares of its circuit's limit.</summary>
    private const double BaseStepShare = 0.02;

    private bool isActive = recovered is not null && resumes;
    private bool isWatching;
    private bool hasChanged = true;
    private Layout? layout;
    private double assumedKw;
    private long intervalMs = IntervalMs;
    private long notBeforeMs;

    public HeldTarget? Target { get; private set; } = recovered;

    /// <summary>That of the dispatch that asked for the hold, unless this dispatcher keeps none.</summary>
    public long? Sequence => isActive && Target is not null ? DispatchEntry.SequenceOf(Target.DispatchId) : null;

    /// <summary>The target that is being kept now, if any.</summary>
    public HeldTarget? InForce(long nowMs) => isActive && nowMs < Target?.EndsAtMs ? Target : null;

    public void End() => Target = null;

    public void RunBegan(DispatchRun run)
    {
        if (!run.Dispatch.Request.DryRun)
        {
            isWatching = Target is not null || run.Dispatch.Request.HoldMs > 0;
            hasChanged = false;
            layout = run.Layout;
            assumedKw = run.Shares.AssumedPowerKw;
        }
    }

    public void Committed(OpenDispatch dispatch, long nowMs)
    {
        if (dispatch.Asked.KeepsHold)
        {
            return;
        }

        var request = dispatch.Request;
        isActive = true;
        var endsAtMs = nowMs + request.HoldMs;
        Target = request.HoldMs == 0
            ? null
            : new HeldTarget(dispatch.Entry.Id, dispatch.Asked.Caller, request.TargetKw, request.Gamma, request.Seed, endsAtMs);
    }

    public void Ended(DispatchEntry entry, long nowMs)
    {
        if (entry.IsDryRun)
        {
            return;
        }

        var isCarriedOut = entry.Result is { Delivery.UnacknowledgedCount: 0 };
        hasChanged |= !isCarriedOut;
        intervalMs = isCarriedOut ? IntervalMs : Math.Min(2 * intervalMs, LongestIntervalMs);
        notBeforeMs = nowMs + intervalMs;
    }

    /// <param name="isOfCommit">The status acknowledges a commit, whose own switches are no news.</param>
    public void TakeStatus(KnownAgent agent, DeviceStatus after, bool isOfCommit)
    {
        if (!isWatching || hasChanged)
        {
            return;
        }

        var before = agent.Status;
        hasChanged = before.Revision != after.Revision
            || !before.DrawKw.SequenceEqual(after.DrawKw)
            || !BaseSteps(agent, before).SequenceEqual(BaseSteps(agent, after));

        // A minimum time that begins gives no new choice. One that ends does.
        var ignored = NoChange | DeviceFlags.Locked | (isOfCommit ? DeviceFlags.On : DeviceFlags.None);
        for (var i = 0; i < after.Flags.Length && !hasChanged; i++)
        {
            var wasQueued = before.Flags[i].HasAny(DeviceFlags.Queued);
            var flipped = (before.Flags[i] ^ after.Flags[i]) & ~(wasQueued ? DeviceFlags.On : DeviceFlags.None);
            hasChanged = flipped.HasAny(~ignored) || (flipped & before.Flags[i]).HasAny(DeviceFlags.Locked);
        }
    }

    /// <summary>The dispatch that the hold calls for now, if any. Ask only while no other is open.</summary>
    public DispatchRequest? Due(long nowMs)
    {
        if (InForce(nowMs) is not { } held || nowMs < notBeforeMs || held.EndsAtMs - nowMs < IntervalMs)
        {
            return null;
        }

        if (!membership.HasGathered(nowMs) || membership.CurrentLayout(nowMs) is not { } current)
        {
            return null;
        }

        var hasOldBids = nowMs - notBeforeMs >= RebidMs && membership.Roster.HasNeeds;
        if (!hasChanged && !hasOldBids && current == layout && AssumedKw(current, nowMs) == assumedKw)
        {
            return null;
        }

        var request = new DispatchRequest(held.TargetKw) { Gamma = held.Gamma, Seed = held.Seed, Warm = true };
        return request with { TimeoutMs = Math.Min(request.EffectiveTimeoutMs, held.EndsAtMs - nowMs) };
    }

    private static IEnumerable<(int, double)> BaseSteps(KnownAgent agent, DeviceStatus status) =>
        from reading in status.Readings
        let stepKw = BaseStepShare * agent.Wiring.Circuits[reading.Circuit].MaxKw
        select (reading.Circuit, Math.Floor(reading.BaseKw / stepKw));

    /// <summary>What a run would assume for the absent now, which changes as their leases end.</summary>
    private double AssumedKw(Layout current, long nowMs)
    {
        var shares = new Shares(membership.Timing);
        shares.AddAbsent(membership.Roster, current, nowMs);
        return shares.AssumedPowerKw;
    }
}
