using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Faults;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Checks one agent's every switch against what was on the wire, without trusting the agent's own view of its epoch or lease.</summary>
internal sealed class SwitchChecker(SimulatedAgent agent, SimulatedMesh mesh, MeshTiming timing)
{
    private readonly HashSet<string> applied = [];
    private readonly HashSet<(string Device, long Run)> switchedIn = [];
    private readonly Dictionary<string, long> switchedAtMs = [];
    private readonly Dictionary<string, DeviceMode> overrides = [];
    private Dictionary<string, bool> committed = [];
    private AgentMemory? saved;
    private long leaseOverForMs = -1;
    private ulong? session;
    private long? epoch;
    private long lastBeatMs;
    private long lastSequence;
    private Order? lastOrder;
    private string savedDispatchId = "";
    private long heardAtMs;
    private long? releasedAtMs;
    private long undisturbedSinceMs;
    private bool isUnderCommand;
    private ulong historyId;

    /// <summary>The last commit's hold. It lasts until between two times, since it runs from the agent's proposal.</summary>
    private (HoldId Id, long KeptUntilMs, long OverAtMs)? hold;

    private long NowMs => mesh.Scheduler.NowMs;

    private long LeaseEndsAtMs => Math.Max(heardAtMs + timing.LeaseMs, hold?.KeptUntilMs ?? 0);

    public void Greeted(Hello hello)
    {
        session = hello.Session;
        epoch = null;
        lastBeatMs = long.MinValue;
        lastSequence = 0;
    }

    public void Crashed()
    {
        session = null;
        epoch = null;
        lastOrder = null;
        undisturbedSinceMs = NowMs;

        // A switch that was saved but not made looks like a relay that changed meanwhile, and the commit gives way to it.
        foreach (var device in saved?.Devices.Where(device => device.IsOn != agent.Relays[device.Id]) ?? [])
        {
            committed[device.Id] = !device.IsOn;
        }
    }

    /// <summary>Returns whether the message is an order to release that the agent must take.</summary>
    public bool Delivering(object message)
    {
        lastOrder = message as Order ?? lastOrder;
        switch (message)
        {
            case HoldNotice notice when hold is { } held && notice.Ends.Any(end => end.Covers(held.Id)):
                hold = held with { KeptUntilMs = Math.Min(held.KeptUntilMs, NowMs) };
                var isRelease = notice.Ends.Any(end => end.IsRelease && end.Covers(held.Id));
                releasedAtMs = isRelease ? Math.Min(releasedAtMs ?? long.MaxValue, NowMs) : releasedAtMs;
                break;
            case Assignment assignment when assignment.Session == session && !(assignment.Epoch <= epoch):
                epoch = assignment.Epoch;
                Enter(assignment);
                Heard();
                break;
            case Heartbeat heartbeat when heartbeat.Epoch == epoch && heartbeat.SentAtMs > lastBeatMs:
                lastBeatMs = heartbeat.SentAtMs;
                Heard();
                break;
            case ReleaseOrder release when release.Epoch == epoch && release.Sequence > lastSequence:
                lastSequence = release.Sequence;
                hold = null;
                releasedAtMs = Math.Min(releasedAtMs ?? long.MaxValue, NowMs - release.ElapsedMs);
                return true;
            case OverrideOrder forced when forced.Epoch == epoch:
                overrides[forced.DeviceId] = forced.Mode;
                break;
        }

        return false;
    }

    /// <summary>Returns whether the agent has just applied a commit.</summary>
    public bool Saved(AgentMemory memory)
    {
        saved = memory;
        if (memory.LastDispatchId == savedDispatchId)
        {
            return false;
        }

        savedDispatchId = memory.LastDispatchId;
        if (CurrentCommit().DispatchId != savedDispatchId || !applied.Add(savedDispatchId))
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{agent.Name} applied {savedDispatchId} again, or without its commit");
        }

