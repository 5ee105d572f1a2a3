using NNNMesh.Core.Circuits;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>
/// The root's side of a run with circuits: it prices the shared ones, and takes the best offers that keep their limits.
/// </summary>
internal sealed class SharedCircuits(LimitTree given, double targetKw, double gamma)
{
    /// <summary>In the survey, the number of the choice that has as little on as possible. The present one is 0.</summary>
    public const int RestingChoice = 1;

    // The root cannot pulse while it searches, so the search must end well inside the agent timeout.
    private const long MaxMemoryBytes = 64 << 20;
    private const long LeastWork = 10_000_000;
    private const long WorkPerOffer = 200;

    /// <summary>Those that the last findings gave, at which the next step runs.</summary>
    private double[] prices = [];

    /// <summary>Keeps the present states if they keep the limits.</summary>
    public (Candidate Best, CircuitFindings Findings) Survey(ExactTotals present, CircuitSums sums)
    {
        var tree = LimitsFor(sums, isRelaxed: false);
        var presentFits = sums.ChoiceFits && Fits(tree, LoadsKw(sums, node => node.ChoiceKw));
        var best = presentFits
            ? present.ToCandidate(targetKw, gamma)
            : sums.Resting.ToCandidate(targetKw, gamma) with { Number = RestingChoice };
        var hasChoice = presentFits || Fits(tree, LoadsKw(sums, node => node.RestingKw));
        return (best, Reprice(tree, present, sums) with { HasChoice = hasChoice });
    }

    /// <param name="choice">The totals of the step's own choice, which the offers change.</param>
    public (Candidate Best, double LowerBound, CircuitFindings Findings) Solve(
        CircuitStep step, ExactTotals choice, CircuitSums sums)
    {
        var tree = LimitsFor(sums, step.IsRelaxed);
        if (step.ListLength == 0)
        {
            return (choice.ToCandidate(targetKw, gamma), double.MinValue, Reprice(tree, choice, sums));
        }

        var loadsKw = LoadsKw(sums, node => node.ChoiceKw);
        var priceBound = BoundAtPrices(tree, loadsKw, choice);
        var core = new OfferCore(sums.Offers, prices, tree, loadsKw);
        var maxWork = LeastWork + (WorkPerOffer * sums.Offers.Count);
        var limits = new ExactLimits { MaxMemoryBytes = MaxMemoryBytes, MaxWork = maxWork };
        var solution = core.Solve(choice, targetKw, gamma, priceBound.Value, limits);

        // A choice either keeps to the offers, or pays for a change that was left out.
        var coreBound = Math.Max(priceBound.Value, solution.LowerBound);
        var bound = Math.Min(coreBound, priceBound.Value + sums.LeftOut - sums.Doubt);
        var rounding = priceBound.Error + sums.Rounding + core.Rounding;
        var findings = Reprice(tree, choice, sums) with
        {
            HasChoice = solution.Items is not null,
            PriceBound = priceBound.Value,
            IsComplete = sums.LeftOut == double.MaxValue || priceBound.Value + sums.LeftOut - sums.Doubt >= solution.Cost,
            Picks = solution.Items is null ? [] : core.PicksOf(solution.Items),
        };
        var best = solution.Items is null
            ? choice.ToCandidate(targetKw, gamma)
            : new Candidate(
                Number: 0,
                solution.Cost,
                choice.PowerKw + core.PowerKwOf(solution.Items),
                Rounding.Margin(sums.Rounding + core.Rounding, solution.Cost));

        // Splitting ties leaves more than plain rounding does, so it is taken off wherever that does not spoil a proof.
        var isAffordable = rounding <= Certificate.OptimalGap / 4 * Math.Abs(bound);
        var margin = isAffordable ? rounding : Rounding.Margin(rounding, bound);
        if (!isAffordable && margin > 0)
        {
            // Any prices give a bound, and ones just clear of the tie leave no such margin.
            prices = Array.ConvertAll(prices, price => price + (8 * TieSplit.WidthAt(price)));
        }

        return (best, bound - margin, findings with { Prices = prices });
    }

    private static bool Fits(LimitTree tree, double[] loadsKw) =>
        loadsKw.Index().All(load => tree.Limits[load.Index].Contains(load.Item));

    /// <summary>What the fixed devices leave of the limits for the free ones.</summary>
    private LimitTree LimitsFor(CircuitSums sums, bool isRelaxed)
    {
        var fixedKw = new KwRange[given.Count];
        var reachKw = new KwRange[given.Count];
        foreach (var node in sums.Nodes)
        {
            fixedKw[node.Node] = node.FixedKw;
            reachKw[node.Node] = node.ReachKw;
        }

        var restingKw = LoadsKw(sums, node => node.RestingKw);
        KwRange[] limits = [.. given.Limits];
        for (var node = given.Count - 1; node > 0; node--)
        {
            limits[node] = (limits[node] - fixedKw[node]).Reachable(reachKw[node]);
            limits[node] = isRelaxed ? limits[node].Admitting(restingKw[node]) : limits[node];
            fixedKw[given.Parents[node]] += fixedKw[node];
            reachKw[given.Parents[node]] += reachKw[node].Meet(limits[node]);
        }

        return new LimitTree(openCount: 1, given.Parents, limits);
    }

    private double[] LoadsKw(CircuitSums sums, Func<NodeSums, double> ownKw)
    {
        var loadsKw = new double[given.Count];
        foreach (var node in sums.Nodes)
        {
            loadsKw[node.Node] = ownKw(node);
        }

        given.SumUp(loadsKw);
        return loadsKw;
    }

    private CircuitFindings Reprice(LimitTree tree, ExactTotals choice, CircuitSums sums)
    {
        var supply = new Supply();
        supply.Clear(tree.Count);
        foreach (var node in sums.Nodes)
        {
            supply.FloorsKw[node.Node] = node.FloorKw;
            Array.ForEach(node.Curve, step => supply.Add(node.Node, step));
        }

        var order = new MeritOrder();
        order.Load(tree, supply);
        var fixedKw = choice.PowerKw - sums.Nodes.Sum(node => node.ChoiceKw);
        prices = order.PricesAt([order.PriceFor(targetKw - fixedKw, gamma)]);
        return new CircuitFindings(prices, sums.Nodes.Max(MarginalCount), HasChoice: false);
    }

    private int MarginalCount(NodeSums node)
    {
        var firstOff = CircuitSweep.FirstNotBelow(node.Curve, prices[node.Node]);
        return Math.Max(node.Curve.ElementAtOrDefault(firstOff - 1).Count, node.Curve.ElementAtOrDefault(firstOff).Count);
    }

    /// <summary>
    /// g(λ, μ): the plain bound at the choice, less the worth of the room that it leaves unused in each node.
    /// </summary>
    private PriceBound BoundAtPrices(LimitTree tree, double[] loadsKw, ExactTotals choice)
    {
        var bound = PriceBound.Of(choice, prices[0], targetKw, gamma);
        for (var node = 1; node < tree.Count; node++)
        {
            var worth = prices[tree.Parents[node]] - prices[node];
            var limitKw = worth > 0 ? tree.Limits[node].HighKw : tree.Limits[node].LowKw;
            var unused = worth * (limitKw - loadsKw[node]);
            var error = Rounding.Relative * (Math.Abs(unused) + Math.Abs(worth * loadsKw[node]));
            bound = bound with { Value = bound.Value - unused, Error = bound.Error + error };
        }

        return bound;
    }
}
