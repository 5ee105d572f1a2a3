using System.Numerics;
using NNNMesh.Core.Fast;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Tests.Fast;

public sealed class NeuronTests
{
    private static readonly PriceProbe NoProbe = PriceSearch.Around(0);

    [Theory]
    [InlineData(8, 1.0)]
    [InlineData(15, 1e-6)]
    [InlineData(1003, 0.5)]
    [InlineData(1003, 1e6)]
    public void The_vector_path_agrees_with_the_scalar_one(int count, double theta)
    {
        // With less than one vector of devices, both sides would take the scalar path.
        Assert.SkipUnless(Vector.IsHardwareAccelerated, "This processor has no vector path.");
        Assert.True(count >= Vector<double>.Count);

        var (vector, scalar) = (NeuronsOf(count, 1, theta).Respond(4), NeuronsOf(count, 1, theta, useVectors: false).Respond(4));

        Assert.Equal(scalar.PowerKw, vector.PowerKw, 1e-10 * count);
        Assert.Equal(scalar.Slope, vector.Slope, (1e-9 * scalar.Slope) + 1e-12);
    }

    [Fact]
    public void The_slope_is_the_derivative_of_the_power()
    {
        var neurons = NeuronsOf(100, 1, 2);

        var difference = (neurons.Respond(4 + 1e-5).PowerKw - neurons.Respond(4 - 1e-5).PowerKw) / 2e-5;

        Assert.Equal(difference, neurons.Respond(4).Slope, 1e-5);
    }

    [Fact]
    public void Rounds_alone_bring_two_hosts_to_the_price_that_meets_the_target()
    {
        const double Gamma = 5, TargetKw = 100;
        var stage = new AnnealStep(Gamma, 0, Centre: 0, Shift: 0, Reach: 100, 0, 0, Rho: 10, NoProbe, 0);
        Neurons[] neurons = [NeuronsOf(20, 1, 2), NeuronsOf(20, 2, 2)];
        PriceNode[] hosts = [new(1, -50), new(1, 80)];
        Array.ForEach(hosts, host => host.BeginStage(stage, TargetKw / 2, 0.5 / Gamma));

        for (var round = 0; round < 200; round++)
        {
            var (first, second) = (hosts[0].Price, hosts[1].Price);
            hosts[0].Exchange([second], neurons[0]);
            hosts[1].Exchange([first], neurons[1]);
        }

        var price = hosts[0].Price;
        Assert.Equal(price, hosts[1].Price, 1e-6);
        Assert.Equal(TargetKw, neurons.Sum(host => host.Respond(price).PowerKw) + (price / Gamma), 1e-4);
    }

    private static Neurons NeuronsOf(int count, ulong seed, double theta, bool useVectors = true)
    {
        var devices = FleetFamily.Signed.Generate(count, seed).Devices;
        var neurons = new Neurons(useVectors);
        neurons.Load([.. devices.Select(device => device.PowerKw)], [.. devices.Select(device => device.Cost / device.PowerKw)], devices.Count);
        neurons.SetTemperature(theta, theta, hardening: 0, lastPrice: 0);
        return neurons;
    }
}
