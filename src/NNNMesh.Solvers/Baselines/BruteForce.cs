using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Baselines;

/// <summary>Tries every choice.</summary>
internal static class BruteForce
{
    public const int MaxDevices = 30;

    public static Solution Solve(Problem problem, Action<int, double>? progress, CancellationToken cancellation)
    {
        // A choice is a pair of halves, so its sums cost one addition each and gather no rounding error along the way.
        var split = (problem.Count + 1) / 2;
        var (lowKw, lowCost) = (SubsetSums(problem.PowerKw.AsSpan(..split)), SubsetSums(problem.Cost.AsSpan(..split)));
        var (highKw, highCost) = (SubsetSums(problem.PowerKw.AsSpan(split..)), SubsetSums(problem.Cost.AsSpan(split..)));
        var (best, bestChoice, gamma) = (double.PositiveInfinity, 0, problem.Gamma);
        var high = 0;
        for (; high < highKw.Length && !cancellation.IsCancellationRequested; high++)
        {
            var (mismatchKw, cost) = (highKw[high] - problem.TargetKw, highCost[high]);
            for (var low = 0; low < lowKw.Length; low++)
            {
                var total = cost + lowCost[low] + Problem.Penalty(gamma, mismatchKw + lowKw[low]);
                if (total < best)
                {
                    (best, bestChoice) = (total, (high << split) | low);
                }
            }

            progress?.Invoke(high + 1, problem.BaseCost + best);
        }

        var on = Enumerable.Range(0, problem.Count).Select(i => ((bestChoice >> i) & 1) == 1).ToArray();
        var least = problem.CostOf(on);
        return high == highKw.Length ? new(on, least, least, StopReason.Optimal) : new(on, least, double.NegativeInfinity, StopReason.Cancelled);
    }

    private static double[] SubsetSums(ReadOnlySpan<double> values)
    {
        var sums = new double[1 << values.Length];
        for (var subset = 1; subset < sums.Length; subset++)
        {
            sums[subset] = sums[subset & (subset - 1)] + values[int.TrailingZeroCount(subset)];
        }

        return sums;
    }
}
