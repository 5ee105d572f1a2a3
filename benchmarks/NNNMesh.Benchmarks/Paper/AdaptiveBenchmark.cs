using Grpc.Core;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Protos.Mapping;
using NNNMesh.Simulation;
using Wire = NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Benchmarks.Paper;

internal sealed class AdaptiveBenchmark : IBenchmark
{
    private static readonly string[] RealFleets = ["rts-73", "ca-610", "ferc-934", "scigrid-1423"];
    private static readonly string[] Families = ["tight", "homes", "signed"];
    private static readonly double[] TargetShares = [0.8, 0.9, 1, 1.1, 1.2];
    private static readonly AnnealingOptions Adaptive = new() { Schedule = AnnealingSchedule.Adaptive };

    public string Name => "adaptive-quality";

    public string Summary =>
        "The gap of nnn-d-da to the optimum under the adaptive schedule, with one device a host on the in-memory network. Each real "
        + "fleet has five targets, from 0.8 to 1.2 times its reference one. The cases of 50 also run over gRPC.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var cases = ReferenceFleets.Read(report).ToDictionary();
        foreach (var (name, fleet) in cases.Where(each => RealFleets.Contains(each.Key)))
        {
            Measure(report, name, [.. TargetShares.Select(share => fleet with { TargetKw = share * fleet.TargetKw })], cancellation);
        }

        foreach (var family in cases.Count == 0 ? [] : Families)
        {
            Measure(report, $"{family}-1000", [cases[$"{family}-1000"]], cancellation);
            var small = cases[$"{family}-50"];
            var expected = Measure(report, $"{family}-50", [small], cancellation)[0].Outcome;
            var actual = await OverGrpcAsync(small, cancellation);
            report.Check(actual with { SolveSeconds = 0 } == expected with { SolveSeconds = 0 }, $"Over gRPC {family}-50 gave {actual}.");
        }
    }

    private static DispatchResult[] Measure(BenchmarkReport report, string name, GeneratedFleet[] fleets, CancellationToken cancellation)
    {
        DispatchResult[] results = [.. fleets.AsParallel().AsOrdered().Select(fleet => InMemory(fleet, cancellation))];
        var optima = fleets.Select(fleet => ExactSearch.Solve(fleet.ToProblem(), new ExactLimits(), cancellation).Cost);
        var gaps = results.Zip(optima, (result, optimum) => Math.Round((result.Outcome.Cost - optimum) / Math.Abs(optimum), 9));
        report.Value($"{name}: the largest gap", 100 * gaps.Max(Math.Abs), "%", Target.AtMost(1));
        report.Value($"{name}: the most exchanges", results.Max(result => result.Effort.Rounds), "", Target.AtMost(10_000));
        return results;
    }

    private static DispatchResult InMemory(GeneratedFleet fleet, CancellationToken cancellation)
    {
        var request = new DispatchRequest(fleet.TargetKw) { Gamma = fleet.Gamma, Method = Method.NnnDDa, Annealing = Adaptive, Seed = 1 };
        return new InMemoryMesh(fleet.Devices, agentCount: fleet.Devices.Count).Dispatch(request, null, cancellation);
    }

    private static async Task<Outcome> OverGrpcAsync(GeneratedFleet fleet, CancellationToken cancellation)
    {
        await using var mesh = await EmbeddedMesh.StartAsync(fleet.Devices, new EmbeddedMeshOptions(), cancellation);
        var settings = new Wire.DispatchSettings
        {
            TargetKw = fleet.TargetKw,
            Gamma = fleet.Gamma,
            Method = Method.NnnDDa.ToWire(),
            Annealing = Adaptive.ToWire(),
            Seed = 1,
        };
        using var call = mesh.Client.Dispatch(new Wire.DispatchRequest { Settings = settings }, cancellationToken: cancellation);
        var last = await call.ResponseStream.ReadAllAsync(cancellation).LastAsync(cancellation);
        return last.Result.Outcome.ToCore();
    }
}
