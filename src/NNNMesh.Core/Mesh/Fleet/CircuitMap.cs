using System.Globalization;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>One agent's place among the whole fleet's circuits.</summary>
/// <param name="NumberOf">For each of its own circuits, the number in the whole.</param>
/// <param name="Shared">The shared circuits that it has devices in or below.</param>
/// <param name="SharedNumbers">Their numbers among all the shared ones.</param>
/// <param name="SharedOfDevice">
/// For each device, the place in <paramref name="Shared"/> of the lowest that it is on, or none.
/// </param>
internal sealed record MappedAgent(Wiring Wiring, int[] NumberOf, CircuitTree Shared, int[] SharedNumbers, int[] SharedOfDevice)
{
    /// <summary>A device's circuit in the whole, or none.</summary>
    public int CircuitOf(int device) =>
        Wiring.CircuitOf(device) is var own and not CircuitTree.None ? NumberOf[own] : CircuitTree.None;
}

/// <summary>All agents' circuits as one tree. It never changes, so any thread may read it.</summary>
/// <remarks>
/// A circuit is an agent's own when only that agent has devices in or below it, and knows every circuit below it. Any other
/// with a device is shared, and so are all above it. Connected agents must agree; a missing one only adds what they lack.
/// </remarks>
internal sealed class CircuitMap
{
    private const int None = CircuitTree.None;

    private readonly Dictionary<string, MappedAgent> agents = [];
    private readonly bool[] isShared;

    private CircuitMap(CircuitTree circuits, string? fault)
    {
        Circuits = circuits;
        Fault = fault;
        isShared = new bool[circuits.Count];
        AgentCounts = new int[circuits.Count];
    }

    public static CircuitMap Empty { get; } = new(CircuitTree.Empty, fault: null);

    public CircuitTree Circuits { get; }

    /// <summary>Why nothing may be dispatched, if something is wrong with the agents' circuits.</summary>
    public string? Fault { get; }

    /// <summary>The shared circuits alone, which are mostly few.</summary>
    public CircuitTree Shared { get; private set; } = CircuitTree.Empty;

    /// <summary>For each of those, its number in the whole.</summary>
    public int[] WholeOfShared { get; private set; } = [];

    /// <summary>How many agents have devices in or below each circuit.</summary>
    public int[] AgentCounts { get; }

    /// <summary>Whether there is a meter in or below each shared circuit.</summary>
    public bool[] HasMeter { get; private set; } = [];

    /// <summary>Null for an agent that has no circuits.</summary>
    public MappedAgent? this[string agent] => agents.GetValueOrDefault(agent);

    public static CircuitMap Of(IReadOnlyList<KnownAgent> roster)
    {
        var wired = roster.Where(agent => agent.Wiring.Circuits.Count > 0).OrderBy(agent => agent.Session is null).ToList();
        if (wired.Count == 0)
        {
            return Empty;
        }

        var (circuits, disagreement) = Unite(wired);
        if (CircuitTree.TryOf(circuits, out var fault) is not { } tree)
        {
            return new CircuitMap(CircuitTree.Empty, $"The agents' circuits do not make one tree. {fault!.Cause}");
        }

        var map = new CircuitMap(tree, disagreement);
        map.Place(wired);
        return map;
    }

    /// <summary>
    /// The base load in and below each circuit. Where agents have other readings, it is the range of them. Do not change
    /// it.
    /// </summary>
    /// <param name="statuses">Those of the connected agents. One that has no reading goes by the stated load.</param>
    public KwRange[] Bases(IEnumerable<(string Agent, DeviceStatus Status)> statuses)
    {
        if (Circuits.Metered.Count == 0)
        {
            return Circuits.Bases([]);
        }

        var seen = new Dictionary<int, KwRange>();
        foreach (var (name, status) in statuses)
        {
            var readings = status.Readings.ToLookup(reading => reading.Circuit, reading => reading.BaseKw);
            foreach (var own in this[name]?.Wiring.Circuits.Metered ?? [])
            {
                var number = agents[name].NumberOf[own];
                var baseKw = KwRange.At(readings[own].FirstOrDefault(Circuits[number].BaseKw));
                seen[number] = seen.GetValueOrDefault(number, baseKw).Join(baseKw);
            }
        }

        var bases = new KwRange[Circuits.Count];
        for (var k = 0; k < bases.Length; k++)
        {
            bases[k] = seen.GetValueOrDefault(k, KwRange.At(Circuits[k].BaseKw));
        }

        Circuits.SumUp(bases);
        return bases;
    }

    /// <summary>Of a figure for each circuit, those of the shared ones.</summary>
    public T[] OfShared<T>(T[] ofAll) => Array.ConvertAll(WholeOfShared, k => ofAll[k]);

    private static (List<Circuit> Circuits, string? Disagreement) Unite(List<KnownAgent> wired)
    {
        var first = new Dictionary<string, (Circuit Circuit, string Agent)>(StringComparer.Ordinal);
        var circuits = new List<Circuit>();
        string? disagreement = null;
        foreach (var agent in wired)
        {
            foreach (var circuit in agent.Wiring.Circuits.Circuits)
            {
                if (first.TryAdd(circuit.Id, (circuit, agent.Name)))
                {
                    circuits.Add(circuit);
                }
                else if (agent.Session is not null)
                {
                    disagreement ??= Disagreement(first[circuit.Id], (circuit, agent.Name));
                }
            }
        }

        return (circuits, disagreement);
    }

