using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>A histogram of the fleet's power by price. Every host derives the same rungs from the probe, so the bins add up the tree.</summary>
internal sealed class PriceHistogram
{
    private const int StepsPerRange = 32;

    /// <summary>Every power of four that a price can reach, of both signs. The survey uses them, since it knows no scale yet.</summary>
    private static readonly double[] AllScales = [.. Enumerable.Range(-101, 204).SelectMany(power => new[] { Math.ScaleB(1, 2 * power), Math.ScaleB(-1, 2 * power) })];

    private readonly double[] rungs;

    public PriceHistogram(PriceProbe probe, bool coverAllScales)
    {
        rungs = [.. Evenly(probe.Low, probe.High), .. Evenly(probe.FocusLow, probe.FocusHigh), .. coverAllScales ? AllScales : []];
        Array.Sort(rungs);
    }

    /// <summary>Bin b holds the prices from rung b − 1 up to, but not including, rung b.</summary>
    public int BinCount => rungs.Length + 1;

    public static IReadOnlyList<HistogramBin> Merge(IReadOnlyList<HistogramBin> left, IReadOnlyList<HistogramBin> right)
    {
        var merged = new List<HistogramBin>(left.Count + right.Count);
        for (int l = 0, r = 0; l < left.Count || r < right.Count;)
        {
            var order = l == left.Count ? 1 : r == right.Count ? -1 : left[l].Index.CompareTo(right[r].Index);
            merged.Add(order < 0 ? left[l++] : order > 0 ? right[r++] : Add(left[l++], right[r++]));
        }

        return merged;
    }

    public IReadOnlyList<HistogramBin> Count(ReadOnlySpan<double> powerKw, ReadOnlySpan<double> prices)
    {
        Span<HistogramBin> bins = stackalloc HistogramBin[BinCount];
        for (var i = 0; i < prices.Length; i++)
        {
            var index = BinOf(prices[i]);
            var (sizeKw, offset) = (Math.Abs(powerKw[i]), prices[i] - Anchor(index));
            bins[index] = Add(new HistogramBin(index, 1, sizeKw, sizeKw * offset, sizeKw * offset * offset), bins[index]);
        }

        var filled = new List<HistogramBin>();
        foreach (var bin in bins)
        {
            if (bin.Count > 0)
            {
                filled.Add(bin);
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
            if (index < rungs.Length && belowKw + bin.SizeKw + (rungs[index] / gamma) < targetKw)
            {
                belowKw += bin.SizeKw;
                continue;
            }

            // The two outer bins are open on one side, where the penalty alone limits the price.
            var low = index > 0 ? rungs[index - 1] : Math.Min(rungs[0], gamma * (targetKw - belowKw - bin.SizeKw));
            var high = index < rungs.Length ? rungs[index] : Math.Max(low, gamma * (targetKw - belowKw));
            var mean = bin.Count == 0 ? 0 : bin.FirstMoment / bin.SizeKw;
            var variance = bin.Count <= 1 ? 0 : Math.Max(0, (bin.SecondMoment / bin.SizeKw) - (mean * mean));
            return new PriceBracket(low, high, belowKw, bin.SizeKw, bin.Count, Anchor(index) + mean, Math.Sqrt(variance));
        }
    }

    private static HistogramBin Add(HistogramBin left, HistogramBin right) =>
        new(left.Index, left.Count + right.Count, left.SizeKw + right.SizeKw, left.FirstMoment + right.FirstMoment, left.SecondMoment + right.SecondMoment);

    private static double[] Evenly(double low, double high)
    {
        var points = new double[StepsPerRange + 1];
        for (var i = 0; i < StepsPerRange; i++)
        {
            points[i] = low + ((high - low) * i / StepsPerRange);
        }

        points[^1] = high;
        return points;
    }

    private double Anchor(int index) => index == 0 || (index < rungs.Length && rungs[index] <= 0) ? rungs[index] : rungs[index - 1];

    private int BinOf(double price)
    {
        if (price < rungs[0] || price >= rungs[^1])
        {
            return price < rungs[0] ? 0 : rungs.Length;
        }

        var (low, high) = (1, rungs.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = rungs[middle] <= price ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
