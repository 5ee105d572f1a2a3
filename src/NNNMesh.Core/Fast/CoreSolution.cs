using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>The root's exact solution of the polish's core, and the bound on the whole problem that follows from it.</summary>
internal sealed record CoreSolution(IReadOnlyList<FlipGroup> Flips, Candidate Best, double LowerBound)
{
    private const int MaxSingleFlips = 16_384;

    // The root cannot pulse while it searches, so the search must end well inside the agent timeout.
    private static readonly ExactLimits Limits = new() { MaxMemoryBytes = 32 << 20, MaxWork = 4_000_000 };

    /// <param name="baseChoice">The totals with nothing flipped.</param>
    /// <param name="priceBound">g(λ) at the price from which the flips are costed.</param>
    public static CoreSolution Solve(
        CoreSums core, ExactTotals baseChoice, PriceBound priceBound, double targetKw, SurveyFindings survey)
    {
        var price = priceBound.Price;
        var bundles = Bundle(core.Groups);
        double[] powerKw = [.. bundles.Select(bundle => bundle.Count * core.Groups[bundle.Group].PowerKw)];
        double[] reducedCost = [.. bundles.Select(bundle => bundle.Count * core.Groups[bundle.Group].Cost)];
        double[] cost = [.. reducedCost.Select((reduced, i) => reduced + (price * powerKw[i]))];
        var problem = new Problem(powerKw, cost, targetKw - baseChoice.PowerKw, survey.Gamma, baseChoice.Cost);
        var solution = ExactSearch.Solve(problem, Limits);

        var flips = bundles.Where((_, i) => solution.On[i])
            .GroupBy(bundle => bundle.Group, bundle => bundle.Count)
            .Select(counts => core.Groups[counts.Key] with { Count = counts.Sum(), Turns = null });
        var costRounding = Enumerable.Range(0, cost.Length)
            .Sum(i => solution.On[i] ? RoundingOfFlips(reducedCost[i], price, powerKw[i]) : 0);
        var best = new Candidate(
            Number: 0,
            solution.Cost,
            baseChoice.PowerKw + problem.PowerKwOf(solution.On),
            Rounding.Margin(costRounding, solution.Cost));

        // A choice either keeps to the core, or pays for at least one flip that was left out.
        var bound = Math.Min(solution.LowerBound, priceBound.Value + core.CheapestLeftOut);

        // Any offered flip may be in the optimum, and so may one left out, which is no larger than √Σp².
        var flipsKw = powerKw.Sum(Math.Abs) + Math.Sqrt(survey.PowerSquaredSum);
        var baseErrorKw = Rounding.LastPlace * Math.Abs(baseChoice.PowerKw);
        var boundRounding = priceBound.Error
            + RoundingOfFlips(bound - priceBound.Value, price, flipsKw)
            + Rounding.OfPenalty(survey.Gamma, mismatchKw: 0, baseErrorKw);
        var provenBound = Math.Max(priceBound.Proven, bound - Rounding.Margin(boundRounding, bound));
        return new CoreSolution(WithoutSwaps([.. flips]), best, provenBound);
    }

    /// <summary>A flip and its exact opposite would only swap two equal devices.</summary>
    private static List<FlipGroup> WithoutSwaps(FlipGroup[] flips)
    {
        var counts = flips.ToLookup(flip => (flip.PowerKw, flip.Cost), flip => flip.Count);
        return
        [
            .. flips
                .Select(flip => flip with { Count = flip.Count - counts[(-flip.PowerKw, -flip.Cost)].Sum() })
                .Where(flip => flip.Count > 0),
        ];
    }

    /// <summary>A flip travels as its reduced cost, so its own cost comes back with the rounding of price·power.</summary>
    private static double RoundingOfFlips(double reducedCost, double price, double powerKw) =>
        4 * Rounding.LastPlace * (Math.Abs(reducedCost) + Math.Abs(price * powerKw));

    /// <summary>
    /// The search does best on single devices, since it can then reason about their number. Where those are too many,
    /// each group goes in as bundles of 1, 2, 4 and so on, which can make up any number of its flips.
    /// </summary>
    private static List<(int Group, int Count)> Bundle(IReadOnlyList<FlipGroup> groups)
    {
        var growth = groups.Sum(group => (long)group.Count) <= MaxSingleFlips ? 1 : 2;
        var bundles = new List<(int, int)>();
        for (var group = 0; group < groups.Count; group++)
        {
            for (int left = groups[group].Count, size = 1; left > 0; left -= size, size *= growth)
            {
                bundles.Add((group, Math.Min(size, left)));
            }
        }

        return bundles;
    }
}
