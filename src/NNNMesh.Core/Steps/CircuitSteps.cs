using NNNMesh.Core.Circuits;

namespace NNNMesh.Core.Steps;

/// <summary>
/// An agent's part in the circuits that it shares with others. The root keeps their limits, as nodes of a tree.
/// </summary>
/// <param name="Agent">Its number in this run, which marks its offers.</param>
/// <param name="NodeCount">The size of that tree. Node 0 has no limits.</param>
/// <param name="Nodes">The nodes that are open to the agent, 0 first.</param>
/// <param name="Prices">Where the price in each of those was last found, around which the survey looks closest.</param>
internal sealed record RunCircuits(int Agent, int NodeCount, int[] Nodes, double[] Prices, IReadOnlyList<OpenCircuit> Shared)
{
    public const int MaxNodes = 50_000;

    /// <summary>For the root alone: what base loads and absent agents leave of the limits.</summary>
    public LimitTree? Tree { get; init; }

    public bool Fits(int circuitCount) =>
        NodeCount is > 0 and <= MaxNodes
        && Nodes is [0, ..]
        && Nodes.Length == Prices.Length
        && Nodes.Zip(Nodes.Skip(1).Append(NodeCount)).All(pair => pair.First < pair.Second)
        && Shared.All(shared => (uint)shared.Circuit < circuitCount && (uint)shared.Open < Nodes.Length);
}

/// <param name="Circuit">Its place among the agent's circuits.</param>
/// <param name="Open">Its node's place in <see cref="RunCircuits.Nodes"/>.</param>
internal readonly record struct OpenCircuit(int Circuit, int Open);

/// <summary>A sweep at a price for each node. Agents solve their own circuits at those, and the root the shared ones.</summary>
/// <param name="Prices">One for each of the receiver's <see cref="RunCircuits.Nodes"/>.</param>
/// <param name="ListLength">How many offers of each kind travel for a node. With 0 the sweep only refines the prices.</param>
/// <param name="Slack">Only changes that cost less than this are offered.</param>
/// <param name="IsRelaxed">
/// No choice keeps the shared limits, so they only keep loads from getting worse than with nothing on.
/// </param>
internal sealed record CircuitStep(double[] Prices, int ListLength, double Slack, bool IsRelaxed, PriceProbe Probe)
    : SweptStep(Probe);

/// <summary>The devices directly at one node, with those in circuits that one agent has to itself.</summary>
/// <param name="Price">The curve is exact around this, and ever coarser away from it.</param>
/// <param name="FixedKw">What those that are not free may draw.</param>
/// <param name="ReachKw">What the free ones can.</param>
/// <param name="FloorKw">Their power below the curve's first step.</param>
/// <param name="ChoiceKw">Their power in the step's own choice.</param>
/// <param name="RestingKw">Their power in the choice that has as little on as the agents' own circuits allow.</param>
internal sealed record NodeSums(
    int Node,
    double Price,
    KwRange FixedKw,
    KwRange ReachKw,
    double FloorKw,
    SupplyStep[] Curve,
    double ChoiceKw,
    double RestingKw);

/// <summary>A change of power, and what it costs beyond the power's worth at its node's price.</summary>
internal readonly record struct OfferedChange(double PowerKw, double Excess);

/// <summary>Changes to unnamed devices, of which at most one is made.</summary>
/// <param name="Number">It means something only to its agent.</param>
internal sealed record AgentOffer(int Node, int Agent, int Number, OfferedChange[] Changes)
{
    /// <summary>Of offers that are one and the same change, the lowest is taken first.</summary>
    public float Turn { get; init; }
}

/// <summary>The root has taken one change of an offer.</summary>
internal readonly record struct OfferPick(int Agent, int Offer, int Change);

/// <summary>What a subtree adds up of circuits.</summary>
/// <param name="Nodes">In order of their numbers.</param>
/// <param name="Resting">The totals of the choice that has as little on as the agents' own circuits allow.</param>
/// <param name="ChoiceFits">The step's own choice keeps those circuits' limits.</param>
internal sealed record CircuitSums(IReadOnlyList<NodeSums> Nodes, ExactTotals Resting, bool ChoiceFits)
{
    public IReadOnlyList<AgentOffer> Offers { get; init; } = [];

    /// <summary>
    /// A choice that the offers cannot make has at least this excess. It is the largest double when there is none.
    /// </summary>
    public double LeftOut { get; init; }

    /// <summary>How much cheaper than the step's own a choice may be, where an agent's search was cut short.</summary>
    public double Doubt { get; init; }

    /// <summary>How far rounding may have moved any excess.</summary>
    public double Rounding { get; init; }
}

/// <summary>What the root found of circuits.</summary>
/// <param name="Prices">The best price in each node, as far as the curves tell.</param>
/// <param name="MarginalCount">The most steps that are lumped into one next to any of those prices.</param>
/// <param name="HasChoice">The findings' best choice keeps the limits.</param>
internal sealed record CircuitFindings(double[] Prices, int MarginalCount, bool HasChoice)
{
    /// <summary>The bound at the step's own prices, from which excesses count.</summary>
    public double PriceBound { get; init; }

    /// <summary>Nothing was left out that could better the choice, so a longer list would find no more.</summary>
    public bool IsComplete { get; init; }

    /// <summary>What turns the step's own choice into the best.</summary>
    public IReadOnlyList<OfferPick> Picks { get; init; } = [];

    public bool IsSound => Prices.All(double.IsFinite) && double.IsFinite(PriceBound);
}

/// <summary>What a kW more on one of an agent's own circuits is worth. It is negative for a lower limit.</summary>
internal readonly record struct CircuitWorth(int Circuit, double WorthPerKw)
{
    /// <summary>A proposal, and the result of a dispatch, name no more circuits than this.</summary>
    public const int MaxCount = 1000;
}
