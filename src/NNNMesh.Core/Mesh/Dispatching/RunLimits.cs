using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// The circuits of one run: what the shared ones leave for the agents that take part, and what the answer does with all.
/// </summary>
internal sealed class RunLimits
{
    private readonly CircuitMap map;
    private readonly Layout layout;
    private readonly Reduction reduction;
    private readonly KwRange[] bases;
    private readonly Dictionary<string, RunCircuits> parts = [];

    /// <summary>What the devices directly on each circuit are to draw, as far as agents have proposed.</summary>
    private readonly KwRange[] loads;
    private readonly List<CircuitWorth> ownWorths = [];

    /// <param name="lastPrices">Those that the last run ended with, if this one is warm.</param>
    public RunLimits(CircuitMap map, Allowances allowances, Layout layout, double[]? lastPrices)
    {
        this.map = map;
        this.layout = layout;
        bases = allowances.Bases();
        loads = new KwRange[map.Circuits.Count];
        var byPresence = allowances.Sharers().ToLookup(sharer => layout.Places.ContainsKey(sharer.Agent.Name));
        reduction = new Reduction(map.Shared, SharedRooms([.. byPresence[false]]), OwnReach(byPresence[true]));
        StartPrices = lastPrices?.Length == reduction.Tree.Count ? lastPrices : new double[reduction.Tree.Count];
        foreach (var (number, agent) in layout.Places.Keys.Index())
        {
            parts[agent] = PartOf(number, agent);
        }

        foreach (var absent in byPresence[false])
        {
            AddLoads(absent.Agent, on: null);
        }
    }

    public double[] StartPrices { get; }

    public string? Fault => reduction.Tree.Count > RunCircuits.MaxNodes
        ? $"More than {RunCircuits.MaxNodes} circuits that can bind are shared between agents. Keep each house on one agent."
        : null;

    public RunCircuits this[string agent] => parts[agent];

    /// <summary>Gives an agent the prices of its own nodes.</summary>
    public CircuitStep StepFor(string agent, CircuitStep step) =>
        step with { Prices = Array.ConvertAll(parts[agent].Nodes, node => step.Prices[node]) };

    public void AddProposed(KnownAgent agent, bool[] on, IReadOnlyList<CircuitWorth> worths)
    {
        AddLoads(agent, on);
        var numbers = map[agent.Name]?.NumberOf ?? [];
        ownWorths.AddRange(worths
            .Where(worth => (uint)worth.Circuit < numbers.Length && double.IsFinite(worth.WorthPerKw))
            .Select(worth => worth with { Circuit = numbers[worth.Circuit] }));
    }

    /// <summary>Call it once, when every agent has proposed.</summary>
    public IReadOnlyList<CircuitUse> Uses(double[] nodePrices)
    {
        var worths = new double[map.Circuits.Count];
        foreach (var (k, worth) in map.WholeOfShared.Zip(reduction.WorthsAt(nodePrices)))
        {
            worths[k] = worth;
        }

        ownWorths.ForEach(worth => worths[worth.Circuit] = worth.WorthPerKw);
        map.Circuits.SumUp(loads);
        return [.. CircuitUse.ListOf(map.Circuits, bases, loads, worths).Take(CircuitWorth.MaxCount)];
    }

    private KwRange[] SharedRooms(List<Sharer> absent)
    {
        var rooms = map.Shared.Rooms(AllowancePlan.WithHeldBases(map.OfShared(bases), map, absent));
        for (var k = 0; k < rooms.Length; k++)
        {
            rooms[k] = rooms[k].Widened(map.Shared.ToleranceKw(k, rooms[k]));
        }

        foreach (var sharer in absent)
        {
            foreach (var (shared, k) in sharer.Numbers.Index())
            {
                rooms[k] -= sharer.HeldKw(shared);
            }
        }

        return rooms;
    }

    /// <summary>What the devices can draw whose lowest shared circuit each one is.</summary>
    private KwRange[] OwnReach(IEnumerable<Sharer> present)
    {
        var reach = new KwRange[map.Shared.Count];
        foreach (var sharer in present)
        {
            foreach (var (shared, k) in sharer.Numbers.Index())
            {
                reach[k] += sharer.Demand.OwnFullKw[shared];
            }
        }

        return reach;
    }

    private RunCircuits PartOf(int number, string agent)
    {
        var mapped = map[agent];
        var sharedNodes = Array.ConvertAll(mapped?.SharedNumbers ?? [], k => reduction.NodeOf[k]);
        int[] nodes = [.. sharedNodes.Append(0).Distinct().Order()];
        var shared = sharedNodes.Select((node, place) =>
            new OpenCircuit(mapped!.Wiring.Circuits.Find(mapped.Shared[place].Id)!.Value, Array.BinarySearch(nodes, node)));
        var prices = Array.ConvertAll(nodes, node => StartPrices[node]);
        return new RunCircuits(number, reduction.Tree.Count, nodes, prices, [.. shared])
        {
            Tree = agent == layout.Root ? reduction.Tree : null,
        };
    }

    /// <param name="on">Null leaves each device as it was last reported.</param>
    private void AddLoads(KnownAgent agent, bool[]? on)
    {
        var mapped = map[agent.Name];
        for (var i = 0; i < agent.Devices.Length && mapped is not null; i++)
        {
            if (mapped.CircuitOf(i) is var circuit and not CircuitTree.None)
            {
                var draw = agent.DrawOf(i);
                loads[circuit] += draw.Believed(on?[i] ?? draw.IsOn);
            }
        }
    }
}
