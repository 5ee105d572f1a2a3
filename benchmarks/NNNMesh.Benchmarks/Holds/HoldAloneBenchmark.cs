using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Benchmarks.Holds;

internal sealed class HoldAloneBenchmark : IBenchmark
{
    private const int Agents = 200;
    private const int DeviceCount = 1000;
    private const int Fleets = 20;

    public string Name => "hold-alone";

    public string Summary =>
        "200 agents of 5 homes devices hold a target with no dispatcher, and a tenth of the running devices drop out at once. The cut "
        + "comes at the same moment, and nobody is told of it. Rounds are those of the busiest link. Figures are means over 20 fleets.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        foreach (var (name, isCut) in new[] { ("Whole", false), ("Cut in two", true) })
        {
            var results = Measure(isCut, hasRounds: true, cancellation);
            var without = Measure(isCut, hasRounds: false, cancellation);
            report.Check(results.All(result => result.Rounds is not null), $"{name}: some fleet never came within 1% of its target.");
            report.Value($"{name}: error after the drop", 100 * results.Average(result => result.FirstError), "%");
            report.Value($"{name}: rounds until within 1%", results.Average(result => result.Rounds) ?? double.NaN, "", Target.AtMost(30));
            report.Value($"{name}: error at rest", 100 * results.Average(result => result.Error), "%", Target.AtMost(1));
            report.Value($"{name}: cost above the bound", 100 * results.Average(result => result.CostExcess), "%", Target.AtMost(1));
            report.Value($"{name}: switches a dropped device", results.Average(result => (double)result.Switches / result.Dropped), "");
            report.Value($"{name}: rounds until rest", results.Average(result => result.RestRounds), "");
            report.Value($"{name}, without rounds: error at rest", 100 * without.Average(result => result.Error), "%");
            report.Value($"{name}, without rounds: cost above the bound", 100 * without.Average(result => result.CostExcess), "%");
            report.Value($"{name}, undisturbed: switches", results.Sum(result => result.IdleSwitches), "", Target.AtMost(0));
            var idleRate = results.Max(result => result.IdleMessagesPerSecond);
            report.Value($"{name}, undisturbed: messages a second on a link", idleRate, "", Target.AtMost(1));
        }

        return Task.CompletedTask;
    }

    private static DropOutResult[] Measure(bool isCut, bool hasRounds, CancellationToken cancellation) =>
    [
        .. Enumerable.Range(1, Fleets).AsParallel().AsOrdered().WithCancellation(cancellation).Select(seed =>
            new DropOut(FleetFamily.Homes.Generate(DeviceCount, (ulong)seed), Agents, hasRounds).Run((ulong)seed, isCut)),
    ];
}
