using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>One change that a state has made, and the way to those before it.</summary>
internal readonly record struct TrailLink(int Previous, int Source, int Pick)
{
    /// <summary>The trail of the base choice.</summary>
    public const int None = -1;
}

/// <summary>A total power, and the least excess with which the offers so far reach it.</summary>
/// <param name="Trail">Before the state's link is written, the trail of the state that it came from.</param>
/// <param name="Pick">The change that still lacks its link, if any.</param>
internal readonly record struct PowerState(double PowerKw, double Excess, int Trail, int? Pick = null);

/// <summary>Dynamic programming over one node's power. It takes the offers that are cheapest for each kW first.</summary>
/// <remarks>
/// After <see cref="Fill"/>, every choice whose excess is under <see cref="LeftOut"/> is in <see cref="States"/>,
/// or one of the same power that is no dearer, or is <see cref="Best"/>.
/// </remarks>
internal sealed class PowerTable(List<TrailLink> trail, SearchBudget budget)
{
    /// <summary>A spent search that has no answer yet goes on with this many states.</summary>
    private const int LastResortWidth = 32;

    /// <summary>Ranking a state takes about as long as visiting so many.</summary>
    private const int WorkToNarrow = 6;

    private readonly List<(double UpRate, double DownRate, double Cheapest)> rests = [];
    private readonly List<double> promises = [];
    private readonly List<double> sortedPromises = [];
    private List<PowerState> states = [];
    private List<PowerState> merged = [];
    private List<PowerState> spare = [];
    private (double UpRate, double DownRate, double Cheapest) rest;
    private Goal goal;
    private double margin;
    private double sameKw;

    /// <summary>The most states that are kept.</summary>
    public int Width { get; set; }

    /// <summary>Some state was dropped for lack of width.</summary>
    public bool WasNarrow { get; set; }

    /// <summary>Its excess includes the goal's, and is infinite when no choice keeps the limits.</summary>
    public PowerState Best { get; private set; }

    public double LeftOut { get; private set; }

    /// <summary>By rising power. Their excess is without the goal's, and some may be outside the limits.</summary>
    public ReadOnlySpan<PowerState> States => CollectionsMarshal.AsSpan(states);

    private bool MustStop => budget.IsSpent && (budget.HasAnswer || double.IsFinite(Best.Excess));

    /// <param name="keptMargin">States are kept that may end this far above the best.</param>
    public void Fill(Goal nodeGoal, double baseKw, Offers offers, int firstOffer, double keptMargin)
    {
        var sorted = offers.From(firstOffer);
        Prepare(sorted, offers);
        goal = nodeGoal;
        margin = keptMargin;
        Best = new PowerState(baseKw, goal.ExcessAt(baseKw), TrailLink.None);
        LeftOut = double.PositiveInfinity;
        states.Clear();
        states.Add(Best with { Excess = 0 });
        for (var i = 0; i < sorted.Length && states.Count > 0; i++)
        {
            if (MustStop)
            {
                LeftOut = goal.Least;
                return;
            }

            if (sorted[i].Cheapest + goal.Least > Best.Excess + margin)
            {
                LeftOut = Math.Min(LeftOut, sorted[i].Cheapest + goal.Least);
                continue;
            }

            rest = rests[i + 1];
            Take(sorted[i].Source, offers.ChangesOf(sorted[i]));
        }
    }

    /// <summary>Sorts the offers, and notes for each the cheapest moves among those that come after it.</summary>
    private void Prepare(Span<Offer> sorted, Offers offers)
    {
        sorted.Sort();
        CollectionsMarshal.SetCount(rests, sorted.Length + 1);
        rests[^1] = (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);
        var smallestKw = double.PositiveInfinity;
        for (var i = sorted.Length - 1; i >= 0; i--)
        {
            var (upRate, downRate, cheapest) = rests[i + 1];
            var offer = sorted[i];
            rests[i] = (Math.Min(upRate, offer.UpRate), Math.Min(downRate, offer.DownRate), Math.Min(cheapest, offer.Cheapest));
            foreach (var change in offers.ChangesOf(offer))
            {
                smallestKw = Math.Min(smallestKw, Math.Abs(change.PowerKw));
            }
        }

        sameKw = 1e-11 * smallestKw;
    }

    private void Take(int source, ReadOnlySpan<Change> changes)
    {
        merged.Clear();
        foreach (var state in States)
        {
            if (IsWorthKeeping(state))
            {
                merged.Add(state);
            }
        }

        // Both lists rise in power, so either can be the one that is shifted. Fewer merges are quicker.
        var byChange = changes.Length <= states.Count;
        for (var i = 0; i < (byChange ? changes.Length : states.Count); i++)
        {
            if (i > 0 && MustStop)
            {
                LeftOut = goal.Least;
                break;
            }

            MergeChanged(source, byChange ? States : States.Slice(i, 1), byChange ? changes.Slice(i, 1) : changes);
            Narrow(2);
        }

        Narrow(1);
        foreach (ref var state in CollectionsMarshal.AsSpan(merged))
        {
            state = state.Pick is { } pick ? state with { Trail = Link(state.Trail, source, pick), Pick = null } : state;
        }

        budget.Work += states.Count;
        budget.NoteTrail(trail.Count);
        (states, merged) = (merged, states);
    }

