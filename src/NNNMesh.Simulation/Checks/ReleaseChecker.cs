using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>
/// Checks that one agent gives up a command that is void, and no other. Dispatches and releases are known by the
/// operator's count of them, not by the dispatcher's own numbers.
/// </summary>
internal sealed class ReleaseChecker(SimulatedAgent agent, MeshTiming timing)
{
    private readonly HashSet<string> overridden = [];
    private int lastApplied;
    private int mayBeVoidBefore;
    private (int Before, string Why) mustBeVoid = (0, "");
    private long lastContactMs;
    private long holdsUntilMs;
    private bool wasLongGoneAtRunStart;

    public void Applied(AskedDispatch dispatch) => lastApplied = dispatch.Number;

    public void Overridden(string deviceId) => overridden.Add(deviceId);

    /// <summary>The dispatcher has heard from the agent, or has been in no state to miss it.</summary>
    public void InContact(long nowMs) => lastContactMs = nowMs;

    /// <summary>The dispatcher has reason to think that the agent keeps a hold until then.</summary>
    public void MayHoldUntil(long untilMs) => holdsUntilMs = Math.Max(holdsUntilMs, untilMs);

    public void ReleaseAsked(int number) => mayBeVoidBefore = number;

    public void ReleaseStored(int number) => MustBeVoid(number, "the fleet was released");

    public void RunBegan(long nowMs)
    {
        var overdueMs = nowMs - Math.Max(lastContactMs + timing.LeaseMs, holdsUntilMs) - MeshTiming.TickMs;
        wasLongGoneAtRunStart = agent.Devices.Any(device => device.Fallback != Fallback.Hold && overdueMs > Lease.DelayMs(device.Id, timing));
    }

    /// <summary>After a crash nobody knows whether a stored decision was committed.</summary>
    public void MayBeCommitted(DispatchEntry entry, AskedDispatch dispatch)
    {
        if (entry.Result?.Shares.Any(share => share.Agent == agent.Name && !share.TookPart) == true)
        {
            mayBeVoidBefore = Math.Max(mayBeVoidBefore, dispatch.Number);
        }
    }

    public void Committing(DispatchEntry entry, AskedDispatch dispatch)
    {
        MayBeCommitted(entry, dispatch);
        if (IsMissingFrom(entry) && wasLongGoneAtRunStart)
        {
            MustBeVoid(dispatch.Number, $"{entry.Id} counted it there");
        }
    }

    public void TakingRelease()
    {
        if (lastApplied >= mayBeVoidBefore)
        {
            Throw(Promise.FallsBack, $"{agent.Name} was told to give up a command that nothing had voided");
        }
    }

    /// <summary>Says which device has yet to take a fallback that it owes, or null when none has.</summary>
    public string? Owed()
    {
        if (lastApplied == 0 || lastApplied >= mustBeVoid.Before)
        {
            return null;
        }

        var astray = agent.Devices.FirstOrDefault(device =>
            device.Fallback == (agent.Relays[device.Id] ? Fallback.Off : Fallback.On) && !overridden.Contains(device.Id));
        return astray is null ? null : $"{astray.Id} is not in its fallback, though {mustBeVoid.Why}";
    }

    private bool IsMissingFrom(DispatchEntry entry) =>
        entry.Result?.Shares.Any(share => share.Agent == agent.Name && share.Outcome == ShareOutcome.Missing) == true;

    private void MustBeVoid(int before, string why) => mustBeVoid = before > mustBeVoid.Before ? (before, why) : mustBeVoid;
}
