namespace NNNMesh.Core.Exact;

/// <summary>
/// One attempt at a core with lists of a fixed width. When the first list fills, it is set aside and a second takes the
/// remaining flips. The best pair from the two is the core's optimum if the second reaches the end, and a good answer if not.
/// </summary>
internal sealed class CorePass
{
    /// <summary>The trail's entries for each state of the widest list.</summary>
    private const int TrailDepth = 5;

    private readonly CentredProblem centred;
    private readonly SearchLedger ledger;
    private readonly Trail trail;
    private readonly Frontier frontier;
    private StateList aside = new();

    public CorePass(CentredProblem centred, SearchLedger ledger, int maxWidth)
    {
        (this.centred, this.ledger, trail) = (centred, ledger, new Trail(TrailDepth * maxWidth));
        frontier = new Frontier(centred, ledger, trail);
    }

    /// <summary>Returns a bound on the excess of the answers that flip only the core: infinity when none is better than the best.</summary>
    public double Run(FlipCore core, FlipOrder order, int width, double floor)
    {
        var plan = new PassPlan(core, order, centred.Problem.Gamma);
        trail.Clear();
        aside.Count = 0;
        var middle = Sweep(plan, 0, width, floor);
        var bound = frontier.Bound;
        if (frontier.Current.Count == 0 || middle == 0 || ledger.IsOver)
        {
            return bound;
        }

        (aside, frontier.Current) = (frontier.Current, aside);
        var end = Sweep(plan, middle, width, floor);
        var (excess, firstEntry, secondEntry) = StatePairing.Best(aside.States, frontier.Current.States, centred.MismatchKw, centred.Problem.Gamma);
        if (excess < ledger.Best)
        {
            var flips = new List<int>();
            trail.AddFlipsOf(firstEntry, flips);
            trail.AddFlipsOf(secondEntry, flips);
            ledger.Improve(excess);
            ledger.BestFlips = plan.DevicesOf(flips);
        }

        return end == plan.Count ? double.PositiveInfinity : Math.Max(bound, frontier.Bound);
    }

    /// <summary>Decides flips from <paramref name="start"/> until the list fills or empties. Returns the first one left undecided.</summary>
    private int Sweep(PassPlan plan, int start, int width, double floor)
    {
        plan.Begin(start);
        frontier.Start();
        var step = start;
        for (; step < plan.Count && frontier.Current.Count > 0 && !ledger.IsOver; step++)
        {
            var (index, flip, undecided) = plan.Take(step, floor);
            if (flip.Cost + floor >= ledger.Cutoff)
            {
                continue;
            }

            var visited = 2 * frontier.Current.Count;
            var fits = MakeRoom() && frontier.Decide(index, flip, undecided, width);
            ledger.Spend(visited + PassPlan.WorkPerFlip);
            if (!fits)
            {
                break;
            }
        }

        if (frontier.Found is { } found)
        {
            var flips = plan.FlipsOf(found);
            trail.AddFlipsOf(found.Entry, flips);
            ledger.BestFlips = plan.DevicesOf(flips);
        }

        return step;
    }

    private bool MakeRoom()
    {
        if (trail.HasRoom(frontier.Current.Count))
        {
            return true;
        }

        var entry = frontier.Found?.Entry ?? Trail.Root;
        var hasRoom = trail.MakeRoom(frontier.Current.Count, frontier.Current.States, aside.States, ref entry);
        frontier.Found = frontier.Found is { } found ? found with { Entry = entry } : null;
        return hasRoom;
    }
}
