using NNNMesh.Benchmarks.Harness;

namespace NNNMesh.Benchmarks.Tracking;

internal sealed class TrackingBenchmark : IBenchmark
{
    private const double FastHours = 4;

    public string Name => "track-signals";

    public string Summary =>
        $"1,000 homes with 120 s minimum times, all off at first and on four embedded hosts, follow two days of PJM's signal, 8 hours each, and {FastHours} hours of one that travels 30 times its range an hour.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        await FollowAsync(report, "fast", [TrackingRun.WriteFastSignal(report.OutFolder, FastHours)], cancellation);
        if (Checkout.SharedFile("data/pjm-regulation/2017-08.csv") is { } days)
        {
            await FollowAsync(report, "pjm-1", [days, "--column", "8/1/2017"], cancellation);
            await FollowAsync(report, "pjm-2", [days, "--column", "8/2/2017"], cancellation);
        }
        else
        {
            report.Note("PJM's signal was left out: the reference data is not beside the checkout.");
        }
    }

    private static async Task FollowAsync(BenchmarkReport report, string name, string[] signal, CancellationToken cancellation)
    {
        var run = await TrackingRun.OfAsync(TrackingRun.Homes(), signal, Path.Combine(report.OutFolder, $"track-{name}"), cancellation);
        report.Faster($"{name}: {run["steps"]:#,0} steps", run.Seconds, "real time", run["steps"] * TrackingRun.StepSeconds, Target.AtLeast(10));
        report.Value($"{name}: precision", run["precision"], "", Target.AtLeast(0.98));
        report.Value($"{name}: rounds a step", run["meanRounds"], "", Target.AtMost(20));
        report.Note($"{name}: precision {run["precision"]:0.00000}, score {run["score"]:0.00000}, {run["switches"]:#,0} switches, {run["lateSteps"]} late steps.");
        report.Check(run.Faults.Count == 0, $"{name}: the switch log has {run.Faults.Count} faults. {run.Faults.FirstOrDefault()}");
    }
}