    private static string? Disagreement((Circuit Circuit, string Agent) one, (Circuit Circuit, string Agent) other)
    {
        return Compare("parent", circuit => circuit.Parent)
            ?? Compare("max_kw", circuit => circuit.MaxKw)
            ?? Compare("min_kw", circuit => circuit.MinKw)
            ?? Compare("base_kw", circuit => circuit.BaseKw)
            ?? Compare("meter", circuit => circuit.Meter);

        string? Compare<T>(string column, Func<Circuit, T> valueOf) =>
            EqualityComparer<T>.Default.Equals(valueOf(one.Circuit), valueOf(other.Circuit))
                ? null
                : $"Two agents disagree about the circuit '{one.Circuit.Id}': its {column} is {Word(valueOf(one.Circuit), one)}, "
                    + $"but {Word(valueOf(other.Circuit), other)}. Nothing is dispatched until they agree.";

        static string Word(object? value, (Circuit Circuit, string Agent) source)
        {
            var text = value switch
            {
                string name => $"'{name}'",
                double figure => figure.ToString(CultureInfo.InvariantCulture),
                _ => "empty",
            };
            return source.Circuit.Line > 0
                ? $"{text} on line {source.Circuit.Line} of the circuits of '{source.Agent}'"
                : $"{text} for '{source.Agent}'";
        }
    }

    private void Place(List<KnownAgent> wired)
    {
        var numbers = wired.ConvertAll(agent =>
            agent.Wiring.Circuits.Circuits.Select(circuit => Circuits.Find(circuit.Id)!.Value).ToArray());
        var carried = new List<int>[wired.Count];
        var lastCarrier = new int[Circuits.Count];
        Array.Fill(lastCarrier, None);
        foreach (var (place, agent) in wired.Index())
        {
            carried[place] = [];
            foreach (var own in agent.Wiring.CircuitOfDevice.Where(own => own != None))
            {
                for (var k = numbers[place][own]; k != None && lastCarrier[k] != place; k = Circuits.ParentOf(k))
                {
                    lastCarrier[k] = place;
                    AgentCounts[k]++;
                    carried[place].Add(k);
                }
            }
        }

        for (var k = 0; k < Circuits.Count; k++)
        {
            isShared[k] = AgentCounts[k] > 1;
        }

        MarkUnknownBranches(wired, lastCarrier);
        WholeOfShared = [.. Enumerable.Range(0, Circuits.Count).Where(k => isShared[k])];
        Shared = CircuitTree.Of(Array.ConvertAll(WholeOfShared, k => Circuits[k]));
        HasMeter = OfShared(CircuitSplit.MetersAtOrBelow(Circuits));
        foreach (var (place, agent) in wired.Index())
        {
            int[] shared = [.. carried[place].Where(k => isShared[k]).Order()];
            agents[agent.Name] = Mapped(agent.Wiring, numbers[place], shared);
        }
    }

    /// <summary>
    /// An agent cannot keep a limit by itself when there is a base load under it that it has not been told of.
    /// </summary>
    private void MarkUnknownBranches(List<KnownAgent> wired, int[] carrierOf)
    {
        var nearestCarried = new int[Circuits.Count];
        for (var k = 0; k < Circuits.Count; k++)
        {
            var parent = Circuits.ParentOf(k);
            nearestCarried[k] = AgentCounts[k] > 0 ? k : parent == None ? None : nearestCarried[parent];
            var carried = nearestCarried[k];
            if (carried == None || wired[carrierOf[carried]].Wiring.Circuits.Find(Circuits[k].Id) is not null)
            {
                continue;
            }

            for (var above = carried; above != None && !isShared[above]; above = Circuits.ParentOf(above))
            {
                isShared[above] = true;
            }
        }
    }

    private MappedAgent Mapped(Wiring wiring, int[] numbers, int[] shared)
    {
        var tree = CircuitTree.Of(Array.ConvertAll(shared, k => Circuits[k]));
        var lowestShared = new int[numbers.Length];
        for (var own = 0; own < numbers.Length; own++)
        {
            // A missing agent's circuit may have another parent by now, so this follows the whole tree.
            var k = numbers[own];
            var ownParent = wiring.Circuits.ParentOf(own);
            if (!isShared[k] && ownParent != None && numbers[ownParent] == Circuits.ParentOf(k))
            {
                lowestShared[own] = lowestShared[ownParent];
                continue;
            }

            while (k != None && !isShared[k])
            {
                k = Circuits.ParentOf(k);
            }

            lowestShared[own] = k == None ? None : Math.Max(None, Array.BinarySearch(shared, k));
        }

        var ofDevice = shared.Length == 0
            ? []
            : Array.ConvertAll(wiring.CircuitOfDevice, own => own == None ? None : lowestShared[own]);
        var sharedNumbers = Array.ConvertAll(shared, k => Array.BinarySearch(WholeOfShared, k));
        return new MappedAgent(wiring, numbers, tree, sharedNumbers, ofDevice);
    }
}
