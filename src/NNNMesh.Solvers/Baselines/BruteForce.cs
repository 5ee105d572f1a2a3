using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Baselines;

/// <summary>Tries every choice.</summary>
internal static class BruteForce
{
    public const int MaxDevices = 30;

    public static Solution Solve(Problem problem, Action<int, double>? progress, CancellationToken cancellation) =>
        Solve(problem, progress, restriction: null, cancellation);

    public static Solution Solve(
        Problem problem, Action<int, double>? progress, Restriction? restriction, CancellationToken cancellation)
    {
        // A choice is a pair of halves, so its sums cost one addition each and gather no rounding error along the way.
        var split = (problem.Count + 1) / 2;
        var lowKw = SubsetSums(problem.PowerKw.AsSpan(..split));
        var lowCost = SubsetCosts(problem.Cost[..split]);
        var highKw = SubsetSums(problem.PowerKw.AsSpan(split..));
        var highCost = SubsetCosts(problem.Cost[split..]);
        var best = new BestChoice(problem, restriction?.Start ?? 0);
        var high = 0;
        for (; high < highKw.Length && !cancellation.IsCancellationRequested; high++)
        {
            var highMismatchKw = highKw[high] - problem.TargetKw;
            for (var low = 0; low < lowKw.Length; low++)
            {
                low = NextBelow(best.Threshold, lowKw, lowCost, low, highMismatchKw, highCost[high], problem.Gamma);
                if (low < lowKw.Length && restriction?.Allows((high << split) | low) != false)
                {
                    var mismatchKw = highMismatchKw + lowKw[low];
                    var excess = highCost[high] + lowCost[low] + Problem.Penalty(problem.Gamma, mismatchKw);
                    best.Offer((high << split) | low, excess, mismatchKw);
                }
            }

            progress?.Invoke(high + 1, best.RoughCost);
        }

        var on = best.States();
        var cost = problem.CostOf(on);
        return high == highKw.Length
            ? new Solution(on, cost, cost, StopReason.Optimal)
            : new Solution(on, cost, double.NegativeInfinity, StopReason.Cancelled);
    }

    /// <summary>The hot loop, which calls nothing: the first low half from <paramref name="low"/> on that is under the threshold.</summary>
    private static int NextBelow(
        double threshold, double[] lowKw, double[] lowCost, int low, double mismatchKw, double cost, double gamma)
    {
        while (low < lowKw.Length && cost + lowCost[low] + Problem.Penalty(gamma, mismatchKw + lowKw[low]) >= threshold)
        {
            low++;
        }

        return low;
    }

    /// <summary>Each subset's cost above that of the cheapest. No term is negative, so nothing cancels.</summary>
    private static double[] SubsetCosts(double[] costs)
    {
        var paid = SubsetSums(Array.ConvertAll(costs, cost => Math.Max(0, cost)));
        var forgone = SubsetSums(Array.ConvertAll(costs, cost => Math.Max(0, -cost)));
        return [.. paid.Select((cost, subset) => cost + forgone[^(subset + 1)])];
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

    /// <summary>Which choices count, each as a bit for each device.</summary>
    /// <param name="Start">The answer if the search is stopped before it has met one that does.</param>
    public sealed record Restriction(int Start, Func<int, bool> Allows);
}
