using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.State;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Agent.Running;

/// <summary>Carries out what the state machine asks for.</summary>
internal sealed class AgentOutput(
    AgentOptions options, DispatcherConnection dispatcher, PeerLinks links, RelayDrivers relays, DispatchSpan span, StateFile state, AmendedFleet fleet, Func<AgentTime> clock, ILogger logger)
    : IAgentOutput
{
    public AgentNode? Node { get; set; }

    public void Send(Report report)
    {
        span.Note(report);
        dispatcher.Send(report);
    }

    public int Send(string peer, NeighbourMessage message) => links.Send(peer, message);

    public void SetPeers(IReadOnlyList<Peer> peers) => links.SetPeers(peers);

    public void Reconnect() => dispatcher.Drop();

    public void Save() => state.Write(() => StoredState.Of(Node!.Memory(), fleet.Amendments));

    public void Switch(IReadOnlyList<SwitchAction> actions)
    {
        var now = clock();
        relays.Switch(actions, now);
        AgentMetrics.Switches.Add(actions.Count);
        options.OnSwitch?.Invoke(now.DeviceMs, actions);
        if (logger.IsEnabled(LogLevel.Debug))
        {
            foreach (var action in actions)
            {
                logger.Switched(action.Device.Id, action.IsOn ? "on" : "off", action.Cause);
            }
        }
    }
}
