using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>
/// Works out each relay's wanted state from the orders that reached its agent, and compares it with the relay itself.
/// A fault excuses a relay only if the relay really has it.
/// </summary>
internal sealed class RelayChecker(SimulatedMesh mesh) : IMeshObserver
{
    private readonly Dictionary<string, bool?> ordered = [];
    private readonly Dictionary<string, DeviceMode> overrides = [];
    private readonly HashSet<string> fallenBack = [];
    private readonly Dictionary<string, long> obeyedAtMs = [];
    private readonly Dictionary<string, long> unforeseenUntilMs = [];
    private readonly Dictionary<SimulatedAgent, string> appliedIds = [];

    public object? Sending(StreamEnd from, object message) => message;

    public void Delivering(StreamEnd at, object message)
    {
        if (message is OverrideOrder forced)
        {
            // A timed one will be over, and leaves no earlier one behind.
            var device = ((SimulatedAgent)at.Owner).Devices.First(device => device.Id == forced.DeviceId);
            overrides[device.Id] = forced.DurationMs is null ? forced.Mode : device.Mode;
        }
        else if (message is ReleaseOrder)
        {
            foreach (var device in ((SimulatedAgent)at.Owner).Devices)
            {
                ordered[device.Id] = device.Fallback == Fallback.Hold ? null : device.Fallback == Fallback.On;
                fallenBack.Add(device.Id);
            }
        }
    }

    public void Saved(SimulatedAgent agent, AgentMemory memory)
    {
        if (memory.LastDispatchId == appliedIds.GetValueOrDefault(agent, ""))
        {
            return;
        }

        appliedIds[agent] = memory.LastDispatchId;
        var share = mesh.Dispatcher.Disk.Find(memory.LastDispatchId)!.Result!.Shares.Single(share => share.Agent == agent.Name);
        foreach (var (index, id) in share.Ids.Index())
        {
            ordered[id] = share.IsOn(index);
            fallenBack.Remove(id);
        }
    }

    /// <summary>A commit gives way to what an agent finds when it starts. A mode or a fallback does not.</summary>
    public void Crashed(Process process)
    {
        foreach (var device in ((SimulatedAgent)process).Devices.Where(device => ordered.ContainsKey(device.Id)))
        {
            ordered[device.Id] = fallenBack.Contains(device.Id) ? ordered[device.Id] : null;
        }
    }

    /// <summary>A state that the relay took on a command is not ended early by another command.</summary>
    public void Moved(Device device, ModelRelay relay)
    {
        var nowMs = mesh.Scheduler.NowMs;
        var leastMs = 1000 * (relay.IsOn ? device.MinOffSeconds : device.MinOnSeconds);
        var isProtection = !relay.IsOn && (relay.HasTripped || relay.IsWelded);
        if (obeyedAtMs.Remove(device.Id, out var lastMs) && relay.IsObeying && !isProtection && nowMs - lastMs < leastMs)
        {
            Throw(Promise.KeepsMinimumTimes, $"the relay of {device.Id} was switched again after only {nowMs - lastMs} ms");
        }

        // After a change of its own, a repeat that was already on its way can switch it unforeseen.
        if (!relay.IsObeying)
        {
            unforeseenUntilMs[device.Id] = nowMs + relay.Troubles.MostLateMs + relay.Troubles.ClosingMs + MeshTiming.TickMs;
        }
        else if (nowMs > unforeseenUntilMs.GetValueOrDefault(device.Id))
        {
            obeyedAtMs[device.Id] = nowMs;
        }
    }

    public void CheckSettled()
    {
        foreach (var view in mesh.Dispatcher.Coordinator!.View(mesh.Scheduler.NowMs).Agents)
        {
            var agent = mesh.Agent(view.Name);
            foreach (var (device, flags) in agent.Devices.Zip(view.Status.Flags))
            {
                if (FindLack(device, agent.Driver!.Relays[device.Id], flags) is { } lack)
                {
                    Throw(Promise.Converges, $"the relay of {device.Id} {lack}; it is reported as {flags}");
                }
            }

            CheckRange(agent, view.Range);
        }
    }

    private static void CheckRange(SimulatedAgent agent, PowerRange range)
    {
        // What a relay does while nobody can hear it is beyond any range.
        var isHeard = agent.Driver!.Relays.Values.All(relay => !relay.IsDeaf || !relay.IsWelded);
        var powerKw = agent.TruePowerKw;
        if (isHeard && (powerKw < range.MinKw - 1e-9 || powerKw > range.MaxKw + 1e-9))
        {
            Throw(Promise.TellsTruePower, $"the relays of {agent.Name} draw {powerKw} kW, outside {range}");
        }
    }

    private string? FindLack(Device device, ModelRelay relay, DeviceFlags flags)
    {
        var fault = flags.Fault();
        if (!relay.CanTalk)
        {
            return flags.HasAny(DeviceFlags.RelayOffline) ? null : "cannot be reached, and is not named";
        }

        var hasFault = fault switch
        {
            RelayFault.None => true,
            RelayFault.Unconfirmed => relay.IsJammed,
            RelayFault.Tripped => relay.HasTripped,
            RelayFault.Welded => relay.IsWelded,
            _ => false,
        };
        var conducts = relay.IsOn || relay.IsWelded;
        return !hasFault ? "is named for a fault that it does not have"
            : fault == RelayFault.Tripped && relay.IsOn && !relay.IsJammed ? "has tripped, and is closed again"
            : fault != RelayFault.None ? null
            : conducts != flags.HasAny(DeviceFlags.On) ? "is not in the state that is reported"
            : conducts == !Wanted(device) ? $"should be {(conducts ? "off" : "on")}, and is not named"
            : null;
    }

    /// <summary>Null when no rule minds. A mode binds only from the first order on.</summary>
    private bool? Wanted(Device device)
    {
        var mode = overrides.GetValueOrDefault(device.Id, device.Mode);
        var hasOrder = ordered.ContainsKey(device.Id) || overrides.ContainsKey(device.Id);
        return mode != DeviceMode.Auto && hasOrder ? mode == DeviceMode.On : ordered.GetValueOrDefault(device.Id);
    }
}
