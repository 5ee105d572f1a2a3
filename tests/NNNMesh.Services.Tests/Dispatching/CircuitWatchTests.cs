using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Circuits;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class CircuitWatchTests : ILogger
{
    private readonly List<string> lines = [];

    [Fact]
    public void An_overload_and_a_fault_are_logged_when_they_begin_and_when_they_end()
    {
        var alarms = new CircuitAlarms(this);

        alarms.Take([Loaded("fuse", 9)], fault: null);
        alarms.Take([Loaded("fuse", 11)], fault: null);
        alarms.Take([Loaded("fuse", 12)], fault: null);
        alarms.Take([], "There is a loop.");
        alarms.Take([], "There is a loop.");
        alarms.Take([Loaded("fuse", 9)], fault: null);

        Assert.Equal(
            [
                "Circuit fuse is overloaded: 11 kW against a limit of 10 kW.",
                "The agents' circuits are at fault. There is a loop.",
                "The agents agree about their circuits again.",
                "Circuit fuse is no longer overloaded.",
            ],
            lines);
    }

    [Fact]
    public void A_long_chain_of_overloads_takes_few_lines()
    {
        var alarms = new CircuitAlarms(this);
        CircuitView[] chain = [.. Enumerable.Range(0, 10_000).Select(k => Loaded($"cable-{k}", 11))];

        alarms.Take(chain, fault: null);
        alarms.Take(chain, fault: null);

        Assert.Equal(CircuitAlarms.MostNamed + 1, lines.Count);
        Assert.EndsWith("is now 9980.", lines[^1]);
    }

    [Fact]
    public async Task A_running_dispatcher_measures_its_circuits()
    {
        // Other tests' meshes share the instruments, but none has this many circuits.
        const int Count = 37;
        var seen = new ConcurrentDictionary<(string, int), bool>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, self) => self.EnableMeasurementEvents(instrument);
        listener.SetMeasurementEventCallback<int>((instrument, value, _, _) => seen[(instrument.Name, value)] = true);
        listener.Start();
        var circuits = Enumerable.Range(0, Count).Select(k => new Circuit($"c{k}", 1) { BaseKw = k < 23 ? 2 : 0 }).ToList();
        Device[] fleet = [.. circuits.Select(circuit => new Device($"on-{circuit.Id}", 1, 1) { Circuit = circuit.Id })];

        await using var mesh = await TestMesh.StartAsync(fleet, circuits: circuits);

        await TestMesh.UntilAsync(() => Task.FromResult(
            seen.ContainsKey(("nnnmesh.circuits.known", Count)) && seen.ContainsKey(("nnnmesh.circuits.overloaded", 23))));
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception,
        Func<TState, Exception?, string> formatter) =>
        lines.Add(formatter(state, exception));

    private static CircuitView Loaded(string id, double loadKw) =>
        new(new Circuit(id, 10), 1, loadKw, loadKw, loadKw, IsOverloaded: loadKw > 10, MeterIsStale: false, 1, 1, 0);
}
