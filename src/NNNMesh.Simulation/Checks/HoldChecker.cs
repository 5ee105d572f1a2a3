using NNNMesh.Core.Mesh.History;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks that the dispatcher keeps the target that the operator last had it hold, for that long, and no other.</summary>
internal sealed class HoldChecker(SimulatedMesh mesh)
{
    private (AskedDispatch Holder, long EndsAtMs)? held;
    private bool mayBeGone;
    private DispatchEntry? last;

    private long NowMs => mesh.Scheduler.NowMs;

    public void Committing(DispatchEntry entry, AskedDispatch dispatch)
    {
        last = entry;
        if (!dispatch.KeepsHold)
        {
            held = dispatch.Request.HoldMs > 0 ? (dispatch, NowMs + dispatch.Request.HoldMs) : null;
            mayBeGone = false;
        }
        else if (held is not { } hold || hold.Holder.Request.TargetKw != dispatch.Request.TargetKw || NowMs > hold.EndsAtMs)
        {
            Throw(Promise.KeepsHeldTarget, $"{entry.Id} keeps a target that nobody holds");
        }
    }

    public void ReleaseAsked() => mayBeGone = true;

    public void ReleaseStored(int number) => held = held?.Holder.Number < number ? null : held;

    /// <summary>A hold need outlive a crash only if it was on the disk, where another target's decision takes its place.</summary>
    public void DispatcherCrashed() => mayBeGone |= mesh.Dispatcher.Disk.Dispatches.Any(dispatch => dispatch.Phase == DispatchPhase.Committing);

    /// <summary>Says what a whole mesh has yet to do for a hold that lasts beyond a time, or null when nothing.</summary>
    public string? Owed(long beyondMs) =>
        !mayBeGone && held?.EndsAtMs > beyondMs && last!.Result!.Shares.Count(share => share.TookPart) < mesh.Agents.Count
            ? $"the held target has not been dispatched on all agents since {last.Id}"
            : null;
}
