using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The arithmetic of one run on one agent: what each kind of step computes, sums and chooses.</summary>
/// <remarks>
/// <see cref="AgentRun"/> keeps the order. A step is <see cref="Begin"/>, an <see cref="Exchange"/> for each round, and
/// <see cref="Sum"/>; then <see cref="Digest"/> on the root, and <see cref="ShareFlips"/> after a polish. The run opens
/// with the survey, which needs no <see cref="Begin"/>. Only <see cref="Keep"/> changes the best cost.
/// </remarks>
internal sealed class RunArithmetic(BeginRun begin, AgentProblem problem, PriceNode? warmPrices)
{
    private readonly FreeDevices free = problem.Free;
    private readonly bool[] best = [.. problem.Free.Present];

    /// <summary>The current step's own choice.</summary>
    private readonly bool[] choice = [.. problem.Free.Present];

    /// <summary>The choice that is best at the probe's price, which gives the bound.</summary>
    private readonly bool[] atPrice = new bool[problem.Free.Count];

    /// <summary>Null in a run without circuits.</summary>
    private readonly CircuitArithmetic? circuits = begin.Circuits is { } run ? new CircuitArithmetic(begin, run, problem) : null;

    /// <summary>Null during the survey.</summary>
    private RunStep? step;
    private PriceProbe probe = begin.Probe;
    private PriceHistogram histogram = new(begin.Probe, coverAllScales: true);
    private Neurons? neurons;
    private Draws? draws;
    private PaperDevices? paper;

    /// <summary>Only the root has this.</summary>
    private SurveyFindings? survey;

    /// <summary>The flips offered in the last polish sweep: this agent's, then each child's.</summary>
    private IReadOnlyList<CoreSums> offered = [];

    /// <summary>The price and flows, which the next run may start from.</summary>
    public PriceNode? Prices { get; private set; } = warmPrices?.Copy();

    /// <summary>The figure to send to the neighbours in the coming round.</summary>
    public double Outgoing => step is AnnealStep ? Prices!.Price : paper!.Agent.Outgoing;

    private bool SumsCircuits => circuits is not null && step is null or CircuitStep;

    /// <summary>Ends the run. The paper's methods keep the very devices that they chose.</summary>
    public (bool[] States, double Urgency) Finish()
    {
        if (paper is null)
        {
            problem.TakeTurns(best);
        }

        return (problem.StatesOf(best), problem.UrgencyOf(best));
    }

    public IReadOnlyList<CircuitWorth> Worths() => circuits?.Worths() ?? [];

    public bool Understands(RunStep next) =>
        next is not CircuitStep priced || priced.Prices.Length == begin.Circuits?.Nodes.Length;

    /// <summary>Makes one of the last step's choices the best so far. Null leaves the best as it is.</summary>
    public void Keep(int? number, IReadOnlyList<OfferPick> picks)
    {
        if (number is not null)
        {
            choice.CopyTo(best, 0);
            draws?.Apply(number.Value, best);
            circuits?.Keep(step, number.Value, picks, best);
        }
    }

    /// <summary>Returns how many rounds the step has.</summary>
    public int Begin(int number, SweptStep next)
    {
        step = next;
        probe = next.Probe;
        histogram = new PriceHistogram(probe, coverAllScales: false);
        draws = null;
        switch (next)
        {
            case AnnealStep anneal:
                BeginAnnealing(number, anneal);
                return anneal.Rounds;
            case PaperStep exchanges:
                paper ??= new PaperDevices(problem, exchanges, begin.Place);
                paper.Agent.BeginStage(exchanges.Stage);
                return exchanges.Stage.Exchanges;
            default:
                return 0;
        }
    }

    public bool IsPlausible(double neighbourValue) =>
        step is AnnealStep ? Prices!.IsInReach(neighbourValue) : double.IsFinite(neighbourValue);

    public bool IsPlausible(SweepSums sums) =>
        SweepCheck.IsPlausible(sums, step, histogram.BinCount)
        && (!SumsCircuits || circuits!.IsPlausible(sums.Circuits, step as CircuitStep));

    public void Exchange(ReadOnlySpan<double> neighbourValues)
    {
        if (step is AnnealStep)
        {
            Prices!.Exchange(neighbourValues, neurons!);
        }
        else
        {
            paper!.Agent.Exchange(neighbourValues);
        }
    }

    /// <summary>This agent's sums plus its children's, added in a fixed order so that a run replays exactly.</summary>
    public SweepSums Sum(SweepSums[] children)
    {
        var sums = OwnSums();
        if (step is GatherStep gather)
        {
            offered = [sums.Core!, .. children.Select(child => child.Core!)];
            sums = sums with { Core = PolishFlips.Merge(offered, gather) };
        }

        if (SumsCircuits)
        {
            CircuitSums[] parts = [sums.Circuits!, .. children.Select(child => child.Circuits!)];
            sums = sums with { Circuits = circuits!.Merge(parts, step as CircuitStep) };
        }

        return children.Aggregate(sums, Add);
    }

