using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>Things that are numbered from 0, listed for each node in their own order.</summary>
internal sealed class ByNode
{
    private readonly List<int> members = [];
    private int[] starts = [];

    public ReadOnlySpan<int> this[int node] => Of(node, node + 1);

    /// <param name="nodes">Each thing's node.</param>
    public void Load(int nodeCount, ReadOnlySpan<int> nodes)
    {
        starts = new int[nodeCount + 2];
        foreach (var node in nodes)
        {
            starts[node + 2]++;
        }

        for (var node = 2; node < starts.Length; node++)
        {
            starts[node] += starts[node - 1];
        }

        CollectionsMarshal.SetCount(members, nodes.Length);
        var listed = CollectionsMarshal.AsSpan(members);
        for (var i = 0; i < nodes.Length; i++)
        {
            listed[starts[nodes[i] + 1]++] = i;
        }
    }

    /// <summary>Those of the nodes from the first up to, but not including, the end.</summary>
    public ReadOnlySpan<int> Of(int firstNode, int endNode) =>
        CollectionsMarshal.AsSpan(members)[starts[firstNode]..starts[endNode]];
}
