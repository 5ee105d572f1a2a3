using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.State;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Agent.Running;

/// <summary>Carries out what the state machine asks for.</summary>
internal sealed class AgentOutput(
    AgentOptions options,
    DispatcherConnection dispatcher,
    PeerLinks links,
    DispatchSpan span,
    StateFile state,
    AmendedFleet fleet,
    AgentClock clock,
    ILogger logger) : IAgentOutput
{
    private readonly StateSaver saver = new(state, clock, fleet);

    public AgentNode? Node { get; set; }

    /// <summary>The time of the event that the node is handling.</summary>
    public AgentTime Now { get; set; }

    public void Send(Report report)
    {
        span.Note(report);
        dispatcher.Send(clock.OffsetMs == 0 ? report : OnSystemClock(report));
    }

    public int Send(string peer, NeighbourMessage message) => links.Send(peer, message);

    public void SetPeers(IReadOnlyList<Peer> peers) => links.SetPeers(peers);

    public void Reconnect() => dispatcher.Drop();

    public void Save() => saver.Save(Node!);

    public void Switch(IReadOnlyList<SwitchAction> actions)
    {
        AgentMetrics.Switches.Add(actions.Count);
        AgentMetrics.HoldSwitches.Add(actions.Count(action => action.Cause == SwitchCause.Hold));
        options.OnSwitch?.Invoke(Now.DeviceMs, actions);
        foreach (var shed in actions.Where(action => action.Cause == SwitchCause.Shed))
        {
            AgentMetrics.ShedDevices.Add(1);
            logger.Shed(shed.Device.Id, shed.Device.Circuit);
        }

        if (logger.IsEnabled(LogLevel.Debug))
        {
            foreach (var action in actions)
            {
                logger.Switched(action.Device.Id, action.IsOn ? "on" : "off", action.Cause);
            }
        }
    }

    private Report OnSystemClock(Report report) => report switch
    {
        Hello hello => hello with { Status = OnSystemClock(hello.Status) },
        StatusReport changed => changed with { Status = OnSystemClock(changed.Status) },
        Acknowledgement done => done with { Status = OnSystemClock(done.Status) },
        SpellReport told => told with { Spells = [.. told.Spells.Select(spell => spell.Shifted(clock.OffsetMs))] },
        _ => report,
    };

    private DeviceStatus OnSystemClock(DeviceStatus status) =>
        status with { OverrideEnds = [.. status.OverrideEnds.Select(end => end with { EndsAtMs = end.EndsAtMs + clock.OffsetMs })] };
}
