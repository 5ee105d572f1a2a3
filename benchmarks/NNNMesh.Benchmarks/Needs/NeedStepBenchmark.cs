using NNNMesh.Benchmarks.Dispatching;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Reproducing;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Needs;

internal sealed class NeedStepBenchmark : IBenchmark
{
    private const int Agents = 4;
    private const int DeviceCount = 100_000;
    private const int StepsInTurn = 60;
    private const int Turns = 5;
    private const string Without = "without needs";

    public string Name => "needs-scale";

    public string Summary =>
        "Warm steps of 100,000 homes devices on 4 agent processes, each with an open window of its own, half sessions and half "
        + "minimums, by turns with the same fleet without needs. The heap is that of a whole mesh in one process, after a collection.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var fleet = FleetFamily.Homes.Generate(DeviceCount, 1);
        var heapBytes = HeapBytes(fleet, hasNeeds: true) - HeapBytes(fleet, hasNeeds: false);
        report.Value("The heap that a need adds", (double)heapBytes / DeviceCount, "bytes", Target.AtMost(100));

        var needs = NeedsOf(fleet, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
        await using var plainMesh = await ProcessMesh.StartAsync(fleet.Devices, Agents, []);
        await using var needyMesh = await ProcessMesh.StartAsync(fleet.Devices, Agents, [], needs: needs);
        var plain = new MeshLoad(plainMesh, fleet);
        var needy = new MeshLoad(needyMesh, fleet);
        var plainSteps = new List<TimedDispatch>();
        var needySteps = new List<TimedDispatch>();
        for (var turn = 0; turn < Turns; turn++)
        {
            plainSteps.AddRange(await plain.WarmAsync(StepsInTurn));
            needySteps.AddRange(await needy.WarmAsync(StepsInTurn));
        }

        report.Ratio("A warm step, median", Seconds(needySteps), Without, Seconds(plainSteps), Figure.Seconds, Target.AtMost(2));
        report.Value("The resident memory that a need adds", (ResidentBytes(needy) - ResidentBytes(plain)) / DeviceCount, "bytes");
        report.Value("The same at its peak", (double)(needy.PeakMemoryBytes - plain.PeakMemoryBytes) / DeviceCount, "bytes");
        report.Value("The largest proven gap", needySteps.Max(step => step.Record.Outcome.Gap), "", Target.AtMost(1e-6));
        report.Check(needySteps.All(step => step.Record.Urgency > 0), "In some step no need made a bid.");
        var allFollowed = needySteps.All(step => step.Record.Delivery is { MissingCount: 0, UnacknowledgedCount: 0 });
        report.Check(allFollowed, "Some devices did not follow.");
    }

    public static NeedTable NeedsOf(GeneratedFleet fleet, long nowMs)
    {
        var random = new SeededRandom(1);
        Need NeedOf(Device device)
        {
            var hours = random.Uniform(2, 12);
            var energyKwh = Math.Round(random.Uniform(0.1, 0.6) * hours * device.PowerKw, 1);
            return new Need(device.Id, nowMs, nowMs + (1000 * (long)(3600 * hours)), energyKwh) { Kind = (NeedKind)random.Next(2) };
        }

        return NeedTable.Of([.. fleet.Devices.Select(NeedOf)], [], UtcZone.Instance);
    }

    private static long HeapBytes(GeneratedFleet fleet, bool hasNeeds)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var mesh = Running(fleet, hasNeeds);
        var after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(mesh);
        return after - before;
    }

    /// <summary>Apart, so that the whole fleet's table is garbage once each agent has its own.</summary>
    private static InMemoryMesh Running(GeneratedFleet fleet, bool hasNeeds)
    {
        const long StepMs = 2000;
        var mesh = new InMemoryMesh(fleet.Devices, Agents, needs: hasNeeds ? NeedsOf(fleet, 0) : null, clockStepMs: StepMs);
        mesh.Step(0, fleet.TargetKw);
        mesh.Step(StepMs, 1.01 * fleet.TargetKw);
        return mesh;
    }

    private static double ResidentBytes(MeshLoad load) => load.Processes.Sum(process => process.WorkingSet64);

    private static double Seconds(List<TimedDispatch> steps) => Median.Of(steps.Select(step => step.Seconds));
}
