using System.Runtime.InteropServices;
using NNNMesh.Core.Fast;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Circuits;

/// <summary>Solves each closed node at the price outside it, from the leaves up, and leaves offers at the open nodes.</summary>
/// <remarks>
/// At any prices, a choice costs a constant plus terms that are never negative: each menu's reduced cost, and each node's
/// unused room at its limit's price. A node's best choice becomes the base for the node above, and its next best ones an offer.
/// </remarks>
internal sealed class TreePass
{
    private const int MaxAttempts = 16;
    private const double Growth = 4;
    private const double FirstSteps = 32;

    private readonly MenuProblem problem;
    private readonly LimitTree tree;
    private readonly double[] prices;
    private readonly SearchBudget budget;
    private readonly List<TrailLink> trail = [];
    private readonly PowerTable table;
    private readonly Pile[] piles;
    private readonly int[] baseItems;
    private readonly int[] bestTrails;
    private readonly List<int> openNodes = [];
    private readonly List<int> failedNodes = [];

    /// <summary>The margin that the last branch used up, which the next one probably needs too.</summary>
    private double usualMargin;

    /// <summary>Of the changes that the last attempt left out: the least excess, and the least mean excess in a node.</summary>
    private double cheapestSkipped;
    private double usualSkipped;

    public TreePass(MenuProblem problem, double[] prices, int width, SearchBudget budget)
    {
        this.problem = problem;
        this.prices = prices;
        this.budget = budget;
        tree = problem.Tree;
        table = new PowerTable(trail, budget) { Width = width };
        piles = new Pile[tree.Count];
        baseItems = new int[problem.Menus.Count];
        bestTrails = new int[tree.Count];
        Array.Fill(piles, new Pile());
        Array.Fill(bestTrails, TrailLink.None);
    }

    /// <summary>
    /// Near ties count as ties, so that a price can take part of one. That is quick, and leaves a trace of a gap.
    /// </summary>
    public bool SplitsTies { get; init; } = true;

    /// <summary>After <see cref="Run"/>, those of the open nodes.</summary>
    public Offers Offers { get; } = new();

    /// <summary>The nodes for which no choice was found that keeps the limits; at most one in each branch.</summary>
    public IReadOnlyList<int> FailedNodes => failedNodes;

    /// <summary>A wider table might have found more.</summary>
    public bool WasNarrow { get; private set; }

    public Pile PileOf(int open) => piles[open];

    public int OpenNodeOf(int offer) => openNodes[offer];

    /// <param name="wantedMargin">Every change up to this excess is to be on offer.</param>
    public void Run(double wantedMargin)
    {
        for (int top = tree.OpenCount, end; top < tree.Count; top = end)
        {
            end = tree.EndOf(top);
            piles[tree.Parents[top]].Add(SolveBranch(top, end, wantedMargin));
            NoteOpenNode(tree.Parents[top]);
        }

        for (var open = 0; open < tree.OpenCount; open++)
        {
            AddMenus(open, ref piles[open], wantedMargin);
            NoteOpenNode(open);
        }
    }

    /// <summary>
    /// Takes the best of node 0's offers for a goal. Returns its excess, and the least that any choice can have.
    /// </summary>
    public (double Best, double Least) FinishAtRoot(Goal goal, double tolerance)
    {
        table.WasNarrow = false;
        table.Fill(goal, piles[0].BaseKw, Offers, firstOffer: 0, -tolerance);
        WasNarrow |= table.WasNarrow;
        bestTrails[0] = table.Best.Trail;
        var leftOut = Math.Min(piles[0].LeftOut + goal.Least, table.LeftOut);
        return (table.Best.Excess, Math.Min(table.Best.Excess, leftOut - piles[0].Doubt));
    }

