using NNNMesh.Core.Circuits;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>
/// One agent's side of a run with circuits. It solves those that it has to itself, at the prices of the shared ones.
/// </summary>
/// <remarks>One lasts from run to run, for its buffers, and for what a warm run starts from.</remarks>
internal sealed class OwnCircuits
{
    /// <summary>For each offer that may travel, this many menus are looked at closely, and this many states kept.</summary>
    private const int MenusPerOffer = 4;
    private const int StatesPerOffer = 8;

    // The agent cannot pulse while it searches, so the search must end well inside the agent timeout.
    private const long LeastWork = 10_000_000;
    private const long WorkPerMenu = 200;
    private const long MaxTrailLength = 2_000_000;

    private readonly CircuitProblem problem = new();
    private readonly List<(int Source, int[] Picks)> offered = [];
    private RunCircuits run = new(0, 1, [0], [0], []);
    private KwRange[] fixedKw = [];
    private double[] restingKw = [];
    private double[] prices = [];
    private TreePass? pass;

    /// <summary>Whole devices leave some room unused that the curves count on. This is how much, at the last prices.</summary>
    private double[] unusedKw = [];

    private MenuProblem Menus => problem.Menus;

    public void Load(FreeDevices free, Placement placement, RunCircuits circuits, bool isWarm)
    {
        run = circuits;
        prices = circuits.Prices;
        pass = null;
        unusedKw = isWarm && unusedKw.Length == circuits.Nodes.Length ? unusedKw : new double[circuits.Nodes.Length];
        problem.Load(free, placement);
        restingKw = Menus.Menus.LoadsKw(Menus.Tree, problem.Witness);

        var byNode = new KwRange[problem.Tree.Count];
        for (var k = 0; k < placement.FixedKw.Length; k++)
        {
            byNode[problem.NodeOfCircuit(k)] += placement.FixedKw[k];
        }

        for (var node = byNode.Length - 1; node >= circuits.Nodes.Length; node--)
        {
            byNode[problem.Tree.Parents[node]] += byNode[node];
        }

        fixedKw = byNode[..circuits.Nodes.Length];
    }

    /// <summary>Writes the choice that has as little on as this agent's own circuits allow.</summary>
    public void Rest(Span<bool> choice) => problem.StatesOf(problem.Witness, choice);

    /// <summary>The sums of the survey, whose choice is the present one.</summary>
    public CircuitSums Survey(ReadOnlySpan<bool> present, ExactTotals resting, CircuitSweep sweep)
    {
        var loadsKw = problem.LoadsKw(present);
        var fits = loadsKw.Index().All(load => problem.Tree.Limits[load.Index].Contains(load.Item));
        return new CircuitSums(NodeSumsOf(loadsKw, sweep), resting, fits);
    }

    /// <summary>
    /// Writes the best choice at the step's prices, unless the step only refines those, and offers changes to it.
    /// </summary>
    public CircuitSums Solve(CircuitStep step, Span<bool> choice, CircuitSweep sweep)
    {
        prices = step.Prices;
        pass = step.ListLength > 0 ? RunPass(step) : null;
        offered.Clear();
        if (pass is null)
        {
            Rest(choice);
            return new CircuitSums(NodeSumsOf(restingKw, sweep), default, ChoiceFits: true) { Doubt = KwRange.NoLimitKw };
        }

        problem.StatesOf(pass.Choice([]), choice);
        var piles = Enumerable.Range(0, prices.Length).Select(pass.PileOf).ToArray();
        for (var open = 0; open < piles.Length; open++)
        {
            unusedKw[open] = PowerAt(open, prices[open]) - piles[open].BaseKw;
        }

        var leftOut = piles.Min(pile => pile.LeftOut);
        var offers = ListOffers(pass, step.ListLength, ref leftOut);
        return new CircuitSums(NodeSumsOf([.. piles.Select(pile => pile.BaseKw)], sweep), default, ChoiceFits: true)
        {
            Offers = offers,
            LeftOut = Math.Min(leftOut, double.MaxValue),
            Doubt = piles.Sum(pile => pile.Doubt),
            Rounding = piles.Sum(pile => pile.Rounding),
        };
    }

    /// <summary>Makes the root's picks in the last step's choice. One that was never offered is ignored.</summary>
    public void Take(IReadOnlyList<OfferPick> picks, Span<bool> choice)
    {
        var changes = picks
            .Where(pick => (uint)pick.Offer < offered.Count && (uint)pick.Change < offered[pick.Offer].Picks.Length)
            .Select(pick => (offered[pick.Offer].Source, offered[pick.Offer].Picks[pick.Change]));
        if (pass is not null && picks.Count > 0)
        {
            problem.StatesOf(pass.Choice(changes), choice);
        }
    }

