using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>The work done so far, and the cost and the bound it has reached.</summary>
internal readonly record struct ExactProgress(long Work, double Cost, double LowerBound);

/// <summary>What the passes of one search share: the best answer, the bound and the work. Costs here are excesses over g(λ).</summary>
internal sealed class SearchLedger
{
    /// <summary>An easy problem is solved to the last digit. Only past this much work does the search settle for <see cref="SettledGap"/>.</summary>
    private const long PerfectWork = 100_000;

    private const double SettledGap = Certificate.OptimalGap / 4;
    private const long WorkPerReport = 1 << 20;

    private readonly CentredProblem centred;
    private readonly long maxWork;
    private readonly Action<ExactProgress>? report;
    private readonly CancellationToken cancellation;
    private readonly SearchLedger? outer;
    private long nextReport;
    private double spanKw;
    private double stepKw = PowerLattice.None;
    private double roundedBest = double.NaN;

    /// <summary>What a complete search proves: no answer is below this. It is the cutoff, but for the lattice of costs.</summary>
    private double claim = double.PositiveInfinity;

    public SearchLedger(CentredProblem centred, long maxWork, Action<ExactProgress>? report, CancellationToken cancellation)
    {
        (this.centred, this.maxWork, this.report, this.cancellation) = (centred, maxWork, report, cancellation);
        spanKw = Math.Abs(centred.MismatchKw);
        Improve(centred.Penalty(centred.MismatchKw));
    }

    /// <summary>For a search inside another, whose excesses are this one's costs. It looks only below the outer cutoff.</summary>
    public SearchLedger(CentredProblem centred, long maxWork, SearchLedger outer)
        : this(centred, maxWork, null, CancellationToken.None)
    {
        this.outer = outer;
        claim = Math.Min(claim, outer.Cutoff + (outer.Settled / 2) - centred.Bound);
        LowerCutoff();
    }

    public double Best { get; private set; }

    /// <summary>The devices that the best answer flips. A pass brings them up to date before it ends.</summary>
    public List<int> BestFlips { get; set; } = [];

    public double Bound { get; private set; }

    /// <summary>Only answers below this are worth finding. It never rises.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    public long Work { get; private set; }

    public CostLattice? CostLattice { get; set; }

    /// <summary>The limit that ended the search, if one did.</summary>
    public StopReason? Stop { get; set; }

    public bool IsProved => Bound >= Cutoff;

    public bool IsOver => IsProved || Stop is not null;

    /// <summary>The gap at which the search may end.</summary>
    public double Settled => outer is not null ? outer.Settled / 2 : Work > PerfectWork ? SettledGap * Math.Abs(centred.Bound + Best) : 0;

    /// <summary>No answer costs less, but for the rounding of g(λ) itself.</summary>
    public double ProvenCost => centred.Bound + Math.Max(0, (IsProved ? claim : Bound) - Noise);

    /// <summary>Mismatches closer than this differ only by rounding.</summary>
    public double NoiseKw => Rounding.Relative * spanKw;

    /// <summary>No better answer leaves a larger mismatch.</summary>
    public double ReachKw => Math.Sqrt(2 * Best / centred.Problem.Gamma);

    /// <summary>How far rounding may have moved the excess of an answer.</summary>
    private double Noise => (Rounding.Relative * Best) + (Math.Abs(centred.Price) * NoiseKw) + PenaltyNoise();

    public void Improve(double excess)
    {
        Best = excess;
        LowerCutoff();
    }

    public void RaiseBound(double excess) => Bound = Math.Max(Bound, Math.Min(excess, Cutoff));

    /// <summary>Notes the size of a mismatch that was kept, since the largest one sets the rounding.</summary>
    public void NoteMismatch(double mismatchKw) => spanKw = Math.Max(spanKw, Math.Abs(mismatchKw));

    /// <summary>Notes the <see cref="PowerLattice"/> step of the flips that a better answer may make.</summary>
    public void NoteStep(double candidatesStepKw) => stepKw = candidatesStepKw;

    public void Spend(long work)
    {
        Work += work;
        LowerCutoff();
        RoundCutoff();
        outer?.Spend(work);
        Stop ??= cancellation.IsCancellationRequested ? StopReason.Cancelled : Work >= maxWork ? StopReason.IterationLimit : outer?.Stop;
        if (report is not null && Work >= nextReport)
        {
            nextReport = Work + WorkPerReport;
            report(new ExactProgress(Work, centred.Bound + Best, centred.ProvenBound(Math.Clamp(Bound - Noise, 0, Best))));
        }
    }

    public Solution ToSolution()
    {
        var problem = centred.Problem;
        var on = centred.Choice(BestFlips);
        var cost = problem.CostOf(on);

        var lowerBound = problem.Reconcile(on, cost, IsProved ? ProvedBound(on, cost) : centred.ProvenBound(Math.Max(0, Bound - Noise)));
        var reason = Certificate.ProvesOptimal(cost, lowerBound) ? StopReason.Optimal : IsProved ? StopReason.Converged : Stop ?? StopReason.Converged;
        return new Solution(on, cost, lowerBound, reason);
    }

    /// <summary>What a complete search proves. It counts down from the answer's exact cost, so g(λ)'s rounding plays no part.</summary>
    private double ProvedBound(bool[] on, double cost)
    {
        var gap = Best - claim;
        var rounding = Noise + centred.FlipRounding(Best, cost);
        if (rounding > SettledGap * Math.Abs(cost) && rounding > Rounding.ForgivenIn(centred.Problem, on))
        {
            return Math.Max(centred.ProvenBound(), cost - gap - rounding);
        }

        return gap <= 2 * Noise ? cost : cost - gap;
    }

    private double PenaltyNoise()
    {
        var gamma = centred.Problem.Gamma;
        var reachKw = ReachKw;
        var noise = Rounding.OfPenalty(gamma, reachKw, NoiseKw);
        if (stepKw <= 4 * reachKw || Rounding.Margin(noise, centred.Bound + Best, negligible: 0) == 0)
        {
            return noise;
        }

        // Under a huge gamma only one step of the lattice is in reach, and every better answer has that step's mismatch.
        var mismatchKw = Math.Abs(PowerLattice.Remainder(stepKw, centred.MismatchKw)) + (2 * NoiseKw);
        return Math.Min(noise, Rounding.OfPenalty(gamma, mismatchKw, NoiseKw));
    }

    private void LowerCutoff()
    {
        claim = Math.Min(claim, Best - Math.Max(Noise, Settled));
        Cutoff = Math.Min(Cutoff, claim);
    }

    /// <summary>Half of the settled gap is the margin for rounding, so this waits until that is ample.</summary>
    private void RoundCutoff()
    {
        if (CostLattice is not null && roundedBest != Best && Settled > 16 * Noise)
        {
            roundedBest = Best;
            Cutoff = Math.Min(Cutoff, CostLattice.HighestUpTo(claim + (Settled / 2), ReachKw) + (Settled / 2));
        }
    }
}
