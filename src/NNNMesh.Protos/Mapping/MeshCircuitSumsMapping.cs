using Google.Protobuf.Collections;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Steps;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>What circuits add to a sweep.</summary>
/// <remarks>Reading never throws: columns that do not fit become sums without nodes, which the agent rejects.</remarks>
internal static class MeshCircuitSumsMapping
{
    public static Wire.CircuitSums ToWire(this CircuitSums sums) => new()
    {
        Nodes = ToWire(sums.Nodes),
        Resting = sums.Resting.ToWire(),
        ChoiceFits = sums.ChoiceFits,
        Offers = ToWire(sums.Offers),
        LeftOut = sums.LeftOut,
        Doubt = sums.Doubt,
        Rounding = sums.Rounding,
    };

    public static CircuitSums ToCore(this Wire.CircuitSums wire) => Fits(wire.Nodes) && Fits(wire.Offers)
        ? new(ToCore(wire.Nodes), wire.Resting.ToCore(), wire.ChoiceFits)
        {
            Offers = ToCore(wire.Offers),
            LeftOut = wire.LeftOut,
            Doubt = wire.Doubt,
            Rounding = wire.Rounding,
        }
        : new([], default, ChoiceFits: false);

    private static Wire.NodeSums ToWire(IReadOnlyList<NodeSums> nodes)
    {
        var steps = nodes.SelectMany(node => node.Curve).ToList();
        return new()
        {
            Nodes = { nodes.Select(node => node.Node) },
            Prices = { nodes.Select(node => node.Price) },
            Fixed = nodes.Select(node => node.FixedKw).ToWire(),
            Reach = nodes.Select(node => node.ReachKw).ToWire(),
            FloorKw = { nodes.Select(node => node.FloorKw) },
            ChoiceKw = { nodes.Select(node => node.ChoiceKw) },
            RestingKw = { nodes.Select(node => node.RestingKw) },
            CurveLengths = { nodes.Select(node => node.Curve.Length) },
            Steps = new()
            {
                Prices = { steps.Select(step => step.Price) },
                SizesKw = { steps.Select(step => step.SizeKw) },
                Counts = { steps.Select(step => step.Count) },
            },
        };
    }

    private static bool Fits(Wire.NodeSums? wire) =>
        wire?.Steps is { } steps
        && MeshColumns.AreAlike(wire.Nodes.Count, wire.Prices.Count, wire.Fixed.Length(), wire.Reach.Length())
        && MeshColumns.AreAlike(wire.Nodes.Count, wire.FloorKw.Count, wire.ChoiceKw.Count, wire.RestingKw.Count)
        && wire.Nodes.Count == wire.CurveLengths.Count
        && MeshColumns.AreAlike(steps.Prices.Count, steps.SizesKw.Count, steps.Counts.Count)
        && AddUpTo(wire.CurveLengths, steps.Prices.Count);

    private static NodeSums[] ToCore(Wire.NodeSums wire)
    {
        var steps = wire.Steps;
        var curves = Cut(wire.CurveLengths, i => new SupplyStep(steps.Prices[i], steps.SizesKw[i], steps.Counts[i]));
        return MeshColumns.Rows(0, curves.Length, k => new NodeSums(
            wire.Nodes[k],
            wire.Prices[k],
            wire.Fixed.At(k),
            wire.Reach.At(k),
            wire.FloorKw[k],
            curves[k],
            wire.ChoiceKw[k],
            wire.RestingKw[k]));
    }

    private static Wire.Offers ToWire(IReadOnlyList<AgentOffer> offers)
    {
        var changes = offers.SelectMany(offer => offer.Changes).ToList();
        return new()
        {
            Nodes = { offers.Select(offer => offer.Node) },
            Agents = { offers.Select(offer => offer.Agent) },
            Numbers = { offers.Select(offer => offer.Number) },
            Lengths = { offers.Select(offer => offer.Changes.Length) },
            Turns = { offers.Any(offer => offer.Turn != 0) ? offers.Select(offer => offer.Turn) : [] },
            Changes = new()
            {
                PowerKw = { changes.Select(change => change.PowerKw) },
                Excess = { changes.Select(change => change.Excess) },
            },
        };
    }

    private static bool Fits(Wire.Offers? wire) =>
        wire?.Changes is { } changes
        && MeshColumns.AreAlike(wire.Nodes.Count, wire.Agents.Count, wire.Numbers.Count, wire.Lengths.Count)
        && (wire.Turns.Count == 0 || wire.Turns.Count == wire.Nodes.Count)
        && changes.PowerKw.Count == changes.Excess.Count
        && AddUpTo(wire.Lengths, changes.PowerKw.Count);

    private static AgentOffer[] ToCore(Wire.Offers wire)
    {
        var changes = Cut(wire.Lengths, i => new OfferedChange(wire.Changes.PowerKw[i], wire.Changes.Excess[i]));
        return MeshColumns.Rows(0, changes.Length, k => new AgentOffer(wire.Nodes[k], wire.Agents[k], wire.Numbers[k], changes[k])
        {
            Turn = wire.Turns.Count == 0 ? 0 : wire.Turns[k],
        });
    }

    private static bool AddUpTo(RepeatedField<int> lengths, int total) =>
        lengths.All(length => length >= 0) && lengths.Sum(length => (long)length) == total;

    /// <summary>Cuts rows that follow each other into lists of these lengths.</summary>
    private static T[][] Cut<T>(RepeatedField<int> lengths, Func<int, T> rowAt)
    {
        var lists = new T[lengths.Count][];
        var first = 0;
        for (var k = 0; k < lists.Length; k++)
        {
            lists[k] = MeshColumns.Rows(first, lengths[k], rowAt);
            first += lengths[k];
        }

        return lists;
    }
}
