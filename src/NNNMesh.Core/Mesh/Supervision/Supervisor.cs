using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Steers a run from fleet-wide findings alone. This part, which every method shares, keeps the best choice, the price and the bound.</summary>
internal abstract class Supervisor(double targetKw, double startPrice)
{
    private double bound = double.MinValue;

    public PriceProbe Probe { get; private set; } = PriceSearch.Around(startPrice);

    public Candidate Best { get; private set; } = new(0, double.PositiveInfinity, 0);

    public double LowerBound => Math.Min(bound, Best.Cost);

    public double CostBeforePolish { get; private set; }

    public double Gamma => Survey.Gamma;

    public StopReason StopReason { get; protected set; }

    protected double TargetKw => targetKw;

    protected SurveyFindings Survey { get; private set; } = new(1, 0, 0, 0);

    /// <summary>Whether the findings have the part that the step calls for. A null step is the survey.</summary>
    public static bool Answers(Findings findings, RunStep? step) =>
        (findings.Survey is not null, findings.Neurons is not null, findings.Polish is not null, findings.Paper is not null)
        == (step is null, step is AnnealStep, step is GatherStep, step is PaperStep);

    /// <summary>The next step, and which of the last step's choices the agents keep.</summary>
    public (RunStep Step, int? Keep) Next(Findings findings, bool mustStop)
    {
        Survey = findings.Survey ?? Survey;
        bound = Math.Max(bound, findings.LowerBound);
        Probe = PriceSearch.Narrow(findings.Bracket, targetKw, Gamma);
        var keeps = findings.Survey is not null || Prefers(findings.Best);
        Best = keeps ? findings.Best : Best;
        CostBeforePolish = findings.Polish is null ? Best.Cost : CostBeforePolish;

        var step = Plan(findings);
        if (step is not null && mustStop)
        {
            (step, StopReason) = (null, StopReason.TimeLimit);
        }

        return (step ?? new ProposeStep(), keeps ? findings.Best.Number : null);
    }

    public StageProgress Progress(int attempt, int stage, RunStep? finished, int rounds)
    {
        var (kind, temperature) = finished switch
        {
            AnnealStep anneal => (StageKind.Anneal, anneal.Theta + (anneal.ThetaPerKw * Survey.FreeSizeKw / Math.Max(1, Survey.FreeCount))),
            PaperStep paper => (StageKind.Anneal, paper.Stage.Theta),
            GatherStep => (StageKind.Polish, 0),
            _ => (StageKind.Survey, 0),
        };
        return new StageProgress(attempt, stage, kind, rounds, temperature, Probe.Price, Best.PowerKw - targetKw, Best.Cost, LowerBound);
    }

    protected abstract bool Prefers(Candidate candidate);

    /// <summary>The step to take after these findings, or null, with <see cref="StopReason"/> set, when the run is over.</summary>
    protected abstract RunStep? Plan(Findings findings);
}
