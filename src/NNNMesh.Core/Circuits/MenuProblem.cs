using NNNMesh.Core.Exact;

namespace NNNMesh.Core.Circuits;

/// <summary>Menus under limits, with their supply curves. It is loaded anew for each run, and keeps its buffers.</summary>
internal sealed class MenuProblem
{
    /// <summary>What a limit on the lattice keeps of its tolerance.</summary>
    private const double RelativeSlack = 1e-11;
    private const double SlackInSteps = 1e-9;

    /// <summary>For finding any choice that keeps the limits.</summary>
    private const int WitnessWidth = 4096;
    private const long WitnessWork = 50_000_000;
    private const int MaxRelaxations = 4;

    public MenuProblem() => Supply = new MenuSupply(Menus);

    public Menus Menus { get; } = new();

    public MenuSupply Supply { get; }

    public MeritOrder MeritOrder { get; } = new();

    public LimitTree Tree { get; private set; } = new(0, [], []);

    public ByNode MenusByNode { get; } = new();

    /// <summary>The <see cref="PowerLattice"/> step of every total.</summary>
    public double StepKw { get; private set; }

    /// <summary>Call it once the menus are filled.</summary>
    public void Load(LimitTree tree, double stepKw)
    {
        StepKw = stepKw;
        Tree = new LimitTree(tree.OpenCount, tree.Parents, Array.ConvertAll(tree.Limits, OnLattice));
        MenusByNode.Load(Tree.Count, [.. Enumerable.Range(0, Menus.Count).Select(menu => Menus[menu].Node)]);
        Supply.Load(Tree.Count);
        MeritOrder.Load(Tree, Supply.Supply);
    }

    /// <summary>
    /// Finds a choice that keeps the limits, with as little on as is easily found. Where there is none, the limits of
    /// that node and those below it are relaxed, so that they only keep the load from getting worse than with nothing on.
    /// </summary>
    public int[] FindWitness()
    {
        int[] resting = [.. Enumerable.Range(0, Menus.Count).Select(NearestToNothing)];
        var restingKw = Menus.LoadsKw(Tree, resting);
        for (var relaxations = 0; relaxations <= MaxRelaxations; relaxations++)
        {
            if (Enumerable.Range(0, Tree.Count).All(node => Tree.Limits[node].Contains(restingKw[node])))
            {
                break;
            }

            var budget = new SearchBudget(WitnessWork, maxTrailLength: WitnessWork / 8);
            var pass = new TreePass(this, MeritOrder.PricesAt(new double[Tree.OpenCount]), WitnessWidth, budget);
            pass.Run(wantedMargin: 0);
            if (pass.FailedNodes.Count == 0)
            {
                return WhereNeeded(pass.Choice([]), resting, restingKw);
            }

            var failed = relaxations < MaxRelaxations ? pass.FailedNodes : [.. Branches()];
            foreach (var node in failed.SelectMany(top => Enumerable.Range(top, Tree.EndOf(top) - top)))
            {
                Tree.Limits[node] = Tree.Limits[node].Admitting(restingKw[node]);
            }

            MeritOrder.Load(Tree, Supply.Supply);
        }

        return resting;
    }

    private IEnumerable<int> Branches() =>
        Enumerable.Range(Tree.OpenCount, Tree.Count - Tree.OpenCount).Where(node => Tree.Parents[node] < Tree.OpenCount);

    /// <summary>Takes the found choice only in the branches whose limits the resting one breaks.</summary>
    private int[] WhereNeeded(int[] found, int[] resting, double[] restingKw)
    {
        foreach (var top in Branches())
        {
            var end = Tree.EndOf(top);
            if (Enumerable.Range(top, end - top).Any(node => !Tree.Limits[node].Contains(restingKw[node])))
            {
                foreach (var menu in MenusByNode.Of(top, end))
                {
                    resting[menu] = found[menu];
                }
            }
        }

        return resting;
    }

    private int NearestToNothing(int menu)
    {
        var items = Menus.ItemsOf(menu);
        var nearest = 0;
        while (nearest + 1 < items.Length && Math.Abs(items[nearest + 1].PowerKw) < Math.Abs(items[nearest].PowerKw))
        {
            nearest++;
        }

        return nearest;
    }

    /// <summary>Room that no total can use would only loosen the bound.</summary>
    private KwRange OnLattice(KwRange limits) => new(-OnLattice(-limits.LowKw), OnLattice(limits.HighKw));

    private double OnLattice(double mostKw)
    {
        if (StepKw is PowerLattice.None or PowerLattice.Empty || Math.Abs(mostKw) > StepKw / RelativeSlack / 100)
        {
            return mostKw;
        }

        var slackKw = (SlackInSteps * StepKw) + (RelativeSlack * Math.Abs(mostKw));
        return Math.Min(mostKw, (Math.Floor((mostKw + slackKw) / StepKw) * StepKw) + slackKw);
    }
}
