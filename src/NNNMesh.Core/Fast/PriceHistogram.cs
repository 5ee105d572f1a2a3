using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>A histogram of the fleet's power by price.</summary>
/// <remarks>Every agent derives the same edges from the probe, so the bins add up the tree.</remarks>
internal sealed class PriceHistogram
{
    private const int BinsPerRange = 32;

    /// <summary>Every power of four that a price can reach, of both signs, for the survey knows no scale yet.</summary>
    private static readonly double[] AllScales =
        [.. Enumerable.Range(-101, 204).Select(power => Math.ScaleB(1, 2 * power)).SelectMany(size => new[] { size, -size })];

    private readonly double[] edges;

    public PriceHistogram(PriceProbe probe, bool coverAllScales)
    {
        var scales = coverAllScales ? AllScales : [];
        edges = [.. Evenly(probe.Low, probe.High), .. Evenly(probe.FocusLow, probe.FocusHigh), .. scales];
        Array.Sort(edges);
    }

    /// <summary>Bin b holds the prices from edge b − 1 up to, but not including, edge b.</summary>
    public int BinCount => edges.Length + 1;

    public static IReadOnlyList<HistogramBin> Merge(IReadOnlyList<HistogramBin> left, IReadOnlyList<HistogramBin> right)
    {
        var merged = new List<HistogramBin>(left.Count + right.Count);
        var nextLeft = 0;
        var nextRight = 0;
        while (nextLeft < left.Count || nextRight < right.Count)
        {
            var leftIndex = nextLeft < left.Count ? left[nextLeft].Index : int.MaxValue;
            var rightIndex = nextRight < right.Count ? right[nextRight].Index : int.MaxValue;
            if (leftIndex < rightIndex)
            {
                merged.Add(left[nextLeft++]);
            }
            else if (rightIndex < leftIndex)
            {
                merged.Add(right[nextRight++]);
            }
            else
            {
                merged.Add(Add(left[nextLeft++], right[nextRight++]));
            }
        }

        return merged;
    }

    public IReadOnlyList<HistogramBin> Count(ReadOnlySpan<double> powerKw, ReadOnlySpan<double> prices)
    {
        var finder = new BinFinder(edges, prices);
        Span<BinSums> sums = stackalloc BinSums[BinCount];
        for (var index = 0; index < sums.Length; index++)
        {
            sums[index].Anchor = Anchor(index);
        }

        for (var i = 0; i < prices.Length; i++)
        {
            ref var sum = ref sums[finder.BinOf(prices[i])];
            var sizeKw = Math.Abs(powerKw[i]);
            var offset = prices[i] - sum.Anchor;
            sum.Count++;
            sum.SizeKw += sizeKw;
            sum.FirstMoment += sizeKw * offset;
            sum.SecondMoment += sizeKw * offset * offset;
        }

        var filled = new List<HistogramBin>();
        for (var index = 0; index < sums.Length; index++)
        {
            if (sums[index] is { Count: > 0 } sum)
            {
                filled.Add(new HistogramBin(index, sum.Count, sum.SizeKw, sum.FirstMoment, sum.SecondMoment));
            }
        }

        return filled;
    }

    /// <summary>Finds the bin that holds the best price, where power + price/γ reaches the target.</summary>
    public PriceBracket Bracket(IReadOnlyList<HistogramBin> bins, double floorKw, double targetKw, double gamma)
    {
        var belowKw = floorKw;
        for (int index = 0, next = 0; ; index++)
        {
            var bin = next < bins.Count && bins[next].Index == index ? bins[next++] : default;
            if (index < edges.Length && belowKw + bin.SizeKw + (edges[index] / gamma) < targetKw)
            {
                belowKw += bin.SizeKw;
                continue;
            }

            // The two outer bins are open on one side, where the penalty alone limits the price.
            var low = index > 0 ? edges[index - 1] : Math.Min(edges[0], gamma * (targetKw - belowKw - bin.SizeKw));
            var high = index < edges.Length ? edges[index] : Math.Max(low, gamma * (targetKw - belowKw));
            var mean = bin.Count == 0 ? 0 : bin.FirstMoment / bin.SizeKw;
            var variance = bin.Count <= 1 ? 0 : Math.Max(0, (bin.SecondMoment / bin.SizeKw) - (mean * mean));
            return new PriceBracket(low, high, belowKw, bin.SizeKw, bin.Count, Anchor(index) + mean, Math.Sqrt(variance));
        }
    }

    private static HistogramBin Add(HistogramBin left, HistogramBin right) => new(
        left.Index,
        left.Count + right.Count,
        left.SizeKw + right.SizeKw,
        left.FirstMoment + right.FirstMoment,
        left.SecondMoment + right.SecondMoment);

    private static double[] Evenly(double low, double high)
    {
        var points = new double[BinsPerRange + 1];
        for (var i = 0; i < BinsPerRange; i++)
        {
            points[i] = low + ((high - low) * i / BinsPerRange);
        }

        points[^1] = high;
        return points;
    }

    /// <summary>The bin's edge that is nearer zero. Moments taken about it keep their digits.</summary>
    private double Anchor(int index) =>
        index == 0 || (index < edges.Length && edges[index] <= 0) ? edges[index] : edges[index - 1];

    private struct BinSums
    {
        public double Anchor;
        public double SizeKw;
        public double FirstMoment;
        public double SecondMoment;
        public int Count;
    }
}
