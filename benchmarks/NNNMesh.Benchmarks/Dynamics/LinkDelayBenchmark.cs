using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Simulation;

namespace NNNMesh.Benchmarks.Dynamics;

internal sealed class LinkDelayBenchmark : IBenchmark
{
    private const int WarmSteps = 10;

    public string Name => "link-delay";

    public string Summary =>
        "Simulated time from a request to the last acknowledgement, on homes fleets, with every link equally slow one way and computing free. "
        + "Warm is the slowest of ten steps that each move the target by 0.5% of the fleet's power.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        foreach (var (deviceCount, hostCount) in new[] { (50, 50), (1000, 1000), (100_000, 4) })
        {
            var fleet = FleetFamily.Homes.Generate(deviceCount, 1);
            var stepKw = 0.005 * fleet.Devices.Sum(device => device.PowerKw);
            foreach (var delayMs in new[] { 1, 20, 80 })
            {
                var mesh = new InMemoryMesh(fleet.Devices, hostCount, linkDelayMs: delayMs);
                (double Seconds, DispatchEffort Effort) Step(int number)
                {
                    var startedAtMs = mesh.NowMs;
                    var result = mesh.Dispatch(new DispatchRequest(fleet.TargetKw + (number * stepKw)) { Gamma = fleet.Gamma, Warm = true }, null, cancellation);
                    report.Check(result.Outcome.Gap <= 1e-6, $"A step of {deviceCount} devices left a gap of {result.Outcome.Gap}.");
                    return ((mesh.NowMs - startedAtMs) / 1000.0, result.Effort);
                }

                var (cold, warm) = (Step(0), Enumerable.Range(1, WarmSteps).Select(Step).MaxBy(step => step.Seconds));
                var what = $"{deviceCount:N0} devices on {hostCount:N0} hosts, {delayMs} ms";
                report.Value($"{what}, cold ({cold.Effort.Rounds} rounds, {cold.Effort.Sweeps} sweeps)", cold.Seconds, Figure.Seconds);
                report.Value(
                    $"{what}, warm ({warm.Effort.Rounds} rounds, {warm.Effort.Sweeps} sweeps)", warm.Seconds, Figure.Seconds, (hostCount, delayMs) == (1000, 20) ? Target.AtMost(2) : null);
            }
        }

        return Task.CompletedTask;
    }
}
