using NNNMesh.Cli.Shell;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

/// <summary>The JSON and CSV fields of the operating commands. Users' scripts read these names, so they never change.</summary>
internal static class FieldsOf
{
    /// <summary>The figures are null for a dispatch that was never decided.</summary>
    public static Fields Dispatch(DispatchRecord record) =>
    [
        .. Request(record),
        ("method", (record.Settings?.Method ?? default).ToCore(Method.NnnDFast).Name()),
        ("targetKw", record.Settings?.TargetKw),
        ("gamma", record.Outcome?.Gamma),
        ("cost", record.Outcome?.Cost),
        ("lowerBound", record.Outcome?.LowerBound),
        ("gap", record.Outcome?.Gap),
        ("optimal", record.Outcome?.Optimal ?? false),
        ("powerKw", record.Outcome?.PowerKw),
        ("mismatchKw", record.Outcome?.MismatchKw),
        ("stopReason", record.Outcome is { } outcome ? ResultReport.NameOf(outcome.StopReason.ToCore()) : null),
        ("solveSeconds", record.Outcome?.SolveSeconds),
        .. Work(record),
        .. HeldAloneReport.Totals(record.HeldAlone),
        ("circuits", Circuits(record)),
    ];

    public static CircuitUse[] Circuits(DispatchRecord record) => [.. record.Circuits.Select(circuit => circuit.ToCore())];

    /// <summary>All the cost of a dispatch of version 1.0 is money.</summary>
    public static double? MoneyCost(DispatchRecord record) => record.HasMoneyCost ? record.MoneyCost : record.Outcome?.Cost;

    public static Fields Request(DispatchRecord record) => new()
    {
        { "id", record.Id },
        { "time", record.CreateTime?.ToDateTime() },
        { "state", record.State.Name() },
        { "reason", record.Reason },
        { "dryRun", record.Settings?.DryRun },
        { "caller", record.Caller },
        { "requestId", record.RequestId },
        { "traceId", record.TraceId },
    };

    public static Fields Work(DispatchRecord record) => new()
    {
        { "hosts", record.Effort?.Hosts },
        { "rounds", record.Effort?.Rounds },
        { "sweeps", record.Effort?.Sweeps },
        { "messages", record.Effort?.Messages },
        { "bytes", record.Effort?.Bytes },
        { "attempts", record.Effort?.Attempts },
        { "costBeforePolish", record.Effort?.CostBeforePolish },
        { "commandedPowerKw", record.Delivery?.CommandedPowerKw },
        { "acknowledgedPowerKw", record.Delivery?.AcknowledgedPowerKw },
        { "assumedPowerKw", record.Delivery?.AssumedPowerKw },
        { "switches", record.Delivery?.SwitchCount },
        { "unacknowledgedCount", record.Delivery?.UnacknowledgedCount },
        { "missingCount", record.Delivery?.MissingCount },
        { "minPowerKw", RealPower.Of(record)?.MinKw },
        { "maxPowerKw", RealPower.Of(record)?.MaxKw },
        { "holdSeconds", record.Settings?.HoldSeconds },
        { "holdId", record.HoldId },
        { "waitingCount", record.Delivery?.WaitingCount },
        { "moneyCost", MoneyCost(record) },
        { "urgency", record.Outcome is null ? null : record.Urgency },
    };

    public static Fields Stage(Stage stage) => new()
    {
        { "attempt", stage.Attempt },
        { "stage", stage.Number },
        { "kind", stage.Kind.Name() },
        { "rounds", stage.Rounds },
        { "temperature", stage.Temperature },
        { "price", stage.Price },
        { "mismatchKw", stage.MismatchKw },
        { "cost", stage.Cost },
        { "lowerBound", stage.LowerBound },
        { "elapsedSeconds", stage.ElapsedSeconds },
    };

    public static Fields Totals(DeviceTotals totals) => new()
    {
        { "devices", totals.Count },
        { "onCount", totals.OnCount },
        { "lockedCount", totals.LockedCount },
        { "overriddenCount", totals.OverriddenCount },
        { "unavailableCount", totals.UnavailableCount },
        { "relayFaultCount", totals.RelayFaultCount },
        { "missingCount", totals.MissingCount },
        { "commandedPowerKw", totals.CommandedPowerKw },
        { "confirmedPowerKw", totals.ConfirmedPowerKw },
        { "measuredPowerKw", totals.HasMeasuredPowerKw ? totals.MeasuredPowerKw : null },
        { "meteredPowerKw", totals.HasMeteredPowerKw ? totals.MeteredPowerKw : null },
        { "assumedPowerKw", totals.AssumedPowerKw },
        { "roomUpKw", totals.RoomUpKw },
        { "roomDownKw", totals.RoomDownKw },
        { "minPowerKw", RealPower.Of(totals)?.MinKw },
        { "maxPowerKw", RealPower.Of(totals)?.MaxKw },
        { "waitingCount", totals.WaitingCount },
    };

    public static Fields Hold(HeldTarget held) => new()
    {
        { "id", held.Id },
        { "targetKw", held.TargetKw },
        { "ends", held.EndTime.ToDateTime() },
        { "keeperCount", held.KeeperCount },
        { "nonKeepers", held.NonKeepers },
    };

    public static Fields Agent(AgentStatus agent) =>
    [
        ("name", agent.Name),
        ("state", agent.State.Name()),
        ("reason", agent.Reason),
        ("address", agent.Address),
        ("neighbours", agent.Neighbours),
        ("carriedNeighbours", agent.CarriedNeighbours),
        .. Totals(agent.Devices),
    ];

    public static Fields Device(DeviceStatus device) => new()
    {
        { "id", device.Id },
        { "agent", device.Agent },
        { "powerKw", device.PowerKw },
        { "state", Words.State(device.On) },
        { "mode", Name(device.Mode.ToCore()) },
        { "overrideEnds", device.OverrideEndTime?.ToDateTime() },
        { "fallback", Name(device.Fallback.ToCore()) },
        { "locked", device.Locked },
        { "unavailable", device.Unavailable },
        { "missing", device.Missing },
        { "confirmedState", device.HasConfirmedOn ? Words.State(device.ConfirmedOn) : null },
        { "measuredPowerKw", device.HasMeasuredPowerKw ? device.MeasuredPowerKw : null },
        { "relayFault", device.RelayFault.Name() },
        { "drawPowerKw", device.HasDrawPowerKw ? device.DrawPowerKw : null },
        { "powerUsed", device.HasDrawPowerKw ? "drawn" : "listed" },
        { "relayAdvice", device.RelayAdvice.Length > 0 ? device.RelayAdvice : null },
        { "circuit", device.Circuit.Length > 0 ? device.Circuit : null },
        { "circuitWait", device.CircuitWait == CircuitWait.Unspecified ? null : Name(device.CircuitWait) },
        { "needHold", NeedFields.Name(device.NeedHold) },
    };

    public static string Name(Enum value) => value.ToString().ToLowerInvariant();
}
