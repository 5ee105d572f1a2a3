using System.Numerics;

namespace NNNMesh.Core.Exact;

/// <summary>
/// The undecided flips of one direction, cheapest per kW first. It finds how far along them a mismatch is worth reducing.
/// </summary>
/// <remarks>A tree of sums lets flips leave in any order, and never subtracts, so a huge device leaves no rounding behind.</remarks>
internal sealed class CompletionTree
{
    private readonly Flip[] flips;
    private readonly int[] flipAt;
    private readonly Node[] nodes;
    private readonly int leafCount;

    /// <summary>For each leaf, the mismatch below which the penalty is cheaper than its rate.</summary>
    private readonly double[] restKw;

    /// <summary>Takes the flips of the given sign, and notes each one's leaf in <paramref name="leafOf"/>.</summary>
    public CompletionTree(Flip[] flips, int sign, double gamma, int[] leafOf)
    {
        var count = 0;
        for (var i = 0; i < flips.Length; i++)
        {
            if (flips[i].SizeKw * sign > 0)
            {
                leafOf[i] = count++;
            }
        }

        // At least one leaf stays empty, to end every search.
        leafCount = (int)BitOperations.RoundUpToPowerOf2((uint)count + 1);
        (this.flips, flipAt, nodes, restKw) = (flips, new int[count], new Node[2 * leafCount], new double[leafCount]);
        for (var i = 0; i < flips.Length; i++)
        {
            if (flips[i].SizeKw * sign > 0)
            {
                (flipAt[leafOf[i]], restKw[leafOf[i]]) = (i, flips[i].Rate / gamma);
            }
        }

        for (var leaf = count; leaf < leafCount; leaf++)
        {
            restKw[leaf] = double.PositiveInfinity;
        }
    }

    /// <summary>The cost of the cheapest undecided flip.</summary>
    public double LeastCost => nodes[1].LeastCost;

    /// <summary>The flips of the first leaves, whether decided or not.</summary>
    public ReadOnlySpan<int> FirstFlips(int leaves) => flipAt.AsSpan(0, leaves);

    /// <summary>Makes every flip undecided.</summary>
    public void Reset()
    {
        for (var leaf = 0; leaf < leafCount; leaf++)
        {
            nodes[leafCount + leaf] = leaf < flipAt.Length ? Node.Of(flips[flipAt[leaf]]) : Node.Empty;
        }

        for (var node = leafCount - 1; node >= 1; node--)
        {
            Sum(node);
        }
    }

    public void Remove(int leaf)
    {
        nodes[leafCount + leaf] = Node.Empty;
        for (var node = (leafCount + leaf) / 2; node >= 1; node /= 2)
        {
            Sum(node);
        }
    }

    /// <summary>The first flip that is not worth making in full against <paramref name="mismatchKw"/>.</summary>
    public Stretch Find(double mismatchKw)
    {
        var (node, leaf, beforeKw, beforeCost) = (1, 0, 0.0, 0.0);
        for (var half = leafCount / 2; half >= 1; half /= 2)
        {
            node *= 2;
            if (mismatchKw > beforeKw + nodes[node].SizeKw + restKw[leaf + half - 1])
            {
                beforeKw += nodes[node].SizeKw;
                beforeCost += nodes[node].Cost;
                leaf += half;
                node++;
            }
        }

        var last = nodes[node];
        return new Stretch
        {
            AboveKw = leaf == 0 ? -1 : beforeKw + restKw[leaf - 1],
            UpToKw = beforeKw + last.SizeKw + restKw[leaf],
            Leaf = leaf,
            BeforeKw = beforeKw,
            BeforeCost = beforeCost,
            SizeKw = last.SizeKw,
            Cost = last.Cost,
            Rate = last.SizeKw == 0 ? 0 : flips[flipAt[leaf]].Rate,
            RestKw = restKw[leaf],
        };
    }

    private void Sum(int node)
    {
        var (left, right) = (nodes[2 * node], nodes[(2 * node) + 1]);
        nodes[node] = new Node(left.SizeKw + right.SizeKw, left.Cost + right.Cost, double.MinNative(left.LeastCost, right.LeastCost));
    }

    /// <summary>The answer of <see cref="Find"/> for every mismatch in a range: the whole flips before a leaf, and that leaf's flip.</summary>
    public struct Stretch
    {
        public double AboveKw;
        public double UpToKw;
        public int Leaf;
        public double BeforeKw;
        public double BeforeCost;
        public double SizeKw;
        public double Cost;
        public double Rate;
        public double RestKw;
    }

    private readonly record struct Node(double SizeKw, double Cost, double LeastCost)
    {
        public static Node Empty => new(0, 0, double.PositiveInfinity);

        public static Node Of(Flip flip) => new(Math.Abs(flip.SizeKw), flip.Cost, flip.Cost);
    }
}