    /// <summary>The most valuable of its own circuits, at the last prices.</summary>
    public CircuitWorth[] Worths() =>
    [
        .. problem.WorthsAt(prices)
            .Select((worth, circuit) => new CircuitWorth(circuit, worth))
            .Where(each => each.WorthPerKw != 0)
            .OrderByDescending(each => Math.Abs(each.WorthPerKw))
            .Take(CircuitWorth.MaxCount),
    ];

    /// <summary>Null when it finds no choice that keeps the limits, although the resting one does.</summary>
    private TreePass? RunPass(CircuitStep step)
    {
        var nodePrices = Menus.MeritOrder.PricesAt(prices);
        var budget = new SearchBudget(LeastWork + (WorkPerMenu * Menus.Menus.Count), MaxTrailLength);
        var tried = new TreePass(Menus, nodePrices, StatesPerOffer * step.ListLength, budget);
        tried.Run(Math.Min(step.Slack, MarginFor(step.ListLength, nodePrices)));
        return tried.FailedNodes.Count == 0 ? tried : null;
    }

    /// <summary>
    /// An excess under which there are a few times as many changes as may travel. More would only be dropped.
    /// </summary>
    private double MarginFor(int listLength, double[] nodePrices)
    {
        var tree = Menus.Tree;
        var pricedNodes = Enumerable.Range(0, tree.Count)
            .Count(node => node < tree.OpenCount || nodePrices[node] != nodePrices[tree.Parents[node]]);
        var wanted = (MenusPerOffer * listLength) + (2 * pricedNodes);
        var supply = Menus.Supply.Supply;
        var steps = supply.Steps;
        if (steps.Length <= wanted)
        {
            return double.PositiveInfinity;
        }

        // Excesses are negated, so that the heap's first is the dearest of those kept.
        var cheapest = new PriorityQueue<double, double>(wanted);
        for (var i = 0; i < steps.Length; i++)
        {
            var excess = Math.Abs(steps[i].Price - nodePrices[supply.NodeOf(i)]) * steps[i].SizeKw;
            if (cheapest.Count < wanted)
            {
                cheapest.Enqueue(excess, -excess);
            }
            else
            {
                cheapest.EnqueueDequeue(excess, -excess);
            }
        }

        return cheapest.Peek();
    }

    private List<AgentOffer> ListOffers(TreePass solved, int mostChanges, ref double leftOut)
    {
        var offers = new List<AgentOffer>();
        for (var number = 0; number < solved.Offers.Count; number++)
        {
            var offer = solved.Offers[number];
            var changes = solved.Offers.ChangesOf(offer).ToArray();
            if (changes.Length > mostChanges)
            {
                changes = [.. changes.OrderBy(change => change.Excess).ThenBy(change => Math.Abs(change.PowerKw))];
                leftOut = Math.Min(leftOut, changes[mostChanges].Excess);
                changes = changes[..mostChanges];
            }

            offered.Add((offer.Source, Array.ConvertAll(changes, change => change.Pick)));
            var travelling = Array.ConvertAll(changes, change => new OfferedChange(change.PowerKw, change.Excess));
            var turn = offer.Source >= 0 && changes is [var only] ? Math.Sign(only.PowerKw) * Menus.Menus[offer.Source].Turn : null;
            offers.Add(new AgentOffer(run.Nodes[solved.OpenNodeOf(number)], run.Agent, number, travelling) { Turn = turn ?? 0 });
        }

        return offers;
    }

    private NodeSums[] NodeSumsOf(double[] choiceKw, CircuitSweep sweep) =>
    [
        .. run.Nodes.Select((node, open) => new NodeSums(
            node,
            prices[open],
            fixedKw[open],
            new KwRange(Menus.MeritOrder.FloorKwOf(open), PowerAt(open, double.PositiveInfinity)),
            Menus.MeritOrder.FloorKwOf(open) - unusedKw[open],
            sweep.Coarsen(Menus.MeritOrder.CurveOf(open), prices[open]),
            choiceKw[open],
            restingKw[open])),
    ];

    private double PowerAt(int open, double price)
    {
        var curve = Menus.MeritOrder.CurveOf(open);
        var powerKw = Menus.MeritOrder.FloorKwOf(open);
        foreach (var step in curve[..CircuitSweep.FirstNotBelow(curve, price)])
        {
            powerKw += step.SizeKw;
        }

        return powerKw;
    }
}
