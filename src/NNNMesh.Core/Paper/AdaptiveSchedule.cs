using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Paper;

/// <summary>What the adaptive schedule knows of the fleet. All of its scales come from these.</summary>
/// <param name="NodeCount">The devices that have a σ, the fixed ones too.</param>
/// <param name="MeanPrice">The size of the costs for each kW.</param>
internal sealed record AdaptiveFleet(int NodeCount, int FreeCount, double FreeSizeKw, double MeanPrice, double Gamma);

/// <summary>How a stage's rounded choice did.</summary>
/// <param name="Cost">The whole of f.</param>
/// <param name="LowerBound">The best bound so far.</param>
internal readonly record struct StageChoice(double Cost, double MismatchKw, double LowerBound);

/// <summary>Steers temperature, curvature and penalty from sums over the fleet. docs/paper-methods.md says why it works.</summary>
/// <remarks>
/// <code>
/// cooling ──few are undecided──▶ hardening ──κ reaches γ──▶ freezing
///    ▲──────────── reheat, also as soon as the cycle cannot beat the best ──┘
/// </code>
/// The energy is convex only while cooling. In every phase the price takes one Newton step a stage. The answer is the best
/// rounded choice of any stage, so the cost never rises.
/// </remarks>
internal sealed class AdaptiveSchedule
{
    /// <summary>A stage is one step of the dynamics, which is two exchanges.</summary>
    public const int MaxStages = 5000;

    /// <summary>The run ends once its answer is proved to be this near the optimum.</summary>
    private const double GoodGap = 1e-3;

    private const double CoolingFactor = 0.75;
    private const double HardeningFactor = 1.4;
    private const double WarmingFactor = 1.3;

    /// <summary>
    /// Σ x(1 − x) at which hardening begins. It is then kept at half of that, so that small devices make up for large ones.
    /// A small fleet is no softer than this however hot it is, so there it is a share of the devices.
    /// </summary>
    private const double MostSoftness = 4;
    private const double SoftnessPerDevice = 0.08;

    /// <summary>Equal prices stay undecided at any temperature, so cooling ends at this share of the mean price.</summary>
    private const double ColdestShare = 1e-7;

    /// <summary>A reheating goes up to this many times the temperature at which the last hardening began.</summary>
    private const double MostReheating = 4;

    /// <summary>In temperatures: what a σ of one mean device adds to the price, and the step that the slope can be trusted for.</summary>
    private const double Reach = 2;

    private const int SettlingStages = 2;
    private const int MaxHardeningStages = 40;
    private const int FreezingStages = 5;
    private const int HopelessStages = 3;

    private readonly AdaptiveFleet fleet;
    private readonly double meanKw;
    private Phase phase;
    private int stages;
    private int phaseStages;
    private int hopelessStages;
    private int cycle;
    private int gainCycle;
    private double bestCost = double.MaxValue;
    private double temperature;
    private double hardening;
    private double lastStep;
    private (double Temperature, double Price) cooled;

    public AdaptiveSchedule(AdaptiveFleet fleet)
    {
        this.fleet = fleet;
        meanKw = fleet.FreeSizeKw > 0 ? fleet.FreeSizeKw / fleet.FreeCount : 1;
        temperature = fleet.MeanPrice;
        Steering = Steer();
    }

    private enum Phase
    {
        Cooling,
        Hardening,
        Freezing,
    }

    /// <summary>For the coming stage.</summary>
    public Steering Steering { get; private set; }

    /// <summary>The price that the coming stage aims at.</summary>
    public double Price { get; private set; }

    /// <summary>The price at the end of the last cooling, which is the fleet's marginal one.</summary>
    public double CooledPrice => phase == Phase.Cooling && cycle == 0 ? Price : cooled.Price;

    private double CooledSoftness => Math.Min(MostSoftness, SoftnessPerDevice * fleet.FreeCount);

