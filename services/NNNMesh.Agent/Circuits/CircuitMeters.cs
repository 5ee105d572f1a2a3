using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Circuits;

/// <summary>Hands the readings of the circuits' meters to the state machine. Only the loop uses it.</summary>
internal sealed class CircuitMeters(AgentOptions options, Mailbox mailbox, ILogger logger) : IBrokerListener
{
    private readonly Subscription subscription = new(options.Broker, mailbox, logger);
    private readonly HashSet<string> namedUnreadable = [];
    private Dictionary<string, string[]> circuitsByTopic = [];

    /// <summary>Throws unless every meter can be heard. A dry run needs no broker.</summary>
    public static void Check(CircuitTree circuits, AgentOptions options)
    {
        foreach (var circuit in Metered(circuits))
        {
            if (Subscription.Fault(circuit.Meter!, options) is { } fault)
            {
                var place = circuit.Line > 0 ? $", on line {circuit.Line} of the circuits file," : "";
                throw new InputException($"The meter of the circuit {SafeText.Quote(circuit.Id)}{place} {fault}.", "meter");
            }
        }
    }

    /// <summary>Listens to these circuits' meters, and to no others.</summary>
    public void Attach(CircuitTree circuits)
    {
        var before = circuitsByTopic.Keys.ToHashSet();
        circuitsByTopic = Metered(circuits)
            .GroupBy(circuit => circuit.Meter!, circuit => circuit.Id)
            .ToDictionary(ids => ids.Key, ids => ids.ToArray());
        if (before.SetEquals(circuitsByTopic.Keys))
        {
            return;
        }

        namedUnreadable.Clear();
        subscription.Listen([.. circuitsByTopic.Keys], this);
    }

    public Task StopAsync() => subscription.StopAsync();

    void IBrokerListener.SetConnected(bool connected, AgentNode node, AgentTime now)
    {
        // A reading holds for its time, whatever becomes of the connection.
    }

    void IBrokerListener.Hear(string topic, Payload payload, bool retained, AgentNode node, AgentTime now)
    {
        // A retained reading may be of any age.
        if (retained || !circuitsByTopic.TryGetValue(topic, out var circuitIds))
        {
            return;
        }

        if (MeterFormat.Watts.ReadKw(payload) is { } baseKw)
        {
            Array.ForEach(circuitIds, id => node.HearMeter(id, baseKw, now));
        }
        else if (namedUnreadable.Add(topic))
        {
            logger.MeterUnreadable(topic);
        }
    }

    private static IEnumerable<Circuit> Metered(CircuitTree circuits) =>
        circuits.Metered.Select(number => circuits[number]);
}
