using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Needs;
using NNNMesh.Dispatcher.Needs;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class NeedWatchTests : ILogger
{
    private const DeviceFlags Urgent = DeviceFlags.NeedOn | DeviceFlags.NeedPending;

    private readonly List<string> lines = [];

    [Fact]
    public void A_risk_is_logged_when_it_begins_and_with_how_it_ended()
    {
        var alarms = new NeedAlarms(this);

        alarms.Take(FleetOf(Urgent, Urgent));
        alarms.Take(FleetOf(Urgent | DeviceFlags.Barred, DeviceFlags.NeedShort));
        alarms.Take(FleetOf(Urgent | DeviceFlags.Barred, DeviceFlags.NeedShort));
        alarms.Take(FleetOf(Urgent, DeviceFlags.NeedMissed));

        Assert.Equal(
            [
                "The need of device car-0 is at risk: a circuit has no room for it.",
                "The need of device car-1 is at risk: too little time is left.",
                "The need of device car-0 is no longer at risk.",
                "The need of device car-1 was missed.",
            ],
            lines);
    }

    [Fact]
    public void A_garage_at_risk_takes_few_lines()
    {
        var alarms = new NeedAlarms(this);
        var garage = FleetOf([.. Enumerable.Repeat(DeviceFlags.NeedShort, 1000)]);

        alarms.Take(garage);
        alarms.Take(garage);

        Assert.Equal(NeedAlarms.MostNamed + 1, lines.Count);
        Assert.EndsWith("is now 980.", lines[^1]);
    }

    [Fact]
    public async Task A_running_dispatcher_measures_its_needs()
    {
        // Other tests' meshes share the instruments, but none has this many needs at risk.
        const int Count = 41;
        var seen = new ConcurrentDictionary<(string, int), bool>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) => self.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<int>((instrument, value, _, _) => seen[(instrument.Name, value)] = true);
        listener.Start();
        var nowMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        Device[] fleet = [.. Enumerable.Range(0, Count).Select(k => new Device($"car-{k}", 1, 1))];
        var needs = NeedTable.Of([.. fleet.Select(car => new Need(car.Id, nowMs, nowMs + 3_600_000, 50))], [], UtcZone.Instance);

        await using var mesh = await TestMesh.StartAsync(fleet, new EmbeddedMeshOptions { HostCount = 2, Needs = needs });

        await TestMesh.UntilAsync(() => Task.FromResult(seen.ContainsKey(("nnnmesh.needs.at_risk", Count))));
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception,
        Func<TState, Exception?, string> formatter) =>
        lines.Add(formatter(state, exception));

    private static FleetView FleetOf(params DeviceFlags[] flags)
    {
        DeviceEntry[] devices = [.. flags.Select((_, k) => new DeviceEntry($"car-{k}", 6, Fallback.Hold))];
        var status = new DeviceStatus(Array.ConvertAll(flags, each => each | DeviceFlags.HasNeed), [], [], UnderCommand: true);
        return new FleetView(1, [new AgentView("garage", "", Presence.Live, null, devices, status, default)], [], null, true);
    }
}
