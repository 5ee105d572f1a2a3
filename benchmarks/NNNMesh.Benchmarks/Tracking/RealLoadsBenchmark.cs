using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Signals;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Benchmarks.Tracking;

internal sealed class RealLoadsBenchmark : IBenchmark
{
    private const long StepMs = 2000;
    private const int Steps = 1800;
    private const int LeadInSteps = 60;
    private const int Seeds = 3;

    private static readonly RelayTroubles Loads = new()
    {
        LeastDrawShare = 0.6,
        MostDrawShare = 1.1,
        CutOutShare = 0.2,
        LostShare = 0.02,
        MeterNoise = 0.02,
    };

    /// <summary>The share of its listed power that the fleet draws with every relay closed.</summary>
    private static readonly double RealShare = (Loads.LeastDrawShare + Loads.MostDrawShare) / 2 * (1 - Loads.CutOutShare);

    public string Name => "track-real-loads";

    public string Summary =>
        "1,000 modelled homes with 120 s minimum times follow an hour of the generated signal, in simulated time and under default "
        + "settings. They draw 60% to 110% of their listed power, a fifth are cut out by thermostats, 2% of commands are lost, "
        + "and meters have 2% of noise. The signal is 50% ± 15% of what the fleet can really draw, after a lead-in of 120 s. "
        + $"Precision is on the power that really flows, and is the least of {Seeds} seeds.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        void Measure(string what, double share, long? meterPeriodMs, RelayTiming timing, Target? target = null)
        {
            var seeds = Enumerable.Range(1, Seeds).AsParallel();
            report.Value(what, seeds.Min(seed => Precision(share, meterPeriodMs, timing, (ulong)seed, cancellation)), "", target);
        }

        var usual = new RelayTiming();
        Measure("Meters every 2 s", RealShare, 2000, usual, Target.AtLeast(0.95));
        Measure("Meters every 2 s, settling for 3 s", RealShare, 2000, usual with { SettleMs = 3000 });
        Measure("Meters every 20 s", RealShare, 20_000, usual);
        Measure("No meters", RealShare, meterPeriodMs: null, usual);
        Measure("Meters every 2 s, at 50% ± 15% of the listed power", share: 1, 2000, usual);
        return Task.CompletedTask;
    }

    /// <param name="share">The base and the range are parts of this share of the listed power.</param>
    private static double Precision(
        double share, long? meterPeriodMs, RelayTiming timing, ulong seed, CancellationToken cancellation)
    {
        var fleet = TrackingRun.Homes();
        var troubles = Loads with { MeterPeriodMs = meterPeriodMs ?? 0 };
        ModelDriver NewDriver(IReadOnlyList<Device> devices) =>
            new(devices, troubles, timing, seed) { HasMeters = meterPeriodMs is not null };

        var mesh = new InMemoryMesh(fleet, agentCount: 4, newDriver: NewDriver);
        var sizeKw = share * fleet.Sum(device => device.PowerKw);
        var baseKw = 0.5 * sizeKw;
        var rangeKw = 0.15 * sizeKw;
        var signal = FastSignal.Generate(Steps, StepMs / 1000.0, FastSignal.UsualMileage, seed);
        var score = new RegulationScore(baseKw, rangeKw);
        for (var step = -LeadInSteps; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var endsAtMs = mesh.NowMs + StepMs;
            var targetKw = baseKw + (rangeKw * signal[Math.Max(0, step)]);
            mesh.Dispatch(new DispatchRequest(targetKw) { Warm = true }, stopEarly: cancellation);
            mesh.Wait(endsAtMs - mesh.NowMs);
            if (step >= 0)
            {
                score.Add(step * StepMs / 1000.0, targetKw, mesh.Network.Agents.Sum(agent => agent.TruePowerKw));
            }
        }

        return score.Precision;
    }
}
