using NNNMesh.Cli.Operating;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using WindowCounts = NNNMesh.Core.Mesh.Needs.NeedTotals;

namespace NNNMesh.Cli.Tracking;

/// <summary>How the fleet followed the signal. Its memory does not grow with the run.</summary>
internal sealed class TrackRecord(double baseKw, double rangeKw, CsvFile? response, ResponsePlot? plot)
{
    /// <summary>The agents' totals are added up in any order, which shows in the digits beyond these.</summary>
    private const int EnergyDigits = 6;

    private readonly RegulationScore measuredScores = new(baseKw, rangeKw);
    private (double TimeSeconds, double TargetKw, double PowerKw)? unmeasured;
    private bool hasMeasured;
    private long lateSteps;
    private long rounds;
    private double costSum;
    private double urgencySum;
    private double gamma;

    public RegulationScore Scores { get; } = new(baseKw, rangeKw);

    public long Steps { get; private set; }

    public long CompletedSteps { get; private set; }

    private double? MeasuredPrecision => hasMeasured ? measuredScores.Precision : null;

    private double MeanRounds => (double)rounds / Math.Max(1, CompletedSteps);

    private double MeanCost => costSum / Math.Max(1, CompletedSteps);

    private double MeanUrgency => urgencySum / Math.Max(1, CompletedSteps);

    public double TargetKw(double signal) => baseKw + (rangeKw * signal);

    /// <summary>Counts a step, unless it is the lead-in or fills a gap.</summary>
    /// <param name="done">Null for a step that failed or was superseded.</param>
    public void Add(SignalStep step, double powerKw, DispatchRecord? done, bool isLate)
    {
        if (!step.IsScored)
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
            urgencySum += done.Urgency;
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

    /// <param name="needs">Null for a mesh that has none.</param>
    public void Print(SwitchLog switches, WindowCounts? needs, bool asJson)
    {
        if (asJson)
        {
            PrintJson(switches, needs);
        }
        else
        {
            PrintTable(switches, needs);
        }
    }

    private static string[][] RowsOf(WindowCounts needs)
    {
        var share = needs.AskedKwh > 0 ? $" ({100 * needs.DeliveredKwh / needs.AskedKwh:0.0}%)" : "";
        return
        [
            ["Needs", $"{needs.Met} met, {needs.Missed} missed, {needs.Open} still open"],
            ["Energy", $"{needs.DeliveredKwh:0.0} kWh delivered of {needs.AskedKwh:0.0} kWh asked{share}"],
        ];
    }

    private void PrintJson(SwitchLog switches, WindowCounts? needs) => Terminal.PrintJson(json =>
    {
        json.WriteNumber("steps", Steps);
        json.WriteNumber("precision", Scores.Precision);
        new Fields { { "measuredPrecision", MeasuredPrecision } }.WriteTo(json);
        json.WriteNumber("score", Scores.Score);
        json.WriteNumber("switches", switches.Count);
        json.WriteNumber("starts", switches.Starts);
        json.WriteNumber("meanRounds", MeanRounds);
        json.WriteNumber("lateSteps", lateSteps);
        json.WriteNumber("meanCost", MeanCost);
        json.WriteNumber("gamma", gamma);
        if (needs is { } totals)
        {
            json.WriteNumber("needsMet", totals.Met);
            json.WriteNumber("needsMissed", totals.Missed);
            json.WriteNumber("needsOpen", totals.Open);
            json.WriteNumber("energyAskedKwh", Math.Round(totals.AskedKwh, EnergyDigits));
            json.WriteNumber("energyDeliveredKwh", Math.Round(totals.DeliveredKwh, EnergyDigits));
            json.WriteNumber("meanMoneyCost", MeanCost - MeanUrgency);
            json.WriteNumber("meanUrgency", MeanUrgency);
        }
    });

    private void PrintTable(SwitchLog switches, WindowCounts? needs) => Terminal.PrintTable(
    [
        ["Steps", $"{Steps}, of which {lateSteps} late"],
        ["Precision", $"{Scores.Precision:0.0000}{(MeasuredPrecision is { } measured ? $", and {measured:0.0000} by the meters" : "")}"],
        ["Score", $"{Scores.Score:0.0000} (PJM-style; {RegulationScore.PassMark} passes)"],
        ["Switches", $"{switches.Count}, of which {switches.Starts} starts"],
        .. needs is { } totals ? RowsOf(totals) : [],
        ["Rounds", $"{MeanRounds:0.0} a step"],
        ["Cost", $"{PowerText.Figure(MeanCost)} a step, with gamma {PowerText.Figure(gamma)}{MoneyText(needs)}"],
    ]);

    private string MoneyText(WindowCounts? needs) =>
        needs is null ? "" : $"; {PowerText.Figure(MeanCost - MeanUrgency)} without the needs' urgency";
}
