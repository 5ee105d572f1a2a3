using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using NNNMesh.Core.Steps;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>What circuits add to the orders and reports of a run.</summary>
internal static class MeshCircuitRunMapping
{
    private const string TreeField = "begin_run.circuits.tree";

    public static Wire.RunCircuits ToWire(this RunCircuits run) => new()
    {
        Agent = run.Agent,
        NodeCount = run.NodeCount,
        Nodes = { run.Nodes },
        Prices = { run.Prices },
        SharedCircuits = { run.Shared.Select(shared => shared.Circuit) },
        SharedOpen = { run.Shared.Select(shared => shared.Open) },
        Tree = run.Tree is { } tree ? new() { Parents = { tree.Parents }, Limits = tree.Limits.ToWire() } : null,
    };

    /// <exception cref="InputException">The root has no tree that a search could walk.</exception>
    public static RunCircuits ToCore(this Wire.RunCircuits wire, bool isRoot)
    {
        var shared = MeshColumns.Rows(
            "begin_run.circuits",
            [wire.SharedCircuits.Count, wire.SharedOpen.Count],
            i => new OpenCircuit(wire.SharedCircuits[i], wire.SharedOpen[i]));
        return new RunCircuits(wire.Agent, wire.NodeCount, [.. wire.Nodes], [.. wire.Prices], shared)
        {
            Tree = isRoot ? ToCore(wire.Tree ?? new(), wire.NodeCount) : null,
        };
    }

    public static Wire.OfferPicks? ToWire(this IReadOnlyList<OfferPick> picks) => picks.Count == 0 ? null : new()
    {
        Agents = { picks.Select(pick => pick.Agent) },
        Offers = { picks.Select(pick => pick.Offer) },
        Changes = { picks.Select(pick => pick.Change) },
    };

    public static OfferPick[] ToCore(this Wire.OfferPicks? wire) => wire is null ? [] : MeshColumns.Rows(
        "picks",
        [wire.Agents.Count, wire.Offers.Count, wire.Changes.Count],
        i => new OfferPick(wire.Agents[i], wire.Offers[i], wire.Changes[i]));

    public static Wire.CircuitFindings ToWire(this CircuitFindings findings) => new()
    {
        Prices = { findings.Prices },
        MarginalCount = findings.MarginalCount,
        HasChoice = findings.HasChoice,
        PriceBound = findings.PriceBound,
        Complete = findings.IsComplete,
        Picks = findings.Picks.ToWire(),
    };

    public static CircuitFindings ToCore(this Wire.CircuitFindings wire) =>
        new([.. wire.Prices], wire.MarginalCount, wire.HasChoice)
        {
            PriceBound = wire.PriceBound,
            IsComplete = wire.Complete,
            Picks = wire.Picks.ToCore(),
        };

    public static Wire.CircuitWorths? ToWire(this IReadOnlyList<CircuitWorth> worths) => worths.Count == 0 ? null : new()
    {
        Circuits = { worths.Select(worth => worth.Circuit) },
        WorthPerKw = { worths.Select(worth => worth.WorthPerKw) },
    };

    public static CircuitWorth[] ToCore(this Wire.CircuitWorths? wire) => wire is null ? [] : MeshColumns.Rows(
        "proposal.worths",
        [wire.Circuits.Count, wire.WorthPerKw.Count],
        i => new CircuitWorth(wire.Circuits[i], wire.WorthPerKw[i]));

    private static LimitTree ToCore(Wire.LimitTree wire, int nodeCount)
    {
        int[] parents = [.. wire.Parents];
        var limits = MeshColumns.Rows(TreeField, [nodeCount, parents.Length, wire.Limits.Length()], k => wire.Limits.At(k));
        return IsDepthFirst(parents) && limits.All(limit => limit.IsSound)
            ? new LimitTree(openCount: 1, parents, limits)
            : throw new InputException("The limits of a run must be finite, and make one tree, depth first.", TreeField);
    }

    /// <summary>Each node's parent is the node before it, or above that one. No node is climbed past twice.</summary>
    private static bool IsDepthFirst(int[] parents)
    {
        if (parents is not [CircuitTree.None, ..])
        {
            return false;
        }

        for (var node = 1; node < parents.Length; node++)
        {
            var above = node - 1;
            while (above > 0 && above != parents[node])
            {
                above = parents[above];
            }

            if (above != parents[node])
            {
                return false;
            }
        }

        return true;
    }
}
