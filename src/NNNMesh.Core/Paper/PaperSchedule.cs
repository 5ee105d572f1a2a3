using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Paper;

/// <summary>The dispatcher's side of nnn-d and nnn-d-da: from sums alone it sets the steps, cools, and stops.</summary>
/// <remarks>
/// A run first waits, with x still, until the devices agree on σ. It then takes each level of the cooling plan until
/// it is at rest or has used the level's share of <see cref="MaxExchanges"/>. The level never falls.
/// </remarks>
internal sealed class PaperSchedule
{
    public const int MaxExchanges = 40_000;

    private const int MinStageExchanges = 20;
    private const int MaxStageExchanges = 200;

    /// <summary>x's step grows to full length over this many exchanges. The early steps decide the answer, and y must keep up with them.</summary>
    private const double RampExchanges = 10_000;

    private const double LevelAgreement = 1e-2;
    private const double LevelUnrest = 1e-3;
    private const double FinalTolerance = 1e-4;

    private readonly PaperFleet fleet;
    private readonly CoolingPlan plan;
    private readonly double alpha;

    /// <summary>Where y is too fast to follow step by step, the flow settles it before x has moved. So x waits for it once.</summary>
    private bool isWaiting = true;

    private int exchanges;
    private int waitedExchanges;
    private int levelExchanges;

    public PaperSchedule(Method method, AnnealingOptions options, PaperFleet fleet, ulong seed)
    {
        this.fleet = fleet;
        plan = new CoolingPlan(method, options, seed);

        // The paper's gain αγ depends on the units, and would stall y on a fleet of megawatt units, whose γ is tiny.
        alpha = options.Alpha / Math.Min(1, fleet.Gamma);
        var count = Math.Max(1, fleet.DeviceCount);
        var law = CurvatureLaw.For(options, fleet.Gamma, fleet.PowerSquaredSum, plan.LastTheta);
        Setup = new PaperSetup(
            fleet.TargetKw / count,
            options.PrintedPenalty ? fleet.Gamma : count * fleet.Gamma,
            fleet.Gamma,
            law.Offset,
            law.PerKwSquared,
            options.Truncation,
            options.StartRadius / Math.Sqrt(count));
    }

    public PaperSetup Setup { get; }

    /// <summary>Why <see cref="Next"/> returned null.</summary>
    public StopReason StopReason { get; private set; } = StopReason.IterationLimit;

    /// <summary>The number of stages handed out so far.</summary>
    public int Stage { get; private set; }

    /// <summary>The learning step, from 0, to which the latest stage belongs.</summary>
    public int Level { get; private set; }

    /// <summary>The longest step of y that is stable, from a bound on L's largest eigenvalue.</summary>
    public static double StableFlowStep(int deviceCount, int maxDegree)
    {
        var fastestMode = Math.Min(Math.Max(1, deviceCount), Math.Max(1, 2.0 * maxDegree));
        return 1 / (fastestMode * fastestMode);
    }

    /// <summary>The stage to run after the one that gave <paramref name="last"/>, or null when the run is over.</summary>
    public PaperStage? Next(PaperSums? last)
    {
        if (last is { } sums && EndsRun(sums))
        {
            return null;
        }

        // Stages grow with the time spent on a level, and hold whole steps of two exchanges.
        var wantedLength = Math.Clamp(levelExchanges / 8 * 2, MinStageExchanges, MaxStageExchanges);
        var length = Math.Min(wantedLength, MaxExchanges - exchanges);
        exchanges += length;
        levelExchanges += length;
        Stage++;

        // In the time of one step the flow often asks more of y than Euler's method can bear. Momentum makes up what it safely can.
        var fullStep = alpha * Setup.PenaltyWeight * Neuron.NewtonTime * plan.Temperature(Level);
        var stableStep = StableFlowStep(fleet.DeviceCount, fleet.MaxDegree);
        isWaiting &= stableStep < fullStep;
        var pace = isWaiting ? 0 : Math.Min(1, (exchanges - waitedExchanges) / RampExchanges);
        var askedStep = isWaiting ? fullStep : pace * fullStep;
        var step = Math.Min(askedStep, stableStep);

        // Nesterov's schedule: the longer the run, the slower the modes that are left. It needs no estimate of λ₂.
        var safeMomentum = (exchanges + 30.0) / (exchanges + 50.0);
        return new PaperStage(length, plan.Theta(Level), pace, step, Math.Min(1 - (step / askedStep), safeMomentum));
    }

    private bool EndsRun(PaperSums sums)
    {
        var isLastLevel = !isWaiting && Level == plan.Levels - 1;
        var tolerance = isLastLevel ? FinalTolerance : LevelAgreement;

        // Devices see the price −nγσ_i, so they agree when σ varies little beside its mean or beside one device's p/n.
        double count = Math.Max(1, fleet.DeviceCount);
        var variation = sums.SigmaSquared - (sums.SigmaKw * sums.SigmaKw / count);
        var agreed = variation <= tolerance * tolerance * (sums.SigmaSquared + (fleet.PowerSquaredSum / (count * count)));
        if (isWaiting)
        {
            waitedExchanges = exchanges;
            isWaiting = !agreed && exchanges < MaxExchanges / 8;
            return false;
        }

        // Among equal devices the random start is all that sets x apart from a saddle, so rest must be judged more finely.
        var finalUnrest = Setup.StartRadius > 0 ? Math.Clamp(Setup.StartRadius / 20, 1e-9, FinalTolerance) : FinalTolerance;
        var unrestTolerance = isLastLevel ? finalUnrest : LevelUnrest;
        var isAtRest = agreed && sums.Unrest <= unrestTolerance;
        if (isLastLevel && isAtRest)
        {
            StopReason = StopReason.Converged;
            return true;
        }

        if (!isLastLevel && (isAtRest || exchanges >= plan.BudgetThrough(Level, MaxExchanges)))
        {
            Level++;
            levelExchanges = 0;
        }

        return exchanges >= MaxExchanges;
    }
}
