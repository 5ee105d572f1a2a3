using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Reproducing;
using NNNMesh.Core.Fleets;
using NNNMesh.Solvers;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

internal sealed class CircuitStepBenchmark : IBenchmark
{
    private const int Agents = 4;
    private const int DeviceCount = 100_000;
    private const int StepsInTurn = 60;
    private const int Turns = 5;

    /// <summary>Then the target swings up to 96% of what the circuits can carry.</summary>
    private const double TargetShare = 0.58;

    public string Name => "mesh-circuits";

    public string Summary =>
        "Warm steps of 100,000 homes devices on 4 agent processes, in 20,000 houses on 1,000 feeders and 334 transformers, "
        + "by turns with the same fleet on no circuits.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var homes = FleetFamily.Homes.Generate(DeviceCount, 1);
        var fleet = homes with { TargetKw = TargetShare * homes.TargetKw };
        var (devices, circuits) = StreetGrid.Wire(fleet.Devices, 1);
        await using var plainMesh = await ProcessMesh.StartAsync(fleet.Devices, Agents, []);
        await using var wiredMesh = await ProcessMesh.StartAsync(devices, Agents, [], circuits: circuits);
        var plain = new MeshLoad(plainMesh, fleet);
        var wired = new MeshLoad(wiredMesh, fleet);
        var plainSteps = new List<TimedDispatch>();
        var wiredSteps = new List<TimedDispatch>();
        for (var turn = 0; turn < Turns; turn++)
        {
            plainSteps.AddRange(await plain.WarmAsync(StepsInTurn));
            wiredSteps.AddRange(await wired.WarmAsync(StepsInTurn));
        }

        const string Without = "without circuits";
        report.Ratio("A warm step, median", Seconds(wiredSteps), Without, Seconds(plainSteps), Figure.Seconds, Target.AtMost(2));
        report.Ratio("Peak memory", wired.PeakMemoryBytes / 1e6, Without, plain.PeakMemoryBytes / 1e6, "MB", Target.AtMost(2));
        report.Value("The largest proven gap", wiredSteps.Max(step => step.Record.Outcome.Gap), "", Target.AtMost(1e-3));
        var allFollowed = wiredSteps.All(step => step.Record.Delivery is { MissingCount: 0, UnacknowledgedCount: 0 });
        report.Check(allFollowed, "Some devices did not follow.");
        foreach (var outcome in wiredSteps.Where((_, step) => step % StepsInTurn == 0).Select(step => step.Record.Outcome))
        {
            var options = new SolveOptions { TargetKw = outcome.TargetKw, Gamma = fleet.Gamma, Circuits = circuits };
            var optimum = FleetSolver.Solve(devices, options, cancellationToken: cancellation).Outcome.Cost;
            var isNear = outcome.LowerBound <= optimum * (1 + 1e-9) && outcome.Cost / optimum is >= 1 - 1e-9 and <= 1.001;
            report.Check(isNear, $"The mesh gave {outcome.Cost} with a bound of {outcome.LowerBound}, and exact {optimum}.");
        }
    }

    private static double Seconds(List<TimedDispatch> steps) => Median.Of(steps.Select(step => step.Seconds));
}
