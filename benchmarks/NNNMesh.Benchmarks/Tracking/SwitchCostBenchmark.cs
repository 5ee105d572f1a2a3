using NNNMesh.Benchmarks.Harness;

namespace NNNMesh.Benchmarks.Tracking;

internal sealed class SwitchCostBenchmark : IBenchmark
{
    private static readonly double[] SwitchCosts = [0, 0.03, 0.1, 0.3, 1];

    public string Name => "track-switch-cost";

    public string Summary => "1,000 homes follow the fast signal with a rising switch_cost. The running cost is that of the devices that are on, without switches or penalty.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        await SweepAsync(report, minimumSeconds: 0, hours: 0.25, cancellation);
        await SweepAsync(report, minimumSeconds: 120, hours: 1, cancellation);
    }

    private static async Task SweepAsync(BenchmarkReport report, double minimumSeconds, double hours, CancellationToken cancellation)
    {
        var signal = TrackingRun.WriteFastSignal(report.OutFolder, hours);
        var stem = Path.Combine(report.OutFolder, "track-switch-cost");
        foreach (var switchCost in SwitchCosts)
        {
            var (fleet, name) = (TrackingRun.Homes(minimumSeconds, switchCost), $"{hours} h, {minimumSeconds} s minimum times, switch_cost {switchCost}");
            var run = await TrackingRun.OfAsync(fleet, [signal], stem, cancellation);

            // A switch adds or removes its device's cost for all the steps from its own to the end.
            var costs = fleet.ToDictionary(device => device.Id, device => device.Cost);
            var switches = File.ReadLines($"{stem}-switches.csv").Skip(1).Select(line => line.Split(','))
                .Select(cells => (Step: double.Parse(cells[0], provider: null) / TrackingRun.StepSeconds, Change: cells[2] == "on" ? costs[cells[1]] : -costs[cells[1]])).ToList();
            var runningCost = switches.Sum(each => each.Change * (run["steps"] - each.Step)) / run["steps"];
            report.Value($"{name}: switches after the first step", switches.Count(each => each.Step > 0), "");
            report.Note($"{name}: mean running cost {runningCost:0.00}, precision {run["precision"]:0.0000}.");
            report.Check(run.Faults.Count == 0, $"{name}: {run.Faults.FirstOrDefault()}");
        }
    }
}
