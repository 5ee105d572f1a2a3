using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Circuits;

/// <summary>The best choice that a search found, and a bound that no choice within the limits beats.</summary>
/// <param name="Items">Null when it found none that keeps the limits.</param>
internal sealed record MenuSolution(int[]? Items, double Cost, double LowerBound, StopReason StopReason);

/// <summary>
/// Finds and proves the optimum of menus under limits, in passes whose margin and width grow until the gap closes.
/// </summary>
/// <param name="problem">It has one open node, whose power is to meet the target.</param>
/// <param name="costOf">The whole cost of a choice, added exactly. The bound counts down from it.</param>
internal sealed class TreeSearch(MenuProblem problem, double targetKw, double gamma, Func<int[], double> costOf)
{
    private const int FirstWidth = 256;
    private const int Growth = 4;
    private const int MaxPasses = 64;
    private const int MaxPriceTries = 8;

    /// <summary>What so many nodes leave unused is about as many steps of supply, which one table makes up for.</summary>
    private const int FewNodes = 32;
    private const int BytesPerLink = 48;

    /// <summary>A pass may skip answers that are better by less than this share of the cost.</summary>
    private const double SettledGap = 2e-11;

    public double NegligibleCost { get; init; } = Rounding.Negligible;

    /// <summary>
    /// A bound that is known beforehand, if any. Above zero it tells the first pass what is too small to chase.
    /// </summary>
    public double LeastCost { get; init; }

    public Action<ExactProgress>? Report { get; init; }

    public MenuSolution Solve(ExactLimits limits, CancellationToken cancellation = default)
    {
        var budget = new SearchBudget(limits.MaxWork, limits.MaxMemoryBytes / BytesPerLink, cancellation);
        var prices = FindPrices(budget);
        var goal = RootGoal(prices[0]);
        var best = new MenuSolution(null, double.PositiveInfinity, double.NegativeInfinity, StopReason.Converged);
        var width = Math.Min(FirstWidth, limits.MaxWidth);
        var margin = 0.0;
        var splitsTies = true;
        for (var passes = 0; passes < MaxPasses; passes++)
        {
            var pass = new TreePass(problem, prices, width, budget) { SplitsTies = splitsTies };
            pass.Run(margin);
            var neededMargin = 0.0;
            if (pass.FailedNodes.Count == 0)
            {
                var costSize = best.Items is null ? Math.Max(0, LeastCost) : Math.Abs(best.Cost);
                var (excess, least) = pass.FinishAtRoot(goal, tolerance: SettledGap * costSize);
                best = Improve(best, pass, excess, least, prices[0]);
                neededMargin = excess - goal.Least;
                budget.HasAnswer = true;
                Report?.Invoke(new ExactProgress(budget.Work, best.Cost, best.LowerBound));
            }

            // A wide margin is cheap in a narrow table, and the better answers that it finds narrow the margin again.
            var needsWidth = pass.WasNarrow && margin >= neededMargin;
            var isWidest = needsWidth && width == limits.MaxWidth;
            var isComplete = !pass.WasNarrow && margin >= neededMargin;
            if (ReasonToStop(best, budget, isWidest, isComplete && !(splitsTies && best.Items is not null)) is { } reason)
            {
                return best with { StopReason = reason };
            }

            // Only rounding is left after a complete pass, and most of that comes from splitting ties.
            splitsTies &= !isComplete;
            width = needsWidth ? Math.Min(Growth * width, limits.MaxWidth) : width;
            var grownMargin = Math.Max(Growth * margin, neededMargin / (Growth * Growth));
            margin = pass.FailedNodes.Count > 0 ? margin : Math.Min(1.001 * neededMargin, grownMargin);
        }

        return best with { StopReason = StopReason.IterationLimit };
    }

    private static StopReason? ReasonToStop(MenuSolution best, SearchBudget budget, bool isWidest, bool isComplete) =>
        best.Items is not null && Certificate.Gap(best.Cost, best.LowerBound) <= Certificate.OptimalGap ? StopReason.Optimal
        : budget.IsCancelled ? StopReason.Cancelled
        : budget.IsOutOfMemory || isWidest ? StopReason.MemoryLimit
        : budget.IsSpent ? StopReason.IterationLimit
        : isComplete ? StopReason.Converged
        : null;

    /// <summary>
    /// Whole devices leave room unused that the supply curves count on, and over many nodes that adds up. So the curves are
    /// asked for more, until the nodes' best choices meet the target to within what a few changes can make up.
    /// </summary>
    private double[] FindPrices(SearchBudget budget)
    {
        var order = problem.MeritOrder;
        var askedKw = targetKw;
        var tooLittleKw = double.NegativeInfinity;
        var tooMuchKw = double.PositiveInfinity;
        var prices = order.PricesAt([order.PriceFor(askedKw, gamma)]);
        for (var tries = 0; tries < MaxPriceTries && problem.Tree.Count > FewNodes && !budget.IsSpent; tries++)
        {
            var pass = new TreePass(problem, prices, FirstWidth, budget);
            pass.Run(wantedMargin: 0);
            var lackingKw = targetKw - (prices[0] / gamma) - pass.PileOf(0).BaseKw;
            if (pass.FailedNodes.Count > 0 || Math.Abs(lackingKw) <= FewNodes * problem.Supply.Supply.MeanStepKw())
            {
                break;
            }

            (lackingKw > 0 ? ref tooLittleKw : ref tooMuchKw) = askedKw;
            askedKw += lackingKw;
            askedKw = askedKw > tooLittleKw && askedKw < tooMuchKw ? askedKw : (tooLittleKw + tooMuchKw) / 2;
            prices = order.PricesAt([order.PriceFor(askedKw, gamma)]);
        }

        return prices;
    }

    private Goal RootGoal(double price)
    {
        var idealKw = targetKw - (price / gamma);
        var noiseKw = 16 * Rounding.Relative * (Math.Abs(targetKw) + Math.Abs(idealKw));
        var leastMismatchKw = Math.Abs(PowerLattice.Remainder(problem.StepKw, idealKw));
        return Goal.OfRoot(idealKw, gamma, Math.Max(0, leastMismatchKw - noiseKw));
    }

    private MenuSolution Improve(MenuSolution best, TreePass pass, double excess, double least, double price)
    {
        var items = pass.Choice([]);
        var cost = costOf(items);
        var sizeKw = Math.Abs(targetKw) + items.Select((item, menu) => Math.Abs(problem.Menus.ItemsOf(menu)[item].PowerKw)).Sum();
        var mismatchKw = Math.Sqrt(2 * excess / gamma) + Math.Abs(price / gamma);
        var rounding = pass.PileOf(0).Rounding + (Rounding.Relative * excess) + Rounding.OfPowers(gamma, mismatchKw, sizeKw);
        var bound = cost - (excess - least) - Rounding.Margin(rounding, cost, NegligibleCost);

        // An earlier pass counted down from another cost, with rounding of its own.
        var better = cost < best.Cost ? best with { Items = items, Cost = cost } : best;
        var highest = Math.Max(best.LowerBound, bound);
        return better with { LowerBound = Certificate.Reconcile(better.Cost, highest, NegligibleCost + rounding) };
    }
}
