using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Faults.BrokenPromiseException;

namespace NNNMesh.Simulation.Faults;

/// <summary>Checks one agent's every switch against what was on the wire, without trusting the agent's own view of its epoch or lease.</summary>
internal sealed class SwitchChecker(SimulatedAgent agent, SimulatedMesh mesh, MeshTiming timing)
{
    private readonly HashSet<string> applied = [];
    private readonly HashSet<(string Device, long Run)> switchedIn = [];
    private readonly Dictionary<string, long> switchedAtMs = [];
    private readonly Dictionary<string, DeviceMode> overrides = [];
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

    private long NowMs => mesh.Scheduler.NowMs;

    public bool HasApplied(string dispatchId) => applied.Contains(dispatchId);

    public void Greeted(Hello hello) => (session, epoch, lastBeatMs) = (hello.Session, null, 0);

    public void Crashed() => (session, epoch, lastOrder, undisturbedSinceMs) = (null, null, null, NowMs);

    public void Delivering(Order order)
    {
        lastOrder = order;
        switch (order)
        {
            case Assignment assignment when assignment.Session == session && !(assignment.Epoch <= epoch):
                (epoch, heardAtMs) = (assignment.Epoch, NowMs);
                break;
            case Heartbeat heartbeat when heartbeat.Epoch == epoch && heartbeat.SentAtMs > lastBeatMs:
                (lastBeatMs, heardAtMs) = (heartbeat.SentAtMs, NowMs);
                break;
            case ReleaseOrder release when release.Epoch == epoch && release.Sequence > lastSequence:
                (lastSequence, releasedAtMs) = (release.Sequence, releasedAtMs ?? NowMs);
                break;
            case OverrideOrder forced when forced.Epoch == epoch:
                overrides[forced.DeviceId] = forced.Mode;
                break;
        }
    }

    public void Saved(AgentMemory memory)
    {
        if (memory.LastDispatchId == savedDispatchId)
        {
            return;
        }

        savedDispatchId = memory.LastDispatchId;
        if (CurrentCommit().DispatchId != savedDispatchId || !applied.Add(savedDispatchId))
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{agent.Name} applied {savedDispatchId} again, or without its commit");
        }

        (isUnderCommand, releasedAtMs, heardAtMs) = (true, null, NowMs);
    }

    public void Switching(SwitchAction action)
    {
        var device = action.Device;
        if (switchedAtMs.TryGetValue(device.Id, out var lastMs) && NowMs - lastMs < 1000 * (action.IsOn ? device.MinOffSeconds : device.MinOnSeconds))
        {
            Throw(Promise.KeepsMinimumTimes, $"{device.Id} switched again after only {NowMs - lastMs} ms");
        }

        switchedAtMs[device.Id] = NowMs;
        if (action.Cause == SwitchCause.Commit)
        {
            CheckCommanded(action);
        }
        else if (action.Cause == SwitchCause.Fallback)
        {
            CheckFallback(action);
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
        var allowedMs = timing.LeaseMs + timing.StaggerMs + (1000 * FaultScenario.LongestMinimumSeconds) + (3 * MeshTiming.TickMs);
        if (!isUnderCommand || NowMs - Math.Max(heardAtMs, undisturbedSinceMs) <= allowedMs)
        {
            return;
        }

        isUnderCommand = false;
        foreach (var device in agent.Devices.Where(device => device.Fallback != Fallback.Hold && !overrides.ContainsKey(device.Id)))
        {
            if (agent.Relays[device.Id] != (device.Fallback == Fallback.On))
            {
                Throw(Promise.FallsBack, $"{device.Id} has not fallen back {NowMs - heardAtMs} ms after the dispatcher was last heard");
            }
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
        if (!mesh.Dispatcher.History.TryGetValue(commit.DispatchId, out var entry))
        {
            Throw(Promise.KeepsHistory, $"{action.Device.Id} switched for {commit.DispatchId}, which is not in the history");
        }

        var decided = entry.Result.Hosts.Single(host => host.Name == agent.Name);
        if (!switchedIn.Add((action.Device.Id, commit.Run)) || decided.On[decided.Devices.Index().First(pair => pair.Item.Id == action.Device.Id).Index] != action.IsOn)
        {
            Throw(Promise.SwitchesOnlyOnCommit, $"{action.Device.Id} switched twice for {commit.DispatchId}, or against its decision");
        }
    }

    private void CheckFallback(SwitchAction action)
    {
        var endedAtMs = Math.Min(releasedAtMs ?? long.MaxValue, applied.Count > 0 ? heardAtMs + timing.LeaseMs : long.MaxValue);
        if (action.Device.Fallback != (action.IsOn ? Fallback.On : Fallback.Off) || NowMs - Lease.DelayMs(action.Device.Id, timing) < endedAtMs)
        {
            Throw(Promise.FallsBack, $"{action.Device.Id} fell back before its time, or to the wrong state");
        }
    }
}
