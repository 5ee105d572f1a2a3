using NNNMesh.Core.Circuits;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>
/// The offers that reached the root, as menus under the shared limits. Powers count from the sweep's own choice.
/// </summary>
/// <remarks>A leaf with few offers, as a house that agents share is, becomes one menu of all that fits in it.</remarks>
internal sealed class OfferCore
{
    private const int MaxCombinations = 1 << SmallBranch.MaxDevices;

    private readonly IReadOnlyList<AgentOffer> offers;
    private readonly double[] prices;
    private readonly MenuProblem problem = new();
    private readonly ByNode byNode = new();

    /// <summary>For each menu, its offers: so many of those at a node, from the first on.</summary>
    private readonly List<(int Node, int First, int Count)> sources = [];

    /// <summary>For each item of each menu in turn, what it stands for.</summary>
    private readonly List<Combination> meanings = [];
    private readonly List<Combination> combinations = [];

    /// <param name="prices">Those of the nodes, from which the offers' excesses count.</param>
    /// <param name="loadsKw">What the sweep's own choice puts on each node.</param>
    public OfferCore(IReadOnlyList<AgentOffer> offers, double[] prices, LimitTree tree, double[] loadsKw)
    {
        this.offers = offers;
        this.prices = prices;
        byNode.Load(tree.Count, [.. offers.Select(offer => offer.Node)]);
        var keptAs = new int[tree.Count];
        var parents = new List<int>();
        var limits = new List<KwRange>();
        for (var node = 0; node < tree.Count; node++)
        {
            var parent = node == 0 ? CircuitTree.None : keptAs[tree.Parents[node]];
            var room = tree.Limits[node] - KwRange.At(loadsKw[node]);
            var isLeaf = node > 0 && (node + 1 == tree.Count || tree.Parents[node + 1] != node);
            if (isLeaf && HasFewCombinations(node) && TryAddMenu(parent, (node, 0, byNode[node].Length), room))
            {
                continue;
            }

            keptAs[node] = parents.Count;
            parents.Add(parent);
            limits.Add(room);
            for (var first = 0; first < byNode[node].Length; first++)
            {
                TryAddMenu(keptAs[node], (node, first, 1), KwRange.Unlimited);
            }
        }

        var changes = offers.SelectMany(offer => offer.Changes);
        var stepKw = changes.Aggregate(PowerLattice.Empty, (step, change) => PowerLattice.Add(step, Tidied(change.PowerKw)));
        problem.Load(new LimitTree(openCount: 1, [.. parents], [.. limits]), stepKw);
        Rounding = Problems.Rounding.Relative * offers.Sum(CostSizeOf);
    }

    /// <summary>A change travels as its excess, so its own cost comes back with the rounding of price·power.</summary>
    public double Rounding { get; }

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

    public List<OfferPick> PicksOf(int[] items)
    {
        var picks = new List<OfferPick>();
        var singles = new Dictionary<(int Node, OfferedChange Change), int>();
        foreach (var (item, (node, first, count)) in Chosen(items).Zip(sources))
        {
            var digits = item.Digits;
            foreach (var number in byNode[node].Slice(first, count))
            {
                var offer = offers[number];
                (digits, var digit) = Math.DivRem(digits, offer.Changes.Length + 1);
                if (digit > 0 && offer.Changes is [var only])
                {
                    singles[(node, only)] = singles.GetValueOrDefault((node, only)) + 1;
                }
                else if (digit > 0)
                {
                    picks.Add(new OfferPick(offer.Agent, offer.Number, digit - 1));
                }
            }
        }

        // Offers of one and the same change stand in for each other, so they are taken in turn.
        var inTurn = offers
            .Where(offer => offer.Changes is [var only] && singles.ContainsKey((offer.Node, only)))
            .GroupBy(offer => (offer.Node, offer.Changes[0]))
            .SelectMany(same => same.OrderBy(offer => offer.Turn).Take(singles[same.Key]));
        return [.. picks, .. inTurn.Select(offer => new OfferPick(offer.Agent, offer.Number, Change: 0))];
    }

    /// <summary>A change is a difference of sums, whose rounding would hide the step that all sizes share.</summary>
    private static double Tidied(double powerKw)
    {
        var roundKw = Math.Round(powerKw, 6);
        return Math.Abs(roundKw - powerKw) <= Math.Min(1e-12, 1e-11 * Math.Abs(powerKw)) ? roundKw : powerKw;
    }

    private double CostSizeOf(AgentOffer offer) =>
        offer.Changes.Max(change => change.Excess + Math.Abs(prices[offer.Node] * change.PowerKw));

    private IEnumerable<Combination> Chosen(int[] items) =>
        items.Select((item, menu) => meanings[problem.Menus[menu].Items.First + item]);

    private bool HasFewCombinations(int node)
    {
        var count = 1L;
        foreach (var number in byNode[node])
        {
            count = Math.Min(int.MaxValue, count * (offers[number].Changes.Length + 1));
        }

        return count <= MaxCombinations;
    }

    /// <summary>Returns false, and adds nothing, when no combination of the offers fits.</summary>
    private bool TryAddMenu(int keptNode, (int Node, int First, int Count) source, KwRange room)
    {
        var own = byNode[source.Node].Slice(source.First, source.Count);
        Combine(own);
        combinations.RemoveAll(each => !room.Contains(each.PowerKw));
        combinations.Sort((one, other) => (one.PowerKw, one.Cost).CompareTo((other.PowerKw, other.Cost)));
        if (combinations.Count == 0)
        {
            return false;
        }

        // Of two with one power only the cheaper can matter.
        var first = meanings.Count;
        meanings.AddRange(combinations.Where((each, i) => i == 0 || each.PowerKw > combinations[i - 1].PowerKw));
        var kept = meanings[first..];
        var leastCost = kept.Min(each => each.Cost);
        var items = kept.ConvertAll(each => new MenuItem(each.PowerKw, each.Cost - leastCost));
        var list = problem.Menus.Keep([.. items], present: Math.Max(0, kept.FindLastIndex(each => each.PowerKw <= 0)));
        problem.Menus.Add(keptNode, list, SeededRandom.Hash((ulong)source.Node, (ulong)source.First));
        sources.Add(source);
        return true;
    }

    private void Combine(ReadOnlySpan<int> offerNumbers)
    {
        combinations.Clear();
        combinations.Add(default);
        foreach (var number in offerNumbers)
        {
            var offer = offers[number];
            var before = combinations.Count;
            foreach (var change in offer.Changes)
            {
                var cost = change.Excess + (prices[offer.Node] * change.PowerKw);
                for (var i = 0; i < before; i++)
                {
                    var rest = combinations[i];
                    var powerKw = Tidied(rest.PowerKw + change.PowerKw);
                    combinations.Add(new Combination(combinations.Count, powerKw, rest.Cost + cost));
                }
            }
        }
    }

    /// <summary>At most one change of each of some offers, and what they really cost.</summary>
    /// <param name="Digits">A digit for each offer, the first lowest: 0 for no change, or the change's number from 1.</param>
    private readonly record struct Combination(int Digits, double PowerKw, double Cost);
}
