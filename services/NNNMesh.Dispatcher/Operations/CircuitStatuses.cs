using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>The circuits as the API gives them. Adding them up visits every device: keep it off the loop.</summary>
internal static class CircuitStatuses
{
    private const int MostNamed = 10;
    private const int FullestCount = 5;

    public static CircuitTotals TotalsOf(CircuitsView view)
    {
        var overloaded = view.Circuits.Where(circuit => circuit.IsOverloaded).ToList();
        var stale = view.Circuits.Where(circuit => circuit.MeterIsStale).ToList();
        var loaded = view.Circuits.Where(circuit => !circuit.IsOverloaded && ShareOfLimit(circuit) > 0);
        return new CircuitTotals
        {
            Count = view.Count,
            OverloadedCount = overloaded.Count,
            StaleMeterCount = stale.Count,
            Overloaded = { overloaded.OrderByDescending(ExcessKw).Take(MostNamed).Select(Of) },
            StaleMeters = { stale.Take(MostNamed).Select(Of) },
            Fullest = { loaded.OrderByDescending(ShareOfLimit).Take(FullestCount).Select(Of) },
            Fault = view.Fault ?? "",
        };
    }

    public static CircuitStatus Of(CircuitView view) => new()
    {
        Circuit = view.Circuit.ToWire(),
        Depth = view.Depth,
        TotalBaseKw = view.BaseKw,
        LoadKw = view.LoadKw,
        MaxLoadKw = view.MostKw,
        LimitKw = LimitKw(view),
        Overloaded = view.IsOverloaded,
        MeterStale = view.MeterIsStale,
        AgentCount = view.AgentCount,
        DeviceCount = view.DeviceCount,
        WaitingCount = view.WaitingCount,
    };

    /// <summary>The limit on the side that the load is on.</summary>
    public static double LimitKw(CircuitView view) =>
        view.LoadKw < Math.Min(0, view.Circuit.MaxKw) && view.Circuit.MinKw is { } minKw ? minKw : view.Circuit.MaxKw;

    private static double ExcessKw(CircuitView view) => Math.Abs(view.LoadKw - LimitKw(view));

    private static double ShareOfLimit(CircuitView view) =>
        LimitKw(view) is not 0 and var limitKw ? view.LoadKw / limitKw : 0;
}
