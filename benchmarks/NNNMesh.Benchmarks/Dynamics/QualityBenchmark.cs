using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Benchmarks.Dynamics;

internal sealed class QualityBenchmark : IBenchmark
{
    private const int Instances = 100;

    public string Name => "fast-quality";

    public string Summary =>
        "The mean gap of nnn-d-fast to the optimum on the in-memory network, before the polish: 100 fleets of 50 one-device hosts for each family. "
        + "Beside it is the same with the neighbour rounds taken out.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        foreach (var family in FleetFamily.All)
        {
            GeneratedFleet[] fleets = [.. Enumerable.Range(1, Instances).Select(seed => family.Generate(50, (ulong)seed))];
            var (usual, withoutRounds) = (MeanGapPercent(fleets, null, report, cancellation), MeanGapPercent(fleets, new NoRounds(), report, cancellation));
            report.Value(family.Name, usual, "%", Target.AtMost(3));
            report.Value($"{family.Name}, without rounds", withoutRounds, "%");
        }

        return Task.CompletedTask;
    }

    private static double MeanGapPercent(GeneratedFleet[] fleets, IMeshObserver? observer, BenchmarkReport report, CancellationToken cancellation) => fleets.Average(fleet =>
    {
        var optimum = ExactSearch.Solve(fleet.ToProblem(), new ExactLimits(), cancellation).Cost;
        var result = new InMemoryMesh(fleet.Devices, observer: observer).Dispatch(new DispatchRequest(fleet.TargetKw) { Gamma = fleet.Gamma }, null, cancellation);
        report.Check(result.Outcome.Optimal && Certificate.ProvesOptimal(result.Outcome.Cost, optimum), $"The polish missed the optimum of {optimum}.");
        return 100 * Math.Max(0, Math.Round((result.CostBeforePolish - optimum) / Math.Abs(optimum), 12));
    });

    private sealed class NoRounds : IMeshObserver
    {
        public object? Sending(StreamEnd from, object message) =>
            message is StepOrder { Step: AnnealStep stage } order ? order with { Step = stage with { Rounds = 0 } } : message;
    }
}
