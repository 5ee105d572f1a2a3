using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Exact;

/// <summary>Finds the price λ with the highest bound g(λ), by weighted selection in O(n).</summary>
/// <remarks>
/// As λ passes a device's own price c/p, the power of the cheapest choice rises by |p|. The best λ is where that power
/// plus λ/γ meets the target. An instance keeps its buffers for problems of up to <paramref name="capacity"/> devices.
/// </remarks>
internal sealed class BestPrice(int capacity)
{
    private readonly double[] prices = GC.AllocateUninitializedArray<double>(capacity);
    private readonly double[] sizesKw = GC.AllocateUninitializedArray<double>(capacity);

    public static double Of(Problem problem) => new BestPrice(problem.Count).Find(problem);

    public double Find(Problem problem)
    {
        var count = Load(problem, out var neededKw);
        var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
        var random = new SeededRandom(0);
        while (count > 0)
        {
            var pivot = Median(prices[random.Next(count)], prices[random.Next(count)], prices[random.Next(count)]);
            var (belowKw, upToKw) = Weigh(count, pivot);
            var wantedKw = neededKw - (pivot / problem.Gamma);
            if (belowKw > wantedKw)
            {
                high = pivot;
            }
            else if (upToKw < wantedKw)
            {
                low = pivot;
                neededKw -= upToKw;
            }
            else
            {
                return pivot;
            }

            count = KeepBetween(count, low, high);
        }

        return Math.Clamp(problem.Gamma * neededKw, low, high);
    }

    private static double Median(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    /// <summary>A mask instead of a branch, which the processor would guess wrong half of the time.</summary>
    private static double If(bool condition, double value) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & -(condition ? 1L : 0L));

    private int Load(Problem problem, out double neededKw)
    {
        var (powerKw, cost) = (problem.PowerKw, problem.Cost);
        var (count, negativeKw) = (0, 0.0);
        for (var i = 0; i < powerKw.Length; i++)
        {
            if (powerKw[i] != 0)
            {
                prices[count] = cost[i] / powerKw[i];
                sizesKw[count++] = Math.Abs(powerKw[i]);
                negativeKw += If(powerKw[i] < 0, powerKw[i]);
            }
        }

        neededKw = problem.TargetKw - negativeKw;
        return count;
    }

    private (double BelowKw, double UpToKw) Weigh(int count, double pivot)
    {
        double belowKw = 0, upToKw = 0;
        for (var i = 0; i < count; i++)
        {
            belowKw += If(prices[i] < pivot, sizesKw[i]);
            upToKw += If(prices[i] <= pivot, sizesKw[i]);
        }

        return (belowKw, upToKw);
    }

    private int KeepBetween(int count, double low, double high)
    {
        var kept = 0;
        for (var i = 0; i < count; i++)
        {
            var price = prices[i];
            (prices[kept], sizesKw[kept]) = (price, sizesKw[i]);
            kept += (price > low ? 1 : 0) & (price < high ? 1 : 0);
        }

        return kept;
    }
}