    /// <summary>Merges states, with changes made, into the next list. Of two with one power the cheaper stays.</summary>
    /// <param name="origins">There is only one of these, or only one change.</param>
    private void MergeChanged(int source, ReadOnlySpan<PowerState> origins, ReadOnlySpan<Change> changes)
    {
        var others = CollectionsMarshal.AsSpan(merged);
        var count = origins.Length * changes.Length;
        var next = 0;
        spare.Clear();
        budget.Work += count + (others.Length / 4);
        for (var i = 0; i < count; i++)
        {
            var from = origins[origins.Length == 1 ? 0 : i];
            var change = changes[changes.Length == 1 ? 0 : i];
            var state = new PowerState(from.PowerKw + change.PowerKw, from.Excess + change.Excess, from.Trail, change.Pick);
            if (!IsWorthKeeping(state))
            {
                continue;
            }

            if (state.Excess + goal.ExcessAt(state.PowerKw) is var total && total < Best.Excess)
            {
                Best = new PowerState(state.PowerKw, total, Link(state.Trail, source, change.Pick));
            }

            var withinKw = sameKw + (Problems.Rounding.Relative * Math.Abs(state.PowerKw));
            while (next < others.Length && others[next].PowerKw < state.PowerKw - withinKw)
            {
                spare.Add(others[next++]);
            }

            var hasTwin = next < others.Length && others[next].PowerKw <= state.PowerKw + withinKw;
            spare.Add(hasTwin && others[next].Excess <= state.Excess ? others[next] : state);
            next += hasTwin ? 1 : 0;
        }

        spare.AddRange(others[next..]);
        (merged, spare) = (spare, merged);
    }

    private bool IsWorthKeeping(in PowerState state)
    {
        var least = LeastTotal(state);
        if (least < double.PositiveInfinity && least <= Best.Excess + margin)
        {
            return true;
        }

        LeftOut = Math.Min(LeftOut, least);
        return false;
    }

    /// <summary>A state either stays as it is, or pays for at least one of the remaining offers.</summary>
    private double LeastTotal(in PowerState state)
    {
        var moved = Math.Max(rest.Cheapest + goal.Least, goal.LeastFrom(state.PowerKw, rest.UpRate, rest.DownRate));
        return state.Excess + Math.Min(goal.ExcessAt(state.PowerKw), moved);
    }

    /// <summary>
    /// Cuts the list down once it has more than some widths. Half goes to the most promising states, which the proof needs.
    /// The rest is spread evenly over the powers, since the node above may need a power that looks dear from here.
    /// </summary>
    private void Narrow(int widths)
    {
        var width = budget.IsSpent ? LastResortWidth : Width;
        if (merged.Count <= widths * width)
        {
            return;
        }

        WasNarrow = true;
        budget.Work += WorkToNarrow * merged.Count;
        var all = CollectionsMarshal.AsSpan(merged);
        promises.Clear();
        merged.ForEach(state => promises.Add(Promise(state)));
        sortedPromises.Clear();
        sortedPromises.AddRange(promises);
        sortedPromises.Sort();

        var half = width / 2;
        var lastPromise = sortedPromises[half - 1];
        var bandKw = (all[^1].PowerKw - all[0].PowerKw) / (half - 1);
        var promisingLeft = half;
        var kept = 0;
        for (int first = 0, end; first < all.Length; first = end)
        {
            (end, var bestOfBand) = BandFrom(first, all[first].PowerKw + bandKw);
            for (var i = first; i < end; i++)
            {
                if (i == bestOfBand || (promises[i] <= lastPromise && promisingLeft-- > 0))
                {
                    all[kept++] = all[i];
                }
                else
                {
                    LeftOut = Math.Min(LeftOut, LeastTotal(all[i]));
                }
            }
        }

        CollectionsMarshal.SetCount(merged, kept);
    }

    private (int End, int Best) BandFrom(int first, double endKw)
    {
        var best = first;
        var end = first + 1;
        for (; end < merged.Count && merged[end].PowerKw <= endKw; end++)
        {
            best = promises[end] < promises[best] ? end : best;
        }

        return (end, best);
    }

    /// <summary>
    /// Among ties all states promise the same, and those nearest to the ideal power are the likeliest to reach it.
    /// </summary>
    private double Promise(in PowerState state) =>
        (LeastTotal(state) * (1 + (1e-9 * goal.DistanceKw(state.PowerKw)))) + (1e-100 * goal.DistanceKw(state.PowerKw));

    private int Link(int previous, int source, int pick)
    {
        trail.Add(new TrailLink(previous, source, pick));
        return trail.Count - 1;
    }
}
