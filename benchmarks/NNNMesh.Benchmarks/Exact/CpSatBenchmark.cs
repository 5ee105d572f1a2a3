using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;

namespace NNNMesh.Benchmarks.Exact;

internal sealed class CpSatBenchmark : IBenchmark
{
    private const double LimitSeconds = 5;
    private static readonly int[] GeneratedSizes = [50, 1000, 10_000];

    public string Name => "exact-cpsat";

    public string Summary => "exact beside OR-Tools CP-SAT on two workers, in the centred model. Building that model and finding its start are not timed.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        // The first solve loads CP-SAT's native library.
        new CentredModel(FleetFamily.Tight.Generate(20, seed: 0).ToProblem()).Solve(LimitSeconds);
        var ratios = new List<double>();
        foreach (var (name, problem) in ReferenceCases(report).Concat(GeneratedCases()))
        {
            cancellation.ThrowIfCancellationRequested();
            var (model, ours) = (new CentredModel(problem), ExactSearch.Solve(problem, new ExactLimits(), cancellation));
            var theirs = (Cost: 0.0, IsProved: false);
            var theirSeconds = Timing.Seconds(() => theirs = model.Solve(LimitSeconds));
            Action solve = () => ExactSearch.Solve(problem, new ExactLimits(), cancellation);
            var seconds = theirSeconds < 0.2 ? Timing.SideBySide(5, solve, () => model.Solve(LimitSeconds)) : [Timing.SideBySide(5, solve)[0], theirSeconds];

            report.Faster(name, seconds[0], theirs.IsProved ? "CP-SAT" : "CP-SAT, unproved", seconds[1], Target.AtLeast(1));
            report.Check(ours.StopReason == StopReason.Optimal, $"exact did not prove {name}.");
            report.Check(
                Certificate.Gap(ours.Cost, theirs.Cost) <= Certificate.OptimalGap, $"On {name} exact reached {ours.Cost}, and CP-SAT {theirs.Cost}.");
            report.Check(!theirs.IsProved || Certificate.ProvesOptimal(theirs.Cost, ours.Cost), $"On {name} CP-SAT proved {theirs.Cost}, but exact reached {ours.Cost}.");
            ratios.Add(seconds[1] / seconds[0]);
        }

        report.Value($"Geometric mean of {ratios.Count} fleets", Timing.GeometricMean(ratios), Figure.TimesFaster, Target.AtLeast(100));
        report.Note($"CP-SAT is stopped after {LimitSeconds} s, so the ratio of an unproved fleet is a lower bound.");
        return Task.CompletedTask;
    }

    private static IEnumerable<(string, Problem)> GeneratedCases() =>
        from family in FleetFamily.All
        from count in GeneratedSizes
        select ($"generated {family.Name}, {count:#,0}", family.Generate(count, seed: 1).ToProblem());

    private static IEnumerable<(string, Problem)> ReferenceCases(BenchmarkReport report) =>
        ReferenceFleets.Read(report).Select(each => (each.Name, each.Fleet.ToProblem()));
}
