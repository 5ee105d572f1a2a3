using NNNMesh.Core.Circuits;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>The offers that reached the root, as menus under the shared limits. Powers count from the sweep's own choice.</summary>
internal sealed class OfferCore
{
    private const int NoChange = -1;

    private readonly IReadOnlyList<AgentOffer> offers;
    private readonly MenuProblem problem = new();

    /// <summary>For each menu's items, the change that it stands for and what that really costs.</summary>
    private readonly List<(int Change, double PowerKw, double Cost)[]> meanings = [];

    /// <param name="prices">Those of the nodes, from which the offers' excesses count.</param>
    /// <param name="loadsKw">What the sweep's own choice puts on each node.</param>
    public OfferCore(IReadOnlyList<AgentOffer> offers, double[] prices, LimitTree tree, double[] loadsKw)
    {
        this.offers = offers;
        var stepKw = PowerLattice.Empty;
        foreach (var offer in offers)
        {
            AddMenu(offer, prices[offer.Node]);
            stepKw = offer.Changes.Aggregate(stepKw, (step, change) => PowerLattice.Add(step, Tidied(change.PowerKw)));
        }

        KwRange[] limits = [.. tree.Limits.Select((limit, node) => limit - KwRange.At(loadsKw[node]))];
        problem.Load(new LimitTree(openCount: 1, tree.Parents, limits), stepKw);
    }

    /// <summary>A change travels as its excess, so its own cost comes back with the rounding of price·power.</summary>
    public double Rounding { get; private set; }

    /// <param name="leastCost">A bound that is known already.</param>
    public MenuSolution Solve(ExactTotals choice, double targetKw, double gamma, double leastCost, ExactLimits limits)
    {
        var shortfallKw = targetKw - choice.PowerKw;
        return new TreeSearch(problem, shortfallKw, gamma, CostOf) { LeastCost = leastCost }.Solve(limits);

        double CostOf(int[] items)
        {
            var cost = Chosen(items).Aggregate(choice.Cost, (total, item) => total + item.Cost);
            return cost.Value + Problem.Penalty(gamma, PowerKwOf(items) - shortfallKw);
        }
    }

    public double PowerKwOf(int[] items) => Chosen(items).Sum(item => item.PowerKw);

    public OfferPick[] PicksOf(int[] items) =>
    [
        .. Chosen(items)
            .Zip(offers, (item, offer) => new OfferPick(offer.Agent, offer.Number, item.Change))
            .Where(pick => pick.Change != NoChange),
    ];

    /// <summary>A change is a difference of sums, whose rounding would hide the step that all sizes share.</summary>
    private static double Tidied(double powerKw)
    {
        var roundKw = Math.Round(powerKw, 6);
        return Math.Abs(roundKw - powerKw) <= Math.Min(1e-12, 1e-11 * Math.Abs(powerKw)) ? roundKw : powerKw;
    }

    private IEnumerable<(int Change, double PowerKw, double Cost)> Chosen(int[] items) =>
        items.Select((item, menu) => meanings[menu][item]);

    private void AddMenu(AgentOffer offer, double price)
    {
        var items = offer.Changes
            .Select((change, number) => (Change: number, PowerKw: Tidied(change.PowerKw), Cost: change.Excess + (price * change.PowerKw)))
            .Append((Change: NoChange, PowerKw: 0, Cost: 0))
            .OrderBy(item => item.PowerKw)
            .ThenBy(item => item.Cost)
            .DistinctBy(item => item.PowerKw)
            .ToArray();
        var leastCost = items.Min(item => item.Cost);
        var present = Array.FindIndex(items, item => item.Change == NoChange);
        var seed = SeededRandom.Hash((ulong)offer.Agent, (ulong)offer.Number);
        meanings.Add(items);
        var list = problem.Menus.Keep(Array.ConvertAll(items, item => new MenuItem(item.PowerKw, item.Cost - leastCost)), present);
        problem.Menus.Add(offer.Node, list, seed);
        Rounding += Problems.Rounding.Relative * offer.Changes.Max(change => change.Excess + Math.Abs(price * change.PowerKw));
    }
}
