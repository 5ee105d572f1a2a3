using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The arithmetic of one run on one host: what each kind of step computes, sums and chooses.</summary>
internal sealed class RunArithmetic(BeginRun begin, AgentProblem problem, PriceNode? warmPrices)
{
    private readonly bool[] best = [.. problem.Free.Present];
    private readonly bool[] choice = [.. problem.Free.Present];
    private readonly bool[] scratch = new bool[problem.Free.Count];
    private RunStep? step;
    private PriceProbe probe = begin.Probe;
    private PriceHistogram ladder = new(begin.Probe, coverAllScales: true);
    private double gamma;
    private Neurons? neurons;
    private Draws? draws;
    private PaperDevices? paper;
    private IReadOnlyList<CoreSums> offered = [];

    /// <summary>The price and flows, which the next run may start from.</summary>
    public PriceNode? Prices { get; private set; } = warmPrices?.Copy();

    public double Outgoing => step is AnnealStep ? Prices!.Price : paper!.Host.Outgoing;

    public bool[] BestStates() => problem.StatesOf(best);

    /// <summary>Makes one of the last step's choices the best so far.</summary>
    public void Keep(int? number)
    {
        if (number is not null)
        {
            choice.CopyTo(best, 0);
            draws?.Apply(number.Value, best);
        }
    }

    /// <summary>Returns how many rounds the step has.</summary>
    public int Begin(int number, SweptStep next)
    {
        (step, draws, probe) = (next, null, next.Probe);
        ladder = new PriceHistogram(probe, coverAllScales: false);
        switch (next)
        {
            case AnnealStep anneal:
                neurons ??= problem.Free.LoadNeurons();
                Prices ??= new PriceNode(begin.Place.Neighbours.Count, anneal.Centre - anneal.Shift);
                neurons.SetTemperature(anneal.Theta, anneal.ThetaPerKw, anneal.Hardening, Prices.Price);
                var share = (double)problem.FixedStates.Length / begin.FleetDeviceCount;
                Prices.BeginStage(anneal, (share * begin.TargetKw) - problem.Fixed.PowerKw, share / anneal.Gamma);
                draws = new Draws(problem.Free, number);
                return anneal.Rounds;
            case PaperStep exchanges:
                paper ??= new PaperDevices(problem, exchanges, begin.Place);
                paper.Host.BeginStage(exchanges.Stage);
                return exchanges.Stage.Exchanges;
            default:
                return 0;
        }
    }

    public bool IsPlausible(double neighbourValue) => step is AnnealStep ? Prices!.IsInReach(neighbourValue) : double.IsFinite(neighbourValue);

    public bool IsPlausible(SweepSums sums) => SweepCheck.IsPlausible(sums, step, ladder.BinCount);

    public void Exchange(ReadOnlySpan<double> neighbourValues)
    {
        if (step is AnnealStep)
        {
            Prices!.Exchange(neighbourValues, neurons!);
        }
        else
        {
            paper!.Host.Exchange(neighbourValues);
        }
    }

    /// <summary>This host's sums plus its children's, added in a fixed order.</summary>
    public SweepSums Sum(SweepSums[] children)
    {
        var sums = OwnSums();
        if (step is GatherStep gather)
        {
            offered = [sums.Core!, .. children.Select(child => child.Core!)];
            sums = sums with { Core = PolishFlips.Merge(offered, gather) };
        }

        foreach (var child in children)
        {
            sums = new SweepSums(sums.FloorKw + child.FloorKw, PriceHistogram.Merge(sums.Histogram, child.Histogram), sums.AtPrice + child.AtPrice, sums.Choice + child.Choice)
            {
                Survey = sums.Survey?.Add(child.Survey!),
                Neurons = sums.Neurons?.Add(child.Neurons!),
                Draws = child.Draws is null ? sums.Draws : sums.Draws?.Add(child.Draws) ?? child.Draws,
                Core = sums.Core,
                Paper = sums.Paper?.Add(child.Paper!.Value),
            };
        }

        return sums;
    }

    /// <summary>On the root: boils the fleet's sums down to what the dispatcher needs, and solves the polish's core.</summary>
    public (Findings Findings, IReadOnlyList<FlipGroup> Flips) Digest(SweepSums sums)
    {
        SurveyFindings? survey = null;
        if (sums.Survey is { } fleet)
        {
            gamma = begin.Gamma ?? FirmGamma.For(fleet.DeviceCount, fleet.SizeKw, fleet.CostSize);
            survey = new SurveyFindings(gamma, fleet.FreeCount, fleet.FreeSizeKw, fleet.PowerSquaredSum);
        }

        var bracket = ladder.Bracket(sums.Histogram, sums.FloorKw, begin.TargetKw, gamma);
        var bound = Certificate.Bound(sums.AtPrice.Cost, probe.Price, begin.TargetKw - sums.AtPrice.PowerKw, gamma);
        if (step is GatherStep gather)
        {
            var polish = CoreSolution.Solve(sums.Core!, sums.Choice, gather, bound, begin.TargetKw, gamma);
            return (new Findings(polish.LowerBound, bracket, polish.Best, null, null, polish.Findings, null), polish.Flips);
        }

        return (new Findings(bound, bracket, Draws.Best(sums.Choice, sums.Draws, begin.TargetKw, gamma), survey, sums.Neurons, null, sums.Paper), []);
    }

    /// <summary>Makes this host's share of the flips and returns each child's, or null when the flips were never offered.</summary>
    public IReadOnlyList<FlipGroup>[]? ShareFlips(IReadOnlyList<FlipGroup> flips)
    {
        if (PolishFlips.Share(flips, offered) is not { } shares)
        {
            return null;
        }

        PolishFlips.Apply(shares[0], problem.Free, probe.Price, choice);
        return shares[1..];
    }

    private SweepSums OwnSums()
    {
        problem.Free.ChooseAt(probe.Price, scratch);
        var sums = new SweepSums(problem.FloorKw, ladder.Count(problem.Free.PowerKw, problem.Free.Price), problem.TotalsOf(scratch), default);
        switch (step)
        {
            case AnnealStep anneal:
                var (powerKw, slope) = neurons!.Respond(Prices!.Price);
                var (changes, softness) = draws!.Make(neurons, Prices.Price, choice);
                var offset = Prices.Price - anneal.Centre;
                sums = sums with { Draws = changes, Neurons = new NeuronSums(problem.Fixed.PowerKw + powerKw, slope, softness, offset, offset * offset) };
                break;
            case PaperStep:
                paper!.Round(choice);
                sums = sums with { Paper = paper.Host.Sums() };
                break;
            case GatherStep gather:
                sums = sums with { Core = PolishFlips.Offer(problem.Free, gather, choice) };
                break;
            default:
                sums = sums with { Survey = problem.Survey };
                break;
        }

        return sums with { Choice = problem.TotalsOf(choice) };
    }
}
