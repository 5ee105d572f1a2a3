using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Exact;

/// <summary>Finds the price λ with the highest bound g(λ), by weighted selection in O(n).</summary>
/// <remarks>
/// As λ passes a device's own price c/p, the power of the cheapest choice rises by |p|. The best λ is where that power
/// plus λ/γ meets the target. An instance keeps its buffers from one problem to the next.
/// </remarks>
internal sealed class BestPrice
{
    private const int SampledFrom = 8192;

    /// <summary>The sample's bracket reaches this many standard errors each way.</summary>
    private const double Deviations = 4;

    private double[] prices = [];
    private double[] sizesKw = [];

    public static double Of(Problem problem) => new BestPrice().Find(problem);

    /// <summary>In a large fleet a sample brackets the price first, so that one pass sets nearly all devices aside.</summary>
    public double Find(Problem problem)
    {
        if (problem.Count >= SampledFrom)
        {
            var (low, high) = Bracket(problem);
            if (Select(problem, low, high) is var price && price >= low && price <= high)
            {
                return price;
            }
        }

        return Select(problem, double.NegativeInfinity, double.PositiveInfinity);
    }

    private static double Median(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

    /// <summary>A mask instead of a branch, which the processor would guess wrong half of the time.</summary>
    private static double If(bool condition, double value) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) & -(condition ? 1L : 0L));

    private (double Low, double High) Bracket(Problem problem)
    {
        var count = 8 * (int)Math.Sqrt(problem.Count);
        var (share, random, squares) = ((double)count / problem.Count, new SeededRandom(0), 0.0);
        var sample = new Problem(new double[count], new double[count], problem.TargetKw * share, problem.Gamma / share);
        for (var i = 0; i < count; i++)
        {
            var device = random.Next(problem.Count);
            (sample.PowerKw[i], sample.Cost[i]) = (problem.PowerKw[device], problem.Cost[device]);
            squares += sample.PowerKw[i] * sample.PowerKw[i];
        }

        var errorKw = Deviations * Math.Sqrt(squares / 2);
        return (At(sample.TargetKw - errorKw), At(sample.TargetKw + errorKw));

        double At(double targetKw) => Select(sample with { TargetKw = targetKw }, double.NegativeInfinity, double.PositiveInfinity);
    }

    /// <summary>The best price if it lies from <paramref name="least"/> to <paramref name="most"/>, and otherwise one outside.</summary>
    private double Select(Problem problem, double least, double most)
    {
        var count = Load(problem, least, most, out var neededKw);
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

    private int Load(Problem problem, double least, double most, out double neededKw)
    {
        var (powerKw, cost) = (problem.PowerKw, problem.Cost);
        var (count, settledKw) = (0, 0.0);
        for (var i = 0; i < powerKw.Length; i++)
        {
            if (count == prices.Length)
            {
                Grow(double.IsFinite(least) ? Math.Min(powerKw.Length, 2 * count) : powerKw.Length);
            }

            // A device without power gets an infinite price or none, and no weight.
            var (price, sizeKw) = (cost[i] / powerKw[i], Math.Abs(powerKw[i]));
            (prices[count], sizesKw[count]) = (price, sizeKw);
            count += (price >= least ? 1 : 0) & (price <= most ? 1 : 0) & (sizeKw != 0 ? 1 : 0);
            settledKw += If(powerKw[i] < 0, powerKw[i]) + If(price < least, sizeKw);
        }

        neededKw = problem.TargetKw - settledKw;
        return count;
    }

    private void Grow(int length)
    {
        Array.Resize(ref prices, length);
        Array.Resize(ref sizesKw, length);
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
