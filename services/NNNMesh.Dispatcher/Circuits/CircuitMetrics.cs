using System.Diagnostics.Metrics;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Fleet;

namespace NNNMesh.Dispatcher.Circuits;

/// <summary>The instruments for circuits. No label names one, so their number does not grow with the tree.</summary>
internal static class CircuitMetrics
{
    private static readonly Gauge<int> Known = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.circuits.known", "{circuit}", "The circuits of all agents.");

    private static readonly Gauge<int> Overloaded = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.circuits.overloaded", "{circuit}", "Circuits whose load is past a limit.");

    private static readonly Gauge<int> StaleMeters = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.circuits.stale_meters", "{meter}", "Circuits' meters from which some agent has no reading.");

    private static readonly Gauge<int> WaitingDevices = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.circuits.waiting_devices", "{device}", "Devices that a circuit keeps out of their wanted state.");

    public static void Observe(IReadOnlyList<CircuitView> circuits)
    {
        Known.Record(circuits.Count);
        Overloaded.Record(circuits.Count(view => view.IsOverloaded));
        StaleMeters.Record(circuits.Count(view => view.MeterIsStale));
        WaitingDevices.Record(circuits.Sum(view => view.WaitingCount));
    }
}
