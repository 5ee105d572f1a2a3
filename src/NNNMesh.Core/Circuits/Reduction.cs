using NNNMesh.Core.Fast;

namespace NNNMesh.Core.Circuits;

/// <summary>Circuits as a <see cref="LimitTree"/>: one that cannot bind is dropped, and a chain becomes one node.</summary>
internal sealed class Reduction
{
    private const int None = CircuitTree.None;

    private readonly CircuitTree circuits;
    private readonly List<int> parents = [];
    private readonly List<KwRange> limits = [];
    private readonly List<(int Low, int High)> sources = [];

    /// <param name="rooms">What each circuit leaves for the free devices. Limits beyond their reach are moved to it.</param>
    /// <param name="ownReach">What the free devices directly on each circuit can draw. Both arrays are used up.</param>
    /// <param name="openNodeOf">For a circuit whose limits somebody else keeps, its open node; otherwise none.</param>
    public Reduction(CircuitTree circuits, KwRange[] rooms, KwRange[] ownReach, int openCount = 1, int[]? openNodeOf = null)
    {
        this.circuits = circuits;
        NodeOf = new int[circuits.Count];
        parents.Capacity = limits.Capacity = sources.Capacity = openCount + circuits.Count;
        for (var open = 0; open < openCount; open++)
        {
            AddNode(None);
        }

        var branches = Survey(rooms, ownReach);
        var continuesNode = new bool[circuits.Count];
        for (var k = 0; k < circuits.Count; k++)
        {
            var parent = circuits.ParentOf(k);
            NodeOf[k] = parent == None ? 0 : NodeOf[parent];
            if (openNodeOf is not null && openNodeOf[k] != None)
            {
                NodeOf[k] = openNodeOf[k];
                continue;
            }

            // It has all the devices of the node above when nothing branches off on the way down to it.
            continuesNode[k] = parent != None && continuesNode[parent] && branches[parent] == 1;
            if (rooms[k] != KwRange.Unlimited)
            {
                NodeOf[k] = continuesNode[k] ? NodeOf[k] : AddNode(NodeOf[k]);
                continuesNode[k] = true;
                Tighten(NodeOf[k], rooms[k], k);
            }
        }

        Tree = new LimitTree(openCount, [.. parents], [.. limits]);
    }

    public LimitTree Tree { get; }

    /// <summary>The node of the devices directly on each circuit.</summary>
    public int[] NodeOf { get; }

    /// <summary>For each circuit, the price outside it less the price inside: above zero where its upper limit binds.</summary>
    public double[] WorthsAt(ReadOnlySpan<double> nodePrices)
    {
        var worths = new double[circuits.Count];
        for (var node = Tree.OpenCount; node < Tree.Count; node++)
        {
            var worth = nodePrices[parents[node]] - nodePrices[node];
            var source = worth > 0 ? sources[node].High : sources[node].Low;
            if (source != None && Math.Abs(worth) > 2 * TieSplit.WidthAt(nodePrices[node]))
            {
                worths[source] = worth;
            }
        }

        return worths;
    }

    /// <summary>Leaves only the limits that can bind. Returns how many ways devices hang from each circuit.</summary>
    private int[] Survey(KwRange[] rooms, KwRange[] reaches)
    {
        var branches = Array.ConvertAll(reaches, reach => reach == default ? 0 : 1);
        for (var k = circuits.Count - 1; k >= 0; k--)
        {
            var room = rooms[k].Reachable(reaches[k]);
            rooms[k] = new KwRange(
                room.LowKw > reaches[k].LowKw ? room.LowKw : -KwRange.NoLimitKw,
                room.HighKw < reaches[k].HighKw ? room.HighKw : KwRange.NoLimitKw);
            if (circuits.ParentOf(k) is var parent and not None)
            {
                reaches[parent] += reaches[k].Meet(room);
                branches[parent] += branches[k] > 0 ? 1 : 0;
            }
        }

        return branches;
    }

    private int AddNode(int parent)
    {
        parents.Add(parent);
        limits.Add(KwRange.Unlimited);
        sources.Add((None, None));
        return parents.Count - 1;
    }

    private void Tighten(int node, KwRange limit, int circuit)
    {
        var low = limit.LowKw > limits[node].LowKw ? circuit : sources[node].Low;
        var high = limit.HighKw < limits[node].HighKw ? circuit : sources[node].High;
        sources[node] = (low, high);
        limits[node] = limits[node].Meet(limit);
    }
}
