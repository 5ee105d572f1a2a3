using NNNMesh.Benchmarks.Harness;
using NNNMesh.Benchmarks.Tracking;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Signals;
using NNNMesh.Simulation;

namespace NNNMesh.Benchmarks.Needs;

internal sealed class HomeNeedsBenchmark : IBenchmark
{
    private const long StepMs = 2000;
    private const int Steps = 3600;
    private const int LeadInSteps = 60;
    private const int NeededSteps = Steps / 4;
    private const int Seeds = 3;

    public string Name => "needs-homes";

    public string Summary =>
        "1,000 homes with 120 s minimum times, each of which must run for a quarter of two hours, follow the generated signal at "
        + $"50% ± 15% of their power. Running times are counted at the relays. Each figure is the worst of {Seeds} signals.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var runs = Enumerable.Range(1, Seeds).AsParallel().Select(seed => Follow((ulong)seed, cancellation)).ToList();
        report.Value("Precision", runs.Min(run => run.Precision), "", Target.AtLeast(0.99));
        report.Value("Needs unmet", runs.Max(run => run.Unmet), "", Target.AtMost(0));
        report.Value("Starts a device an hour", runs.Max(run => run.StartsPerHour), "");
        return Task.CompletedTask;
    }

    private static (double Precision, int Unmet, double StartsPerHour) Follow(ulong seed, CancellationToken cancellation)
    {
        const long FromMs = LeadInSteps * StepMs;
        var fleet = TrackingRun.Homes();
        var need = new Need("", FromMs, FromMs + (Steps * StepMs), NeededSteps * StepMs / 1000.0)
        {
            Unit = NeedUnit.Seconds,
            Kind = NeedKind.Minimum,
        };
        var needs = NeedTable.Of([.. fleet.Select(device => need with { DeviceId = device.Id })], [], UtcZone.Instance);
        var mesh = new InMemoryMesh(fleet, agentCount: 4, needs: needs, clockStepMs: StepMs);
        var sizeKw = fleet.Sum(device => device.PowerKw);
        var signal = FastSignal.Generate(Steps, StepMs / 1000.0, FastSignal.UsualMileage, seed);
        var score = new RegulationScore(0.5 * sizeKw, 0.15 * sizeKw);
        var ranSteps = fleet.ToDictionary(device => device.Id, _ => 0);
        var wasOn = new HashSet<string>();
        var starts = 0;
        double TargetKw(int step) => sizeKw * (0.5 + (0.15 * signal[step]));
        mesh.Step(0, TargetKw(0));
        for (var step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            mesh.Step(FromMs + (step * StepMs), TargetKw(step));
            score.Add(step * StepMs / 1000.0, TargetKw(step), mesh.Network.Agents.Sum(agent => agent.TruePowerKw));
            foreach (var (id, isOn) in mesh.Network.Agents.SelectMany(agent => agent.Relays))
            {
                ranSteps[id] += isOn ? 1 : 0;
                var hasSwitched = isOn ? wasOn.Add(id) : wasOn.Remove(id);
                starts += isOn && hasSwitched ? 1 : 0;
            }
        }

        return (score.Precision, ranSteps.Values.Count(ran => ran < NeededSteps), starts / (fleet.Length * Steps * StepMs / Need.HourMs));
    }
}
