namespace NNNMesh.Core.Circuits;

/// <summary>The limits that a search must keep, as nodes. Real grids are long chains of cables, and most never bind.</summary>
/// <remarks>
/// The first <see cref="OpenCount"/> nodes are open: they have no limits and no parent, and their price comes from outside.
/// The rest are closed, and follow depth first.
/// </remarks>
internal sealed class LimitTree(int openCount, int[] parents, KwRange[] limits)
{
    public int OpenCount => openCount;

    public int Count => parents.Length;

    public int[] Parents => parents;

    public KwRange[] Limits => limits;

    /// <summary>Turns each node's own load into the total of it and all below it.</summary>
    public void SumUp(Span<double> loadsKw)
    {
        for (var node = Count - 1; node >= openCount; node--)
        {
            loadsKw[parents[node]] += loadsKw[node];
        }
    }

    /// <summary>One past the last node below a closed one.</summary>
    public int EndOf(int node)
    {
        var end = node + 1;
        while (end < Count && parents[end] >= node)
        {
            end++;
        }

        return end;
    }
}