    /// <summary>Each menu's item in the best choice, with some further changes made.</summary>
    public int[] Choice(IEnumerable<(int Source, int Pick)> changes)
    {
        int[] items = [.. baseItems];
        int[] trails = [.. bestTrails];
        foreach (var (source, pick) in changes)
        {
            Make(source, pick);
        }

        // A trail names only nodes below its own, and those come later.
        for (var node = 0; node < tree.Count; node++)
        {
            for (var link = trails[node]; link != TrailLink.None; link = trail[link].Previous)
            {
                Make(trail[link].Source, trail[link].Pick);
            }
        }

        return items;

        void Make(int source, int pick) => (source >= 0 ? ref items[source] : ref trails[~source]) = pick;
    }

    private static int Cheapest(ReadOnlySpan<MenuItem> items, double price)
    {
        var best = 0;
        for (var item = 1; item < items.Length; item++)
        {
            best = items[item].Cost - items[best].Cost < price * (items[item].PowerKw - items[best].PowerKw) ? item : best;
        }

        return best;
    }

    private void NoteOpenNode(int open) => openNodes.AddRange(Enumerable.Repeat(open, Offers.Count - openNodes.Count));

    /// <summary>
    /// Each node uses up some of the margin, and how much is known only afterwards. So it grows until it is enough.
    /// </summary>
    private Pile SolveBranch(int top, int end, double wantedMargin)
    {
        var firstOffer = Offers.Count;
        var trailLength = trail.Count;
        var margin = wantedMargin + usualMargin;
        for (var attempt = 1; ; attempt++)
        {
            var failedNode = TrySolve(top, end, margin, wantedMargin);
            var pile = piles[top];
            var lacking = failedNode is null ? wantedMargin - pile.LeftOut + pile.Doubt : double.PositiveInfinity;
            var isStuck = failedNode is null ? table.WasNarrow || budget.IsSpent : budget.IsSpent && budget.HasAnswer;
            if (lacking <= pile.Rounding || isStuck || cheapestSkipped == double.PositiveInfinity || attempt == MaxAttempts)
            {
                WasNarrow |= table.WasNarrow;
                usualMargin = failedNode is null && attempt > 1 ? 0.5 * (margin - wantedMargin) : 0.95 * usualMargin;
                usualMargin = double.IsFinite(usualMargin) ? usualMargin : 0;
                failedNodes.AddRange(failedNode is { } node ? [node] : []);
                return pile;
            }

            margin = Grown(Math.Max(margin, cheapestSkipped), lacking, attempt);
            Offers.DropFrom(firstOffer);
            CollectionsMarshal.SetCount(trail, trailLength);
        }
    }

    /// <summary>
    /// What is lacking is often far too much, since a few more changes can fill a dear circuit exactly. So the margin grows
    /// in steps that let in a few at a time; and at least doubles, where what was lacking has not been enough.
    /// </summary>
    /// <param name="lacking">Infinite when no choice was found.</param>
    private double Grown(double margin, double lacking, int attempt)
    {
        if (double.IsInfinity(lacking))
        {
            return attempt == MaxAttempts - 1 ? lacking : Growth * margin;
        }

        var step = Math.Min(1.001 * lacking, Math.Max(Growth * margin, Math.Min(lacking / Growth, usualSkipped / FirstSteps)));
        return margin + Math.Max(step, attempt > 1 ? margin : 0);
    }

    /// <summary>Returns the node that could not keep its limits, if one could not.</summary>
    private int? TrySolve(int top, int end, double margin, double wantedMargin)
    {
        Array.Fill(piles, new Pile(), top, end - top);
        Array.Fill(bestTrails, TrailLink.None, top, end - top);
        cheapestSkipped = double.PositiveInfinity;
        usualSkipped = double.PositiveInfinity;
        table.WasNarrow = false;
        for (var node = end - 1; node >= top; node--)
        {
            ref var pile = ref piles[node];
            AddMenus(node, ref pile, margin);
            var worth = prices[tree.Parents[node]] - prices[node];
            var isInTheWay = worth != 0 || !tree.Limits[node].Contains(KwRange.At(pile.BaseKw) + pile.MoveKw);
            if (isInTheWay && !Combine(node, ref pile, worth, node == top ? wantedMargin : margin))
            {
                return node;
            }

            if (node != top)
            {
                piles[tree.Parents[node]].Add(pile);
            }
        }

        return null;
    }

