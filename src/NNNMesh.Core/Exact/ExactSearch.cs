using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>
/// Finds and proves the optimum. Passes over a growing core of marginal devices, with ever wider lists of states, lower
/// the best cost and raise the bound until they meet. docs/solving.md explains each part.
/// </summary>
internal sealed class ExactSearch
{
    private const int FirstCoreSize = 32;
    private const int FirstWidth = 256;
    private const int OrderCount = 3;

    private readonly CentredProblem centred;
    private readonly ExactLimits limits;
    private readonly SearchLedger ledger;
    private bool hasCountBound;

    private ExactSearch(Problem problem, ExactLimits limits, Action<ExactProgress>? report, CancellationToken cancellation)
    {
        (centred, this.limits) = (new CentredProblem(problem), limits);
        ledger = new SearchLedger(centred, limits.MaxWork, report, cancellation);
    }

    /// <summary>A limit or a cancellation does not throw: the solution holds the best answer so far, a valid bound and the reason.</summary>
    public static Solution Solve(Problem problem, ExactLimits limits, CancellationToken cancellation = default) =>
        Solve(problem, limits, null, cancellation);

    public static Solution Solve(Problem problem, ExactLimits limits, Action<ExactProgress>? report, CancellationToken cancellation)
    {
        var (work, cost, bound) = (0L, double.PositiveInfinity, double.NegativeInfinity);
        var first = Search(problem, maySplit: true);
        return first.Obstacle is { } device ? new DeviceSplit(problem, Search).Finish(first.Solution, device) : first.Solution;

        Attempt Search(Problem part, bool maySplit)
        {
            var search = new ExactSearch(part, limits with { MaxWork = limits.MaxWork - work }, report is null ? null : Report, cancellation);
            var attempt = search.Attempt(maySplit);
            work += search.ledger.Work + (part.Count / 2);
            return attempt;

            // A part's answers are answers to the whole, but its bound is not.
            void Report(ExactProgress step)
            {
                (cost, bound) = (Math.Min(cost, step.Cost), ReferenceEquals(part, problem) ? step.LowerBound : bound);
                report(new ExactProgress(work + step.Work, cost, bound));
            }
        }
    }

    private Attempt Attempt(bool maySplit)
    {
        var obstacle = ledger.IsProved ? null : Run(maySplit);
        var solution = ledger.ToSolution();
        if (solution.StopReason != StopReason.Converged)
        {
            return new Attempt(solution, null);
        }

        // Without an obstacle the search was complete, but the rounding of the largest device left a gap.
        var powerKw = centred.Problem.PowerKw;
        return new Attempt(solution, obstacle ?? (powerKw.MaxBy(Math.Abs) is not 0 and var largestKw ? Array.IndexOf(powerKw, largestKw) : null));
    }

    /// <summary>Returns a device to split on, or null when the search is over.</summary>
    private int? Run(bool maySplit)
    {
        var candidates = new Candidates(centred);
        var pass = new CorePass(centred, ledger, limits.MaxWidth);
        var (coreSize, width) = (FirstCoreSize, Math.Min(FirstWidth, limits.MaxWidth));
        var (failures, failuresAtFullWidth) = (0, 0);
        while (Narrow(candidates))
        {
            if (maySplit && failures >= OrderCount && candidates.Giant() is { } giant)
            {
                return giant;
            }

            var devices = candidates.Cheapest(coreSize, out var othersCost);
            var coreBound = pass.Run(new FlipCore(centred, devices), (FlipOrder)(failures % OrderCount), width, candidates.Floor);
            ledger.RaiseBound(Math.Min(coreBound, othersCost + candidates.Floor));
            ledger.Spend((PassPlan.WorkPerFlip * devices.Length) + (candidates.Count / 64));

            var isCoreSolved = coreBound >= ledger.Cutoff;
            if (isCoreSolved ? coreSize == limits.MaxCoreSize : width == limits.MaxWidth && ++failuresAtFullWidth == OrderCount)
            {
                ledger.Stop ??= StopReason.MemoryLimit;
            }

            coreSize = Math.Min(coreSize * (isCoreSolved ? 8 : 2), limits.MaxCoreSize);
            if (!isCoreSolved)
            {
                failures++;
                width = Math.Min(2 * width, limits.MaxWidth);
                ledger.CostLattice = CostLattice.Of(centred, candidates);
            }
        }

        return null;
    }

    /// <summary>Applies the bounds that hold for all candidates at once. False when the search is over.</summary>
    private bool Narrow(Candidates candidates)
    {
        if (ledger.IsProved)
        {
            return false;
        }

        candidates.Narrow(ledger.Cutoff);
        ledger.RaiseBound(candidates.Count == 0 ? double.PositiveInfinity : candidates.Floor);

        // Tried once the passes have cost as much as it will, so that it at most doubles the time of a fleet it cannot help.
        if (!ledger.IsOver && !hasCountBound && ledger.Work > (long)CountBound.WorkPerDevice * candidates.Count && candidates.Count <= 4L * limits.MaxCoreSize)
        {
            hasCountBound = true;
            ledger.RaiseBound(CountBound.Of(centred, candidates, ledger));
        }

        return !ledger.IsOver;
    }
}