    /// <summary>On the root: reduces the fleet's sums to what the dispatcher needs, and solves the polish's core.</summary>
    public (Findings Findings, IReadOnlyList<FlipGroup> Flips) Digest(SweepSums sums)
    {
        if (sums.Survey is { } fleet)
        {
            var chosenGamma = begin.Gamma ?? FirmGamma.For(fleet.DeviceCount, fleet.SizeKw, fleet.CostSize);
            survey = new SurveyFindings(chosenGamma, fleet.FreeCount, fleet.FreeSizeKw, fleet.PowerSquaredSum)
            {
                MeanPrice = FirmGamma.MeanPrice(fleet.DeviceCount, fleet.SizeKw, fleet.CostSize),
            };
        }

        var targetKw = begin.TargetKw;
        var gamma = survey!.Gamma;
        var bracket = histogram.Bracket(sums.Histogram, sums.FloorKw, targetKw, gamma);
        var bound = PriceBound.Of(sums.AtPrice, probe.Price, targetKw, gamma);
        if (step is GatherStep)
        {
            var polish = CoreSolution.Solve(sums.Core!, sums.Choice, bound, targetKw, survey);
            var polished = new Findings(polish.LowerBound, bracket, polish.Best, Polish: new PolishFindings(bound.Proven))
            {
                Kept = sums.Kept?.ToCandidate(targetKw, gamma),
            };
            return (polished, polish.Flips);
        }

        var bestDraw = Draws.Best(sums.Choice, sums.Draws, targetKw, gamma);
        var surveyed = step is null ? survey : null;
        var findings = new Findings(bound.Proven, bracket, bestDraw, surveyed, sums.Neurons, Paper: sums.Paper);
        return (SumsCircuits ? circuits!.Digest(findings, sums, step as CircuitStep, gamma) : findings, []);
    }

    /// <summary>Makes this agent's share of the flips and returns each child's. Null when they were never offered.</summary>
    public IReadOnlyList<FlipGroup>[]? ShareFlips(IReadOnlyList<FlipGroup> flips)
    {
        if (PolishFlips.Share(flips, offered) is not { } shares)
        {
            return null;
        }

        PolishFlips.Apply(shares[0], free, probe.Price, choice);
        return shares[1..];
    }

    private static SweepSums Add(SweepSums sums, SweepSums child) => sums with
    {
        FloorKw = sums.FloorKw + child.FloorKw,
        Histogram = PriceHistogram.Merge(sums.Histogram, child.Histogram),
        AtPrice = sums.AtPrice + child.AtPrice,
        Choice = sums.Choice + child.Choice,

        // One agent that does not recount leaves the whole recount null.
        Kept = sums.Kept + child.Kept,
        Survey = sums.Survey?.Add(child.Survey!),
        Neurons = sums.Neurons?.Add(child.Neurons!),
        Draws = DrawSums.Add(sums.Draws, child.Draws),
        Paper = sums.Paper?.Add(child.Paper!.Value),
    };

    private void BeginAnnealing(int number, AnnealStep anneal)
    {
        neurons ??= free.LoadNeurons();
        Prices ??= new PriceNode(begin.Place.Neighbours.Count, anneal.Centre - anneal.Shift);
        neurons.SetTemperature(anneal.Theta, anneal.ThetaPerKw, anneal.Hardening, Prices.Price);

        var share = (double)problem.FixedStates.Length / begin.FleetDeviceCount;
        var shareKw = (share * begin.TargetKw) - problem.Fixed.PowerKw;
        Prices.BeginStage(anneal, shareKw, elasticity: share / anneal.Gamma);
        draws = new Draws(free, number);
    }

    /// <summary>Makes the step's own choice, and adds up this agent's figures.</summary>
    private SweepSums OwnSums()
    {
        free.ChooseAt(probe.Price, atPrice);

        // Under circuits the prices come from the nodes' own curves.
        var bins = circuits is null && !begin.HidesPrices ? histogram.Count(free.PowerKw, free.Price) : [];
        var sums = new SweepSums(problem.FloorKw, bins, problem.TotalsOf(atPrice), Choice: default);
        sums = step switch
        {
            AnnealStep anneal => WithNeurons(sums, anneal),
            PaperStep => WithPaper(sums),
            GatherStep { IsRecount: true } => sums with { Kept = problem.TotalsOf(best), Core = CoreSums.Nothing },
            GatherStep gather => sums with { Core = PolishFlips.Offer(free, gather, choice) },
            CircuitStep priced => sums with { Circuits = circuits!.Solve(priced, choice) },
            _ => sums with { Survey = problem.Survey, Circuits = circuits?.Survey() },
        };
        return sums with { Choice = problem.TotalsOf(choice) };
    }

    private SweepSums WithNeurons(SweepSums sums, AnnealStep anneal)
    {
        var price = Prices!.Price;
        var (powerKw, slope) = neurons!.Respond(price);
        var (changes, softness) = draws!.Make(neurons, price, choice);
        var offset = price - anneal.Centre;
        return sums with
        {
            Draws = changes,
            Neurons = new NeuronSums(problem.Fixed.PowerKw + powerKw, slope, softness, offset, offset * offset),
        };
    }

    private SweepSums WithPaper(SweepSums sums)
    {
        paper!.Round(choice);
        return sums with { Paper = paper.Agent.Sums() };
    }
}
