using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>The root's exact solution of the polish's core, and the bound on the whole problem that follows from it.</summary>
internal sealed record CoreSolution(IReadOnlyList<FlipGroup> Flips, Candidate Best, double LowerBound, PolishFindings Findings)
{
    private const int MaxSingleFlips = 16_384;

    // The root cannot pulse while it searches, so the search must end well inside the agent timeout.
    private static readonly ExactLimits Limits = new() { MaxMemoryBytes = 32 << 20, MaxWork = 4_000_000 };

    /// <param name="baseChoice">The totals with nothing flipped.</param>
    /// <param name="priceBound">g(λ) at the step's price.</param>
    public static CoreSolution Solve(CoreSums core, Totals baseChoice, GatherStep step, double priceBound, double targetKw, double gamma)
    {
        var bundles = Bundle(core.Groups);
        double[] powerKw = [.. bundles.Select(bundle => bundle.Count * core.Groups[bundle.Group].PowerKw)];
        double[] cost = [.. bundles.Select((bundle, i) => (bundle.Count * core.Groups[bundle.Group].Cost) + (step.Probe.Price * powerKw[i]))];
        var problem = new Problem(powerKw, cost, targetKw - baseChoice.PowerKw, gamma, baseChoice.Cost);
        var solution = ExactSearch.Solve(problem, Limits);

        var flips = bundles.Where((_, i) => solution.On[i])
            .GroupBy(bundle => bundle.Group, bundle => bundle.Count)
            .Select(counts => core.Groups[counts.Key] with { Count = counts.Sum() });

        // A choice either keeps to the core, or pays for at least one flip that was left out.
        var outsideBound = priceBound + core.CheapestLeftOut;
        return new CoreSolution(
            [.. flips],
            new Candidate(0, solution.Cost, baseChoice.PowerKw + problem.PowerKwOf(solution.On)),
            Math.Max(priceBound, Math.Min(solution.LowerBound, outsideBound)),
            new PolishFindings(priceBound));
    }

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
