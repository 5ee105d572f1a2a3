using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Simulation.Relays;

/// <summary>
/// Stands in for one agent's driver and broker, with a <see cref="ModelRelay"/> for each device.
/// The relays outlive the agent's crashes. Each answer takes until the next <see cref="Advance"/>.
/// </summary>
internal sealed class ModelDriver : IRelayOutput
{
    private readonly RelayTraits traits;
    private readonly OrderedDictionary<string, ModelRelay> relays = [];
    private readonly HashSet<string> asked = [];
    private AgentNode? connected;

    public ModelDriver(IEnumerable<Device> devices, RelayTroubles troubles, RelayTiming timing, ulong seed)
    {
        traits = new RelayTraits(timing) { HasTimer = true };
        foreach (var device in devices)
        {
            relays[device.Id] = new ModelRelay(device.PowerKw, troubles, SeededRandom.Hash(seed, device.Id), device.IsOn);
        }
    }

    public IReadOnlyDictionary<string, ModelRelay> Relays => relays;

    /// <summary>The power that really flows.</summary>
    public double DrawKw => relays.Values.Sum(relay => relay.DrawKw);

    /// <summary>Without meters the agent has only the listed powers to go by.</summary>
    public bool HasMeters { get; init; } = true;

    /// <summary>Sees each request, and says whether it goes on to its relay.</summary>
    public Func<Device, RelayRequest, bool>? Passes { get; init; }

    /// <summary>Lets time pass for every relay, and tells the agent what they say.</summary>
    /// <param name="node">Null while the agent is down.</param>
    public void Advance(AgentNode? node, AgentTime now)
    {
        var isNew = node != connected;
        connected = node;
        foreach (var (id, relay) in relays)
        {
            var events = relay.AdvanceTo(now.NetworkMs);
            if (asked.Remove(id))
            {
                events |= ModelEvents.State | ModelEvents.Measured;
            }

            if (isNew)
            {
                node?.HearRelay(id, new RelayNews(IsOnline: relay.HasMains) { IsReachable = true }, now);
            }

            if (events != ModelEvents.None && node is not null)
            {
                Tell(node, id, events, now);
            }
        }
    }

    public RelayTraits? TraitsOf(Device device) => relays.ContainsKey(device.Id) ? traits : null;

    public void Send(Device device, RelayRequest request)
    {
        if (Passes?.Invoke(device, request) == false)
        {
            return;
        }

        var relay = relays[device.Id];
        switch (request.Action)
        {
            case RelayAction.Ask:
                asked.Add(device.Id);
                break;
            case RelayAction.SetTimer:
                relay.SetTimer(request.TimerSeconds ?? 0);
                break;
            default:
                relay.Command(request.Action == RelayAction.SwitchOn, request.TimerSeconds);
                break;
        }
    }

    // A simulation has no log: the same facts are in the agent's flags.
    void IRelayOutput.FaultChanged(Device device, RelayFault before, RelayFault? fault, string? advice)
    {
    }

    void IRelayOutput.StateChanged(Device device, bool isOn, RelayChange change)
    {
    }

    void IRelayOutput.PowerDiffers(Device device, double drawKw)
    {
    }

    private void Tell(AgentNode node, string id, ModelEvents events, AgentTime now)
    {
        var relay = relays[id];
        if ((events & (ModelEvents.WentDown | ModelEvents.Booted)) != 0)
        {
            node.HearRelay(id, new RelayNews(IsOnline: relay.HasMains), now);
        }

        if (relay.CanTalk)
        {
            bool? isOn = events.HasFlag(ModelEvents.State) ? relay.IsOn : null;
            double? powerKw = events.HasFlag(ModelEvents.Measured) && HasMeters ? relay.ReadMeterKw() : null;
            node.HearRelay(id, new RelayNews(isOn, powerKw) { IsTripped = relay.IsTripped }, now);
        }
    }
}
