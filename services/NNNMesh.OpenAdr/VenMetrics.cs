using System.Diagnostics.Metrics;
using NNNMesh.Client.Transport;
using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr;

internal static class VenMetrics
{
    private static readonly Counter<long> Polls = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.openadr.polls", "{poll}", "Polls of the server that were read whole.");

    private static readonly Counter<long> Failures = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.openadr.failures", "{attempt}", "Attempts that failed, with the server, its reports, the dispatcher or the disk.");

    private static readonly Counter<long> Reports = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.openadr.reports", "{report}", "Reports that were sent, or that the server refused.");

    private static readonly Gauge<int> Events = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.openadr.events", "{event}", "The programme's events that are known.");

    private static readonly Gauge<int> Remarks = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.openadr.ignored", "{item}", "Events, payloads and report requests that are malformed or not supported.");

    private static readonly Gauge<int> Active = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.openadr.active", "{event}", "1 while an event asks something of the fleet, and otherwise 0.");

    private static readonly Gauge<double> Excess = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.openadr.limit_excess", "kW", "How far the fleet is beyond an event's limit.");

    public static void Polled(int eventCount, int remarkCount)
    {
        Polls.Add(1);
        Events.Record(eventCount);
        Remarks.Record(remarkCount);
    }

    public static void Following(Goal goal, double excessKw)
    {
        Active.Record(goal == Goal.None ? 0 : 1);
        Excess.Record(Math.Abs(excessKw));
    }

    public static void CountFailure(string with) => Failures.Add(1, new KeyValuePair<string, object?>("with", with));

    public static void CountReport(string outcome) => Reports.Add(1, new KeyValuePair<string, object?>("outcome", outcome));
}
