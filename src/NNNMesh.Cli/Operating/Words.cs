using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

/// <summary>The phrases that the operating commands share.</summary>
internal static class Words
{
    private const int MostNamed = 8;

    public static string State(bool isOn) => isOn ? "on" : "off";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Time(Timestamp time) => time.ToDateTime().ToString("yyyy-MM-dd HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    /// <summary>A sum of powers, without the noise of its rounding.</summary>
    public static string Power(double powerKw) => PowerText.Format(double.Parse($"{powerKw:g8}", CultureInfo.InvariantCulture));

    public static string Some(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostNamed)) + (names.Count > MostNamed ? $" and {names.Count - MostNamed:N0} more" : "");

    public static string Proof(Protos.Type.V1.Outcome outcome) => outcome.Optimal ? "optimal" : $"within {100 * outcome.Gap:g3}%";

    public static string Of(Stage stage) =>
        $"{(stage.Attempt > 1 ? $"attempt {stage.Attempt}, " : "")}stage {stage.Number} {stage.Kind.Name()}: {Count(stage.Rounds, "round")}, price {stage.Price:g5}, "
        + $"mismatch {stage.MismatchKw:g4} kW, cost {stage.Cost:g8}, bound {stage.LowerBound:g8}";

    /// <summary>A dispatch in one line, without its id.</summary>
    public static string Of(DispatchRecord record) => record.Outcome is { } outcome
        ? $"{record.State.Name()}: {Power(outcome.PowerKw)} for a target of {Power(outcome.TargetKw)}, cost {outcome.Cost:g8}, {Proof(outcome)}{string.Concat(Remarks(record).Select(remark => $", {remark}"))}"
        : $"{record.State.Name()}: a target of {Power(record.Settings.TargetKw)} from {record.Caller}. {record.Reason}".TrimEnd();

    public static IEnumerable<string> Remarks(DispatchRecord record) => new[]
    {
        record.Settings.DryRun ? "dry run" : null,
        record.Settings.HoldSeconds > 0 ? $"held for {record.Settings.HoldSeconds:g6} s" : null,
        record.Urgency != 0 ? $"money {record.MoneyCost:g8}, urgency {record.Urgency:g8}" : null,
        record.HoldId.Length > 0 ? $"keeps {record.HoldId}" : null,
        record.HeldAlone is { } alone ? HeldAloneReport.Remark(alone) : null,
        record.Delivery is { MissingCount: > 0 and var missing } ? $"{missing:N0} missing" : null,
        record is { State: not DispatchState.Committing, Delivery.UnacknowledgedCount: > 0 and var open } ? $"{open:N0} unacknowledged" : null,
        record.Delivery is { WaitingCount: > 0 and var waiting } ? $"{waiting:N0} of them kept waiting by a circuit" : null,
        record.State != DispatchState.Committing && RealPower.IfOther(record) is { } realPower ? $"really {realPower}" : null,
    }.OfType<string>().Concat(CircuitWords.Remarks(record));
}
