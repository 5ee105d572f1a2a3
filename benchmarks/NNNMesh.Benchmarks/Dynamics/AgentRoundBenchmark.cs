using System.Numerics;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fast;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Steps;

namespace NNNMesh.Benchmarks.Dynamics;

internal sealed class AgentRoundBenchmark : IBenchmark
{
    private const int DeviceCount = 25_000;
    private const double Price = 0.19;

    public string Name => "agent-round";

    public string Summary => "One round of nnn-d-fast on a host with 25,000 homes devices and four neighbours, with and without vector instructions.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var fleet = FleetFamily.Homes.Generate(DeviceCount, 1);
        var (vector, scalar) = (RoundOn(fleet, useVectors: true), RoundOn(fleet, useVectors: false));
        var seconds = Timing.SideBySide(15, () => vector(), () => scalar());

        report.Faster($"A round, {Vector<double>.Count} doubles a vector", seconds[0], "the scalar path", seconds[1], Target.AtLeast(3));
        report.Value("Allocated by a round's arithmetic", Timing.AllocatedBytes(() => vector()), "bytes", Target.AtMost(0));
        report.Check(Math.Abs(vector() - scalar()) <= 1e-12, "The two paths reach different prices.");
        return Task.CompletedTask;
    }

    /// <summary>Each call makes the same round again, from a price that is off balance, and returns the new price.</summary>
    private static Func<double> RoundOn(GeneratedFleet fleet, bool useVectors)
    {
        var neurons = new Neurons(useVectors);
        neurons.Load([.. fleet.Devices.Select(device => device.PowerKw)], [.. fleet.Devices.Select(device => device.Cost / device.PowerKw)], fleet.Devices.Count);
        neurons.SetTemperature(0.02, 0.006, hardening: 0, lastPrice: 0);
        var node = new PriceNode(4, Price);
        var stage = new AnnealStep(fleet.Gamma, 1, Price, Shift: 0, Reach: 0.2, 0, 0, Rho: 1e5, PriceSearch.Around(Price), 0);
        var pinned = stage with { Reach = 0 };
        double[] neighbours = [Price, Price, Price, Price];
        return () =>
        {
            node.BeginStage(pinned, 0, 0);
            node.BeginStage(stage, fleet.TargetKw, 1 / fleet.Gamma);
            node.Exchange(neighbours, neurons);
            return node.Price;
        };
    }
}
