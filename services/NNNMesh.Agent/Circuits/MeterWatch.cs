using Microsoft.Extensions.Logging;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Agents;

namespace NNNMesh.Agent.Circuits;

/// <summary>Says when a circuit's meter goes stale, and when it is back. Only the loop uses it.</summary>
internal sealed class MeterWatch(AgentOptions options, ILogger logger)
{
    /// <summary>A meter that has yet to speak is not called stale for this long.</summary>
    private const long FirstReadingPatienceMs = 10_000;

    private readonly HashSet<string> stale = [];
    private CircuitTree circuits = CircuitTree.Empty;
    private IReadOnlyList<BaseReading>? seen;
    private long patientUntilMs;

    /// <summary>Since the agent started, every meter has spoken or has had its time to.</summary>
    public bool AreRead { get; private set; }

    public void Look(AgentNode node, AgentTime now)
    {
        if (node.Circuits != circuits)
        {
            Follow(node.Circuits, now);
        }

        var readings = node.Readings;
        if (ReferenceEquals(readings, seen) || (now.NetworkMs < patientUntilMs && readings.Count < circuits.Metered.Count))
        {
            return;
        }

        AreRead = true;
        patientUntilMs = 0;
        seen = readings;
        var staleBefore = stale.Count;
        var fresh = readings.Select(reading => reading.Circuit).ToHashSet();
        foreach (var number in circuits.Metered)
        {
            var circuit = circuits[number];
            if (!fresh.Contains(number) && stale.Add(circuit.Id))
            {
                logger.MeterStale(circuit.Meter!, circuit.Id, circuit.BaseKw);
            }
            else if (fresh.Contains(number) && stale.Remove(circuit.Id))
            {
                logger.MeterBack(circuit.Meter!, circuit.Id);
            }
        }

        AgentMetrics.StaleMeters.Add(stale.Count - staleBefore);
    }

    private static HashSet<(string Id, string? Meter)> MetersOf(CircuitTree tree) =>
        [.. tree.Metered.Select(number => (tree[number].Id, tree[number].Meter))];

    private void Follow(CircuitTree edited, AgentTime now)
    {
        var hasNewMeters = !MetersOf(edited).IsSubsetOf(MetersOf(circuits));
        if (hasNewMeters && options.Broker is not null)
        {
            patientUntilMs = now.NetworkMs + Math.Min(options.MeterTimeoutMs, FirstReadingPatienceMs);
        }

        circuits = edited;
        seen = null;
        var goneCount = stale.RemoveWhere(id => edited.Find(id) is not { } number || edited[number].Meter is null);
        AgentMetrics.StaleMeters.Add(-goneCount);
    }
}
