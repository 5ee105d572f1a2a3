using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>Finds and proves the optimum, by dynamic programming around the best price. docs/solving.md explains each part.</summary>
internal sealed class ExactSearch(Problem whole, ExactLimits limits, Action<ExactProgress>? report, CancellationToken cancellation)
{
    private ExactProgress reached = new(0, double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>A limit or a cancellation does not throw: the solution holds the best answer so far, a valid bound and the reason.</summary>
    public static Solution Solve(Problem problem, ExactLimits limits, CancellationToken cancellation = default) =>
        Solve(problem, limits, null, cancellation);

    public static Solution Solve(Problem problem, ExactLimits limits, Action<ExactProgress>? report, CancellationToken cancellation)
    {
        var search = new ExactSearch(problem, limits, report, cancellation);
        var first = search.Search(problem, maySplit: true);
        return first.Obstacle is { } device ? new DeviceSplit(problem, search.Search).Finish(first.Solution, device) : first.Solution;
    }

    private static int? Largest(double[] powerKw) => powerKw.MaxBy(Math.Abs) is not 0 and var largestKw ? Array.IndexOf(powerKw, largestKw) : null;

    private Attempt Search(Problem part, bool maySplit)
    {
        var centred = new CentredProblem(part);
        var ledger = new SearchLedger(centred, limits.MaxWork - reached.Work, report is null ? null : step => Report(part, step), cancellation);
        var giant = new PassSchedule(centred, ledger, limits) { YieldsToGiant = maySplit, SplitsOnCount = true }.Run();
        reached = reached with { Work = reached.Work + ledger.Work + (part.Count / 2) };

        // Converged without a giant means that the search was complete, but the rounding of the largest device left a gap.
        var solution = ledger.ToSolution();
        return new Attempt(solution, solution.StopReason == StopReason.Converged ? giant ?? Largest(part.PowerKw) : null);
    }

    /// <summary>A part's answers are answers to the whole, but its bound is not.</summary>
    private void Report(Problem part, ExactProgress step)
    {
        reached = reached with { Cost = Math.Min(reached.Cost, step.Cost), LowerBound = ReferenceEquals(part, whole) ? step.LowerBound : reached.LowerBound };
        report?.Invoke(reached with { Work = reached.Work + step.Work });
    }
}
