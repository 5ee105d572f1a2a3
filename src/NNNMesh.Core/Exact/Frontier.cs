using System.Runtime.CompilerServices;

namespace NNNMesh.Core.Exact;

/// <summary>A state, completed by the undecided flips among the first leaves of a tree.</summary>
/// <param name="Entry">The state's entry in the trail.</param>
/// <param name="Tree">The tree that completes it.</param>
/// <param name="Leaves">How many of the tree's leaves are taken.</param>
/// <param name="Step">How many flips had been decided.</param>
internal record struct Completion(int Entry, CompletionTree Tree, int Leaves, int Step);

/// <summary>The dynamic programme: the states that can still beat the best answer, advanced one flip at a time.</summary>
internal sealed class Frontier(CentredProblem centred, SearchLedger ledger, Trail trail)
{
    private readonly double gamma = centred.Problem.Gamma;
    private StateList next = new();

    public StateList Current { get; set; } = new();

    /// <summary>The best answer's recipe, when this frontier found it. Spelling out each improvement at once could take quadratic time.</summary>
    public Completion? Found { get; set; }

    /// <summary>No answer that descends from the current states has a lower excess.</summary>
    public double Bound { get; private set; }

    public void Start()
    {
        (Current.Items[0], Current.Count) = (new State(centred.MismatchKw, 0, Trail.Root), 1);
        (Bound, Found) = (0, null);
    }

    /// <summary>
    /// Merges the states without the flip and with it, dropping those that are beaten or bounded out.
    /// False, with nothing changed, when more than <paramref name="width"/> remain.
    /// </summary>
    public bool Decide(int flipIndex, Flip flip, in Undecided undecided, int width)
    {
        ReadOnlySpan<State> states = Current.States;
        next.Clear(Math.Min(2 * states.Length, width), width);
        var kept = next.Items.AsSpan(0, Math.Min(next.Items.Length, width));
        var (noiseKw, reachKw) = (ledger.NoiseKw, ledger.ReachKw);
        var (raising, lowering) = (undecided.Raising.Find(0), undecided.Lowering.Find(0));
        var (count, without, with, leastBound) = (0, 0, 0, double.PositiveInfinity);
        while (with < states.Length || without < states.Length)
        {
            var isFlipped = without == states.Length || (with < states.Length && states[with].MismatchKw + flip.SizeKw < states[without].MismatchKw);
            var state = isFlipped ? states[with++] : states[without++];
            if (isFlipped)
            {
                (state.MismatchKw, state.Cost) = (state.MismatchKw + flip.SizeKw, state.Cost + flip.Cost);
            }

            if (state.Cost >= ledger.Cutoff
                || (count > 0 && state.Cost - kept[count - 1].Cost >= Edge(state.MismatchKw - kept[count - 1].MismatchKw, noiseKw, reachKw)))
            {
                continue;
            }

            var tree = state.MismatchKw > 0 ? undecided.Lowering : undecided.Raising;
            ref var stretch = ref state.MismatchKw > 0 ? ref lowering : ref raising;
            var distanceKw = Math.Abs(state.MismatchKw);
            if (distanceKw > stretch.UpToKw || distanceKw <= stretch.AboveKw)
            {
                stretch = tree.Find(distanceKw);
            }

            // Whole flips give two answers: one stops short of the stretch's last flip, and one makes it.
            var (leftKw, cost) = (distanceKw - stretch.BeforeKw, state.Cost + stretch.BeforeCost);
            var (under, over) = (cost + Penalty(leftKw), cost + stretch.Cost + Penalty(leftKw - stretch.SizeKw));
            if (double.MinNative(under, over) < ledger.Best)
            {
                (state.Entry, isFlipped) = (isFlipped ? trail.Add(state.Entry, flipIndex) : state.Entry, false);
                Found = new Completion(state.Entry, tree, stretch.Leaf + (over < under ? 1 : 0), undecided.Step);
                ledger.NoteMismatch(distanceKw);
                ledger.Improve(Math.Min(under, over));
            }

            // A part of the last flip gives the bound. So does the cheapest flip, as nothing improves without one.
            var partKw = undecided.Snap(double.MinNative(double.MaxNative(leftKw - stretch.RestKw, 0), stretch.SizeKw));
            var bound = double.MaxNative(cost + (stretch.Rate * partKw) + Penalty(leftKw - partKw), state.Cost + tree.LeastCost + undecided.Floor);
            if (bound >= ledger.Cutoff)
            {
                continue;
            }

            while (count > 0 && kept[count - 1].Cost - state.Cost >= Edge(state.MismatchKw - kept[count - 1].MismatchKw, noiseKw, reachKw))
            {
                count--;
            }

            if (count == kept.Length)
            {
                return false;
            }

            state.Entry = isFlipped ? trail.Add(state.Entry, flipIndex) : state.Entry;
            kept[count++] = state;
            leastBound = double.MinNative(leastBound, bound);
        }

        if (count > 0)
        {
            ledger.NoteMismatch(Math.Max(-kept[0].MismatchKw, kept[count - 1].MismatchKw));
        }

        (next.Count, Bound) = (count, leastBound);
        (Current, next) = (next, Current);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Penalty(double mismatchKw) => 0.5 * gamma * mismatchKw * mismatchKw;

    /// <summary>The most that a state can gain on one <paramref name="apartKw"/> away. Dearer by this much, it is beaten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Edge(double apartKw, double noiseKw, double reachKw) => apartKw <= noiseKw ? 0 : gamma * apartKw * (reachKw + (0.5 * apartKw));
}