        hold = CurrentCommit().Hold is { } share
            ? (new HoldId(historyId, share.Sequence), NowMs + share.LeftMs - timing.GraceMs, NowMs + share.LeftMs)
            : null;
        committed = new(agent.Relays);
        leaseOverForMs = -1;
        isUnderCommand = true;
        releasedAtMs = null;
        heardAtMs = NowMs;
        return true;
    }

    public void Switching(SwitchAction action)
    {
        var device = action.Device;
        var leastMs = 1000 * (action.IsOn ? device.MinOffSeconds : device.MinOnSeconds);
        if (switchedAtMs.TryGetValue(device.Id, out var lastMs) && NowMs - lastMs < leastMs)
        {
            Throw(Promise.KeepsMinimumTimes, $"{device.Id} switched again after only {NowMs - lastMs} ms");
        }

        switchedAtMs[device.Id] = NowMs;
        if (action.Cause == SwitchCause.Commit)
        {
            CheckCommanded(action);
            committed[device.Id] = action.IsOn;
        }
        else if (action.Cause == SwitchCause.Hold)
        {
            CheckHeld(action);
            committed[device.Id] = action.IsOn;
        }
        else if (action.Cause == SwitchCause.Fallback)
        {
            CheckFallback(action);
        }
        else if (action.Cause == SwitchCause.Resume)
        {
            CheckResumed(action);
        }
        else if (overrides.GetValueOrDefault(device.Id) != (action.IsOn ? DeviceMode.On : DeviceMode.Off))
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{device.Id} switched for an override that nobody gave");
        }
    }

    /// <summary>An agent that has run for long enough without the dispatcher must have its devices in their fallbacks.</summary>
    public void CheckLeaseEnd()
    {
        undisturbedSinceMs = agent.IsUp && !agent.IsPaused ? undisturbedSinceMs : NowMs;
        var endsAtMs = Math.Max(Math.Max(heardAtMs, undisturbedSinceMs) + timing.LeaseMs, hold?.OverAtMs ?? 0);
        if (!isUnderCommand || NowMs - endsAtMs <= FaultScenario.FallingBackMs)
        {
            return;
        }

        isUnderCommand = false;
        foreach (var device in agent.Available.Where(device => device.Fallback != Fallback.Hold && !overrides.ContainsKey(device.Id)))
        {
            if (agent.Relays[device.Id] != (device.Fallback == Fallback.On))
            {
                Throw(Promise.FallsBack, $"{device.Id} has not fallen back {NowMs - heardAtMs} ms after the dispatcher was last heard");
            }
        }
    }

    /// <summary>Hearing the dispatcher again does not take back the fallbacks that fell due in the silence.</summary>
    private void Heard()
    {
        leaseOverForMs = Math.Max(leaseOverForMs, applied.Count > 0 ? NowMs - LeaseEndsAtMs : -1);
        heardAtMs = NowMs;
    }

    private void Enter(Assignment assignment)
    {
        historyId = assignment.Term == default ? historyId : assignment.Term.HistoryId;
        if (hold is { } held && assignment.Term != default && (held.Id.HistoryId != historyId || held.Id.Sequence <= assignment.HoldsEndedThrough))
        {
            // A crash before the next save brings the hold back.
            hold = held with { KeptUntilMs = Math.Min(held.KeptUntilMs, NowMs) };
        }
    }

    private void CheckHeld(SwitchAction action)
    {
        if (!(NowMs < hold?.OverAtMs) || NowMs - heardAtMs <= timing.GraceMs)
        {
            Throw(Promise.HoldsAlone, $"{action.Device.Id} switched for a hold that is over, or while the dispatcher was heard");
        }
    }

    private void CheckResumed(SwitchAction action)
    {
        var id = action.Device.Id;
        if (!overrides.ContainsKey(id) || !committed.TryGetValue(id, out var isOn) || isOn != action.IsOn)
        {
            Throw(
                Promise.SwitchesOnlyOnCommit, $"{id} went back to a state that the last commit had not left it in, or with no override to end");
        }
    }

    private Commit CurrentCommit()
    {
        if (lastOrder is not Commit commit || commit.Epoch != epoch)
        {
            throw new BrokenPromiseException(Promise.SwitchesOnlyOnCommit, $"{agent.Name}, in epoch {epoch}, acted on {lastOrder}");
        }

        return commit;
    }

    private void CheckCommanded(SwitchAction action)
    {
        var commit = CurrentCommit();
        var id = action.Device.Id;
        if (mesh.Dispatcher.Disk.Find(commit.DispatchId)?.Result is not { } decision)
        {
            throw new BrokenPromiseException(Promise.KeepsHistory, $"{id} switched for {commit.DispatchId}, which is not in the history");
        }

        var share = decision.Shares.Single(share => share.Agent == agent.Name);
        if (!switchedIn.Add((id, commit.Run)) || share.IsOn(Array.IndexOf(share.Ids, id)) != action.IsOn)
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{id} switched twice for {commit.DispatchId}, or against its decision");
        }
    }

    private void CheckFallback(SwitchAction action)
    {
        var leaseEndsAtMs = applied.Count > 0 ? LeaseEndsAtMs : long.MaxValue;
        var delayMs = Lease.DelayMs(action.Device.Id, timing);
        var isDue = leaseOverForMs >= delayMs || NowMs - delayMs >= Math.Min(releasedAtMs ?? long.MaxValue, leaseEndsAtMs);
        if (!isDue || action.Device.Fallback != (action.IsOn ? Fallback.On : Fallback.Off))
        {
            Throw(Promise.FallsBack, $"{action.Device.Id} fell back before its time, or to the wrong state");
        }
    }
}
