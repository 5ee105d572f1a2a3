using NNNMesh.Cli.Operating;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Tracking;

/// <summary>How the fleet followed the signal. Its memory does not grow with the run.</summary>
internal sealed class TrackRecord(double baseKw, double rangeKw, CsvFile? response, ResponsePlot? plot)
{
    private readonly RegulationScore measuredScores = new(baseKw, rangeKw);
    private (double TimeSeconds, double TargetKw, double PowerKw)? unmeasured;
    private bool hasMeasured;
    private long lateSteps;
    private long rounds;
    private double costSum;
    private double gamma;

    public RegulationScore Scores { get; } = new(baseKw, rangeKw);

    public long Steps { get; private set; }

    public long CompletedSteps { get; private set; }

    private double? MeasuredPrecision => hasMeasured ? measuredScores.Precision : null;

    private double MeanRounds => (double)rounds / Math.Max(1, CompletedSteps);

    private double MeanCost => costSum / Math.Max(1, CompletedSteps);

    public double TargetKw(double signal) => baseKw + (rangeKw * signal);

    /// <summary>Counts a step, unless it is the lead-in.</summary>
    /// <param name="done">Null for a step that failed or was superseded.</param>
    public void Add(SignalStep step, double powerKw, DispatchRecord? done, bool isLate)
    {
        if (step.TimeSeconds < 0)
        {
            return;
        }

        var targetKw = TargetKw(step.Value);
        Measure(null);
        unmeasured = (step.TimeSeconds, targetKw, powerKw);
        Steps++;
        lateSteps += isLate ? 1 : 0;
        if (done is not null)
        {
            CompletedSteps++;
            rounds += done.Effort.Rounds;
            costSum += done.Outcome.Cost;
            gamma = done.Outcome.Gamma;
        }

        Scores.Add(step.TimeSeconds, targetKw, powerKw);
        response?.Rows.Number(step.TimeSeconds).Number(targetKw).Number(powerKw).EndRow();
        plot?.Add(step.TimeSeconds, targetKw, powerKw);
    }

    /// <summary>Gives the last step the power that meters measured at its end. Without that its own power stands.</summary>
    public void Measure(double? measuredKw)
    {
        if (unmeasured is { } step)
        {
            measuredScores.Add(step.TimeSeconds, step.TargetKw, measuredKw ?? step.PowerKw);
            hasMeasured |= measuredKw is not null;
            unmeasured = null;
        }
    }

    public void Finish()
    {
        response?.Commit();
        plot?.Save();
    }

    public void Print(long switches, bool asJson)
    {
        if (asJson)
        {
            PrintJson(switches);
        }
        else
        {
            PrintTable(switches);
        }
    }

    private void PrintJson(long switches) => Terminal.PrintJson(json =>
    {
        json.WriteNumber("steps", Steps);
        json.WriteNumber("precision", Scores.Precision);
        new Fields { { "measuredPrecision", MeasuredPrecision } }.WriteTo(json);
        json.WriteNumber("score", Scores.Score);
        json.WriteNumber("switches", switches);
        json.WriteNumber("meanRounds", MeanRounds);
        json.WriteNumber("lateSteps", lateSteps);
        json.WriteNumber("meanCost", MeanCost);
        json.WriteNumber("gamma", gamma);
    });

    private void PrintTable(long switches) => Terminal.PrintTable(
    [
        ["Steps", $"{Steps}, of which {lateSteps} late"],
        ["Precision", $"{Scores.Precision:0.0000}{(MeasuredPrecision is { } measured ? $", and {measured:0.0000} by the meters" : "")}"],
        ["Score", $"{Scores.Score:0.0000} (PJM-style; {RegulationScore.PassMark} passes)"],
        ["Switches", $"{switches}"],
        ["Rounds", $"{MeanRounds:0.0} a step"],
        ["Cost", $"{PowerText.Figure(MeanCost)} a step, with gamma {PowerText.Figure(gamma)}"],
    ]);
}
