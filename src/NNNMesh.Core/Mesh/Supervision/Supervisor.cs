using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Steers a run from fleet-wide findings alone. This part, which every method shares, keeps the certificate.</summary>
/// <remarks>
/// <code>
/// survey ──▶ the method's steps ──▶ recount, if the best cost has a margin ──▶ proposal
/// </code>
/// Each call of <see cref="Next"/> ends one step and names the next. From the survey on:
/// <list type="bullet">
/// <item><see cref="Best"/> is the choice that the agents keep. Its cost includes its margin, so it is never too low.</item>
/// <item>The bound only rises. It is lowered to the cost only by what rounding explains; more is left as an alarm.</item>
/// </list>
/// </remarks>
internal abstract class Supervisor(double targetKw, double startPrice)
{
    private double bound = double.MinValue;
    private bool hasPolished;
    private bool isRecounting;

    public PriceProbe Probe { get; protected set; } = PriceSearch.Around(startPrice);

    public Candidate Best { get; private set; } = new(0, double.MaxValue, 0);

    public double LowerBound => Certificate.Reconcile(Best.Cost, bound, RoundingOfBest);

    public double CostBeforePolish { get; private set; }

    public double Gamma => Survey.Gamma;

    public StopReason StopReason { get; protected set; }

    protected double TargetKw => targetKw;

    public SurveyFindings Survey { get; private set; } = new(1, 0, 0, 0);

    /// <summary>Two sweeps can add the same powers in different orders.</summary>
    private double RoundingOfBest
    {
        get
        {
            var sizeKw = Math.Abs(targetKw) + Math.Abs(Best.PowerKw) + Survey.FreeSizeKw;
            return Rounding.Negligible + Rounding.OfPowers(Gamma, Best.PowerKw - targetKw, sizeKw);
        }
    }

    /// <summary>Whether the findings have the part that the step calls for, and no other. A null step is the survey.</summary>
    public virtual bool Accepts(Findings findings, RunStep? step) =>
        (findings.Survey is not null) == (step is null)
        && (findings.Neurons is not null) == (step is AnnealStep)
        && (findings.Polish is not null) == (step is GatherStep)
        && (findings.Paper is not null) == (step is PaperStep);

    /// <summary>The next step, and which of the last step's choices the agents keep.</summary>
    public (RunStep Step, int? Keep) Next(Findings findings, bool mustStop)
    {
        if (isRecounting)
        {
            TakeRecount(findings);
            return (new ProposeStep(), null);
        }

        var keep = Take(findings);
        var step = Plan(findings);
        if (step is null)
        {
            return (Finish(), keep);
        }

        if (mustStop)
        {
            StopReason = StopReason.TimeLimit;
            return (Finish(), keep);
        }

        return (step, keep);
    }

    public StageProgress Progress(int attempt, int stage, RunStep? finished, int rounds)
    {
        var kind = finished switch
        {
            AnnealStep or PaperStep => StageKind.Anneal,
            GatherStep or CircuitStep => StageKind.Polish,
            _ => StageKind.Survey,
        };
        var temperature = finished switch
        {
            AnnealStep anneal => anneal.Theta + (anneal.ThetaPerKw * Survey.FreeSizeKw / Math.Max(1, Survey.FreeCount)),
            PaperStep paper => paper.Stage.Theta,
            _ => 0,
        };
        var mismatchKw = Best.PowerKw - targetKw;
        return new StageProgress(attempt, stage, kind, rounds, temperature, Probe.Price, mismatchKw, Best.Cost, LowerBound);
    }

    /// <summary>Whether the candidate should replace <see cref="Best"/>.</summary>
    protected abstract bool Prefers(Candidate candidate, Findings findings);

    /// <summary>The findings' bound, if it is one on the problem that <see cref="Best"/> answers.</summary>
    protected virtual double BoundIn(Findings findings) => findings.LowerBound;

    /// <summary>The step to take after these findings, or null, with <see cref="StopReason"/> set, when the search is over.</summary>
    protected abstract RunStep? Plan(Findings findings);

    /// <summary>Returns the number of the findings' choice, if that is now the best.</summary>
    private int? Take(Findings findings)
    {
        Survey = findings.Survey ?? Survey;
        bound = Math.Max(bound, BoundIn(findings));
        Probe = findings.Circuits is { } circuits
            ? PriceSearch.Around(circuits.Prices[0])
            : PriceSearch.Narrow(findings.Bracket, targetKw, Gamma);
        hasPolished |= findings.Polish is not null;

        var candidate = findings.Best with { Cost = findings.Best.HighestCost };
        if (findings.Survey is null && !Prefers(candidate, findings))
        {
            return null;
        }

        SetBest(candidate);
        return candidate.Number;
    }

    private void SetBest(Candidate candidate)
    {
        Best = candidate;
        if (!hasPolished)
        {
            CostBeforePolish = candidate.Cost;
        }
    }

    private RunStep Finish()
    {
        isRecounting = Best.Margin > 0;
        return isRecounting ? new GatherStep(Slack: 0, ListLength: 1, Probe, IsRecount: true) : new ProposeStep();
    }

    private void TakeRecount(Findings findings)
    {
        SetBest(findings.Kept ?? Best);
        if (Certificate.ProvesOptimal(Best.Cost, LowerBound))
        {
            StopReason = StopReason.Optimal;
        }
        else if (StopReason == StopReason.Optimal)
        {
            StopReason = StopReason.Converged;
        }
    }
}
