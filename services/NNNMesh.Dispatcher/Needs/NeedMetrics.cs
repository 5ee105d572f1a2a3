using System.Diagnostics.Metrics;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;
using Outlook = NNNMesh.Core.Needs.Outlook;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>The instruments for needs. The sums are gauges, since each falls when an agent restarts.</summary>
internal static class NeedMetrics
{
    private const double JoulesPerKwh = 3_600_000;

    private static readonly Gauge<int> AtRisk = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.needs.at_risk", "{device}", "Devices whose need is at risk.");

    private static readonly Gauge<int> StaleSensors = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.needs.stale_sensors", "{sensor}", "Stores whose sensor is silent.");

    private static readonly Gauge<long> Met = Telemetry.Meter.CreateGauge<long>(
        "nnnmesh.needs.met", "{window}", "Windows that got their amount, since their agents started.");

    private static readonly Gauge<long> Missed = Telemetry.Meter.CreateGauge<long>(
        "nnnmesh.needs.missed", "{window}", "Windows that ended without their amount, since their agents started.");

    private static readonly Gauge<double> Delivered = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.needs.delivered", "J", "The energy that windows got, since their agents started.");

    private static readonly Gauge<double> Hold = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.needs.hold", "s", "How long the fleet could keep a power before its needs stop it, up to a day.");

    public static void Observe(FleetView fleet)
    {
        if (!AtRisk.Enabled)
        {
            return;
        }

        var totals = FleetNeeds.TotalsOf(fleet, FleetMapping.TotalsOf(fleet.Agents)) ?? new NeedTotals { Windows = new() };
        AtRisk.Record(totals.AtRiskCount);
        StaleSensors.Record(totals.StaleSensorCount);
        Met.Record(totals.Windows.MetCount);
        Missed.Record(totals.Windows.MissedCount);
        Delivered.Record(totals.Windows.DeliveredKwh * JoulesPerKwh);
        RecordHold("present", totals.HasPresentHoldSeconds ? totals.PresentHoldSeconds : null);
        RecordHold("up", totals.HasUpHoldSeconds ? totals.UpHoldSeconds : null);
        RecordHold("down", totals.HasDownHoldSeconds ? totals.DownHoldSeconds : null);
    }

    private static void RecordHold(string power, double? seconds) =>
        Hold.Record(seconds ?? Outlook.LongestSeconds, KeyValuePair.Create("power", (object?)power));
}
