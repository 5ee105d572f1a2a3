namespace NNNMesh.Core.Circuits;

/// <summary>Things that are numbered from 0, listed for each node in their own order.</summary>
internal sealed class ByNode
{
    private readonly int[] starts;
    private readonly int[] members;

    public ByNode(int nodeCount, int count, Func<int, int> nodeOf)
    {
        starts = new int[nodeCount + 2];
        members = new int[count];
        for (var i = 0; i < count; i++)
        {
            starts[nodeOf(i) + 2]++;
        }

        for (var node = 2; node < starts.Length; node++)
        {
            starts[node] += starts[node - 1];
        }

        for (var i = 0; i < count; i++)
        {
            members[starts[nodeOf(i) + 1]++] = i;
        }
    }

    public ReadOnlySpan<int> this[int node] => Of(node, node + 1);

    /// <summary>Those of the nodes from the first up to, but not including, the end.</summary>
    public ReadOnlySpan<int> Of(int firstNode, int endNode) => members.AsSpan(starts[firstNode]..starts[endNode]);
}
