using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Circuits;

/// <summary>Gives each part of a fleet the circuits that its agent must know, and no others.</summary>
internal static class CircuitSplit
{
    /// <summary>
    /// A part gets the circuits above its devices. A branch with no devices still has a base load, so it goes to the first
    /// part on the circuit that feeds it; or to all of them if it has a meter, which each must then watch.
    /// </summary>
    public static IReadOnlyList<FleetPart> Deal(IReadOnlyList<FleetPart> parts, CircuitTree tree)
    {
        var holders = new List<int>?[tree.Count];
        foreach (var (place, part) in parts.Index())
        {
            foreach (var number in tree.NumbersOf(part.Devices))
            {
                for (var k = number; k != CircuitTree.None && holders[k]?[^1] != place; k = tree.ParentOf(k))
                {
                    (holders[k] ??= []).Add(place);
                }
            }
        }

        var hasMeter = MetersAtOrBelow(tree);
        var circuits = parts.Select(_ => new List<Circuit>()).ToArray();
        for (var k = 0; k < tree.Count; k++)
        {
            var above = tree.ParentOf(k) == CircuitTree.None ? [0] : holders[tree.ParentOf(k)]!;
            holders[k] ??= hasMeter[k] ? above : above[..1];
            holders[k]!.ForEach(place => circuits[place].Add(tree[k]));
        }

        return [.. parts.Select((part, place) => part with { Circuits = CircuitTree.Of(circuits[place]) })];
    }

    public static bool[] MetersAtOrBelow(CircuitTree tree)
    {
        var hasMeter = new bool[tree.Count];
        for (var k = tree.Count - 1; k >= 0; k--)
        {
            hasMeter[k] |= tree[k].Meter is not null;
            if (hasMeter[k] && tree.ParentOf(k) != CircuitTree.None)
            {
                hasMeter[tree.ParentOf(k)] = true;
            }
        }

        return hasMeter;
    }
}
