using NNNMesh.Benchmarks.Dispatching;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Reproducing;
using NNNMesh.Core.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Needs;

internal sealed class WiredMillionBenchmark : IBenchmark
{
    private const int Agents = 4;
    private const int DeviceCount = 1_000_000;
    private const int SettlingSteps = 10;
    private const int Steps = 20;
    private const double PeriodSeconds = 2;

    /// <summary>As in mesh-circuits.</summary>
    private const double TargetShare = 0.58;

    public string Name => "needs-million";

    public string Summary => "Warm steps of a million homes devices on 4 agent processes, with a need on each, on 213,334 circuits.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var homes = FleetFamily.Homes.Generate(DeviceCount, 1);
        var fleet = homes with { TargetKw = TargetShare * homes.TargetKw };
        var (devices, circuits) = StreetGrid.Wire(fleet.Devices, 1);
        var needs = NeedStepBenchmark.NeedsOf(fleet, 1000 * TimeProvider.System.GetUtcNow().ToUnixTimeSeconds());
        await using var mesh = await ProcessMesh.StartAsync(devices, Agents, ProcessMesh.Patient, circuits: circuits, needs: needs);
        var load = new MeshLoad(mesh, fleet);
        await load.WarmAsync(SettlingSteps);
        var steps = await load.WarmAsync(Steps);

        var seconds = Median.Of(steps.Select(step => step.Seconds));
        report.Ratio("A warm step, median", seconds, "the signal's period", PeriodSeconds, Figure.Seconds, Target.AtMost(0.5));
        report.Value("The largest proven gap", steps.Max(step => step.Record.Outcome.Gap), "", Target.AtMost(1e-3));
        report.Value("Peak memory", load.PeakMemoryBytes / 1e6, "MB");
        var allFollowed = steps.TrueForAll(step => step.Record.Delivery is { MissingCount: 0, UnacknowledgedCount: 0 });
        report.Check(allFollowed, "Some devices did not follow.");
    }
}
