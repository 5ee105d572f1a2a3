using System.Diagnostics.Metrics;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>The dispatcher's instruments. No label names an agent or a device, so their number does not grow with the fleet.</summary>
internal static class DispatchMetrics
{
    private static readonly Histogram<double> Duration = Histogram(
        "nnnmesh.dispatch.duration", "s", "Time from a dispatch's arrival to its end.", [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60]);

    private static readonly Histogram<double> Rounds = Histogram(
        "nnnmesh.dispatch.rounds", "{round}", "Exchanges between neighbours in a dispatch.", [5, 10, 20, 50, 100, 200, 1000, 10_000]);

    private static readonly Histogram<double> Gap = Histogram(
        "nnnmesh.dispatch.gap", "1", "A dispatch's proven relative distance from the optimum.", [1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1]);

    private static readonly Gauge<double> Mismatch = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.dispatch.mismatch", "W", "The last dispatch's power minus its target.");

    private static readonly Gauge<double> MinPower = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.fleet.min_power", "W", "The least that the fleet may be drawing.");

    private static readonly Gauge<double> MaxPower = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.fleet.max_power", "W", "The most that the fleet may be drawing.");

    private static readonly Gauge<double> HoldLeft = Telemetry.Meter.CreateGauge<double>(
        "nnnmesh.hold.remaining", "s", "How much longer the dispatcher keeps its target, or 0.");

    private static readonly Gauge<int> LiveAgents = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.agents.live", "{agent}", "Agents that a dispatch would use.");

    private static readonly Gauge<int> MissingAgents = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.agents.missing", "{agent}", "Known agents that are missing or isolated.");

    private static readonly Counter<long> Reconnects = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.dispatcher.reconnects", "{reconnect}", "Agents that registered again.");

    private static readonly Gauge<int> CarriedLinks = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.links.carried", "{link}", "Links between agents that go through the dispatcher.");

    private static readonly Counter<long> CarriedBytes = Telemetry.Meter.CreateCounter<long>(
        "nnnmesh.dispatcher.carried", "By", "What agents have sent on those links.");

    private static readonly Gauge<int> Leading = Telemetry.Meter.CreateGauge<int>(
        "nnnmesh.dispatcher.leads", "{dispatcher}", "1 for the leader of the dispatchers on a database, and 0 for a standby.");

    public static void Leads(bool leads) => Leading.Record(leads ? 1 : 0);

    /// <summary>A standby has no fleet, so a sum over all dispatchers gives the leader's figures.</summary>
    public static void ObserveStandby()
    {
        Array.ForEach([HoldLeft, MinPower, MaxPower, Mismatch], gauge => gauge.Record(0));
        Array.ForEach([LiveAgents, MissingAgents, CarriedLinks], gauge => gauge.Record(0));
    }

    public static void Carried(int bytes) => CarriedBytes.Add(bytes);

    public static void Registered(bool isReturn) => Reconnects.Add(isReturn ? 1 : 0);

    public static void Observe(CoordinatorHost host)
    {
        if (LiveAgents.Enabled)
        {
            var nowMs = host.NowMs;
            var holdEndsAtMs = host.Coordinator.Status(nowMs).Hold?.EndsAtMs ?? nowMs;
            HoldLeft.Record((holdEndsAtMs - nowMs) / 1000.0);

            var fleet = host.View();
            CarriedLinks.Record(fleet.Links.Count(link => link.IsCarried));

            var agents = fleet.Agents;
            var liveCount = agents.Count(agent => agent.Presence == Presence.Live);
            LiveAgents.Record(liveCount);
            MissingAgents.Record(agents.Count - liveCount);
            MinPower.Record(1000 * agents.Sum(agent => agent.Range.MinKw));
            MaxPower.Record(1000 * agents.Sum(agent => agent.Range.MaxKw));
        }
    }

    public static void Ended(DispatchRecord record, TimeSpan duration)
    {
        Duration.Record(duration.TotalSeconds, KeyValuePair.Create("state", (object?)record.State.Name()));
        if (record is { Outcome: { } outcome, Settings.DryRun: false })
        {
            Rounds.Record(record.Effort.Rounds);
            Gap.Record(outcome.Gap);
            Mismatch.Record(outcome.MismatchKw * 1000);
        }
    }

    private static Histogram<double> Histogram(string name, string unit, string description, double[] bounds) =>
        Telemetry.Meter.CreateHistogram(name, unit, description, advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = bounds });
}