    /// <summary>Takes a stage's outcome. Returns why the run is over, or null when it goes on.</summary>
    public StopReason? Advance(PaperSums sums, StageChoice choice)
    {
        gainCycle = choice.Cost < bestCost ? cycle : gainCycle;
        bestCost = Math.Min(bestCost, choice.Cost);

        // A small fleet has few choices, and soon has tried them.
        if (Certificate.Gap(bestCost, choice.LowerBound) <= GoodGap || cycle - gainCycle > Math.Pow(2, fleet.FreeCount + 3))
        {
            return StopReason.Converged;
        }

        phaseStages++;
        if (phase != Phase.Cooling || phaseStages > SettlingStages)
        {
            var isNear = MovePrice(sums);
            hopelessStages = phase != Phase.Cooling && IsHopeless(choice) ? hopelessStages + 1 : 0;
            MovePhase(sums, isNear);
        }

        Steering = Steer();
        return ++stages < MaxStages ? null : StopReason.IterationLimit;
    }

    /// <summary>The method of multipliers, by a Newton step. Returns whether that was short enough to take whole.</summary>
    private bool MovePrice(PaperSums sums)
    {
        var seen = Steering.Price - (Steering.Weight * sums.SigmaKw / fleet.NodeCount);
        var step = -(sums.SigmaKw + (seen / fleet.Gamma)) / SlopeOf(sums);

        // As the last devices freeze the slope vanishes. The steps then double until they pass the price, and halve to close in.
        var longest = Math.Max(Reach * temperature, Math.Abs(lastStep) * (step * lastStep > 0 ? 2 : 0.5));
        lastStep = Math.Clamp(step, -longest, longest);
        Price = seen + lastStep;
        return lastStep == step;
    }

    private double SlopeOf(PaperSums sums) => sums.Slope + (1 / fleet.Gamma);

    /// <summary>Even with its mismatch made up at the cooled price, the choice would cost more than the best.</summary>
    private bool IsHopeless(StageChoice choice) =>
        choice.Cost - Problem.Penalty(fleet.Gamma, choice.MismatchKw) - (cooled.Price * choice.MismatchKw) > bestCost;

    private void MovePhase(PaperSums sums, bool isNear)
    {
        switch (phase)
        {
            case Phase.Cooling when !isNear:
                temperature *= WarmingFactor;
                break;
            case Phase.Cooling when sums.Softness > CooledSoftness && temperature > ColdestShare * fleet.MeanPrice:
                temperature *= CoolingFactor;
                break;
            case Phase.Cooling:
                cooled = (temperature, Price);
                hardening = Math.Min(fleet.Gamma, 2 / SlopeOf(sums));
                Enter(Phase.Hardening);
                break;
            case var _ when hopelessStages >= HopelessStages:
            case Phase.Freezing when phaseStages >= FreezingStages:
                Reheat();
                break;
            case Phase.Hardening when hardening < fleet.Gamma && phaseStages < MaxHardeningStages:
                hardening = Math.Min(fleet.Gamma, hardening * HardeningFactor);
                temperature *= sums.Softness < CooledSoftness / 2 ? WarmingFactor : 1 / WarmingFactor;
                break;
            case Phase.Hardening:
                Enter(Phase.Freezing);
                break;
            default:
                temperature *= CoolingFactor;
                break;
        }
    }

    private void Reheat()
    {
        // Multiples of the golden ratio spread the reheatings evenly over their range.
        const double GoldenRatio = 1.618034;
        cycle++;
        hardening = 0;
        lastStep = 0;
        Price = cooled.Price;
        temperature = cooled.Temperature * Math.Pow(MostReheating, cycle * GoldenRatio % 1);
        Enter(Phase.Cooling);
    }

    private void Enter(Phase next)
    {
        phase = next;
        phaseStages = 0;
    }

    /// <summary>The multiplier carries the part of the price that the softer weight no longer gives.</summary>
    private Steering Steer()
    {
        // A fleet that can never be soft enough would be reheated without end. Past this no price matters.
        var hottest = fleet.MeanPrice + Math.Abs(Price) + (fleet.Gamma * meanKw);
        temperature = Math.Clamp(temperature, ColdestShare * ColdestShare * fleet.MeanPrice, hottest);
        var fullWeight = fleet.NodeCount * fleet.Gamma;
        var weight = Math.Min(Reach * temperature / meanKw, fullWeight);
        return new Steering(temperature, meanKw, hardening, weight, Price * (1 - (weight / fullWeight)), cycle);
    }
}