    private void AddMenus(int node, ref Pile pile, double margin)
    {
        var price = prices[node];
        var tieRate = SplitsTies ? 2 * TieSplit.WidthAt(price) : 0;
        var skipped = (Sum: 0.0, Count: 0);
        pile.FirstOffer = Math.Min(pile.FirstOffer, Offers.Count);
        foreach (var menu in problem.MenusByNode[node])
        {
            var items = problem.Menus.ItemsOf(menu);
            baseItems[menu] = SplitsTies ? problem.Supply.ItemAt(menu, price) : Cheapest(items, price);
            var chosen = items[baseItems[menu]];
            var rounding = Rounding.Relative * chosen.Cost;
            for (var item = 0; item < items.Length; item++)
            {
                var moveKw = items[item].PowerKw - chosen.PowerKw;
                var excess = items[item].Cost - chosen.Cost - (price * moveKw);
                var error = Rounding.Relative * (items[item].Cost + chosen.Cost + Math.Abs(price * moveKw));
                if (excess - error > margin + (tieRate * Math.Abs(moveKw)))
                {
                    pile.LeftOut = Math.Min(pile.LeftOut, excess - error);
                    skipped = (skipped.Sum + excess, skipped.Count + 1);
                }
                else if (moveKw != 0)
                {
                    var isTie = excess <= tieRate * Math.Abs(moveKw);
                    rounding = Math.Max(rounding, error + (isTie ? Math.Abs(excess) : 0));
                    Offers.Add(new Change(moveKw, isTie ? 0 : excess, item));
                }
            }

            pile.BaseKw += chosen.PowerKw;
            pile.Rounding += rounding;
            pile.MoveKw += Offers.Seal(menu);
        }

        cheapestSkipped = Math.Min(cheapestSkipped, pile.LeftOut);
        usualSkipped = skipped.Count == 0 ? usualSkipped : Math.Min(usualSkipped, skipped.Sum / skipped.Count);
        budget.Work += problem.MenusByNode[node].Length;
    }

    /// <summary>Replaces the pile's offers with one, of whole choices for the node. Returns false when it finds none.</summary>
    private bool Combine(int node, ref Pile pile, double worth, double margin)
    {
        var goal = Goal.OfNode(tree.Limits[node], worth);
        table.Fill(goal, pile.BaseKw, Offers, pile.FirstOffer, margin);
        Offers.DropFrom(pile.FirstOffer);
        var best = table.Best;
        if (!double.IsFinite(best.Excess))
        {
            return false;
        }

        var leftOut = Math.Min(pile.LeftOut, table.LeftOut);
        foreach (var state in table.States)
        {
            var total = state.Excess + goal.ExcessAt(state.PowerKw);
            var moveKw = state.PowerKw - best.PowerKw;
            if (total > best.Excess + margin)
            {
                leftOut = Math.Min(leftOut, total);
            }
            else if (double.IsFinite(total) && Math.Abs(moveKw) > Rounding.Relative * Math.Abs(best.PowerKw))
            {
                Offers.Add(new Change(moveKw, Math.Max(0, total - best.Excess), state.Trail));
            }
        }

        leftOut -= pile.Doubt + best.Excess;
        bestTrails[node] = best.Trail;
        pile.BaseKw = best.PowerKw;
        pile.MoveKw = Offers.Seal(~node);
        pile.LeftOut = Math.Max(0, leftOut);
        pile.Doubt = Math.Max(0, -leftOut);
        pile.Rounding += Rounding.Relative * (best.Excess + Math.Abs(worth * best.PowerKw));
        return true;
    }
}
