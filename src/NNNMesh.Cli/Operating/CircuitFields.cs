using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>The JSON and CSV fields of circuits. Users' scripts read these names, so they never change.</summary>
internal static class CircuitFields
{
    public static Fields Of(CircuitStatus status) => new()
    {
        { "id", status.Circuit.Id },
        { "parent", status.Circuit.Parent.Length > 0 ? status.Circuit.Parent : null },
        { "depth", status.Depth },
        { "maxKw", status.Circuit.MaxKw },
        { "minKw", status.Circuit.HasMinKw ? status.Circuit.MinKw : null },
        { "baseKw", status.Circuit.BaseKw },
        { "meter", status.Circuit.Meter.Length > 0 ? status.Circuit.Meter : null },
        { "totalBaseKw", status.TotalBaseKw },
        { "loadKw", status.LoadKw },
        { "maxLoadKw", status.MaxLoadKw },
        { "limitKw", status.LimitKw },
        { "overloaded", status.Overloaded },
        { "meterStale", status.MeterStale },
        { "agentCount", status.AgentCount },
        { "deviceCount", status.DeviceCount },
        { "waitingCount", status.WaitingCount },
    };

    public static Fields Of(CircuitTotals totals) => new()
    {
        { "circuitCount", totals.Count },
        { "overloadedCircuitCount", totals.OverloadedCount },
        { "staleMeterCount", totals.StaleMeterCount },
        { "circuitFault", totals.Fault },
        { "overloadedCircuits", totals.Overloaded.Select(Of) },
        { "staleMeters", totals.StaleMeters.Select(Of) },
        { "fullestCircuits", totals.Fullest.Select(Of) },
    };
}
