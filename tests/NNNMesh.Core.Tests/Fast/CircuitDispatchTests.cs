using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Fast;

public sealed class CircuitDispatchTests
{
    /// <summary>The largest count gives each device a host of its own.</summary>
    public static TheoryData<string, int, int> ReferencesByHosts =>
    [
        .. from name in CircuitCase.ReferenceNames
           from row in Enumerable.Range(0, 2)
           from hosts in (int[])[1, 4, 13, 2000]
           select (name, row, hosts),
    ];

    [Theory]
    [MemberData(nameof(ReferencesByHosts))]
    public void A_dispatch_proves_and_switches_each_reference_optimum(string name, int row, int hosts)
    {
        var (known, optimum) = CircuitCase.Reference(name, row);
        var mesh = MeshOf(known, hosts);

        var result = mesh.Run(new DispatchRequest(known.TargetKw) { Gamma = known.Gamma });

        var on = RelayStates(mesh, known);
        Assert.Empty(known.Broken(on));
        Assert.Equal(optimum, known.CostOf(on), 1e-9 * optimum);
        Assert.InRange(result.Outcome.LowerBound, optimum * (1 - 1e-9), optimum * (1 + 1e-12));
        Assert.Contains(result.Circuits, use => use.WorthPerKw > 0);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Agents_with_circuits_of_their_own_reach_the_optimum_of_all_choices(int hosts)
    {
        for (var seed = 1UL; seed <= 400; seed++)
        {
            var drawn = RandomCircuits.Draw(seed, mostDevices: 11);
            if (drawn.Optimum() is not { } optimum)
            {
                continue;
            }

            var mesh = MeshOf(drawn, hosts);
            var result = mesh.Run(new DispatchRequest(drawn.TargetKw) { Gamma = drawn.Gamma, DryRun = true });

            var rounding = 1e-8 * (1 + Math.Abs(optimum));
            var isBest = Math.Abs(drawn.CostOf(mesh.StatesOf(result)) - optimum) <= rounding;
            var isProved = Math.Abs(result.Outcome.LowerBound - optimum) <= rounding;
            Assert.True(isBest && isProved, $"Seed {seed}: {result.Outcome}, not {optimum}.");
            Assert.Empty(drawn.Broken(mesh.StatesOf(result)));
        }
    }

    [Fact]
    public void Houses_stay_on_one_agent_whatever_the_order_of_the_file()
    {
        var (devices, circuits) = StreetGrid.Wire(FleetFamily.Homes.Generate(400, seed: 1).Devices, seed: 1);

        var parts = FleetSplit.Split([.. devices.OrderBy(device => device.PowerKw)], agentCount: 4, CircuitTree.Of(circuits));

        Assert.All(parts, part => Assert.Equal(20, part.Devices.DistinctBy(device => device.Circuit).Count()));
    }

    [Fact]
    public void Thousands_of_houses_that_agents_share_still_reach_the_optimum()
    {
        var (devices, circuits) = StreetGrid.Wire(FleetFamily.Homes.Generate(10_000, seed: 1).Devices, seed: 1);
        Device[] scattered = [.. devices.Select((device, i) => device with { Host = $"host-{i % 4}" })];
        var mesh = new InMemoryMesh(scattered, circuits: CircuitTree.Of(circuits));

        var result = mesh.Run(new DispatchRequest(13_000.03) { Gamma = 10 });

        Assert.True(result.Outcome.Optimal, $"{result.Outcome}");
        var streets = new CircuitCase(scattered, circuits, 13_000.03, 10);
        Assert.Empty(streets.Broken(RelayStates(mesh, streets)));
    }

    /// <summary>The last targets are beyond what the transformers can carry.</summary>
    [Fact]
    public void Warm_steps_stay_near_the_bound_and_a_steady_target_switches_nothing()
    {
        var (devices, circuits) = StreetGrid.Wire(FleetFamily.Homes.Generate(6000, seed: 1).Devices, seed: 1);
        var streets = new CircuitCase(devices, circuits, 0, 10);
        var mesh = MeshOf(streets, hosts: 7);

        for (var targetKw = 6000.03; targetKw < 12_500; targetKw += 700)
        {
            var request = new DispatchRequest(targetKw) { Gamma = streets.Gamma, Warm = true };
            var result = mesh.Run(request);

            var on = RelayStates(mesh, streets);
            Assert.Empty(streets.Broken(on));
            Assert.Equal(result.Outcome.Cost, (streets with { TargetKw = targetKw }).CostOf(on), 1e-9 * result.Outcome.Cost);
            Assert.InRange(result.Outcome.Gap, 0, 1e-3);
            Assert.Equal(0, mesh.Run(request).Delivery.SwitchCount);
        }
    }

    private static InMemoryMesh MeshOf(CircuitCase given, int hosts) =>
        new(given.Devices, hosts, circuits: CircuitTree.Of(given.Circuits));

    private static bool[] RelayStates(InMemoryMesh mesh, CircuitCase given) =>
        given.StatesOf(mesh.Network.Agents.SelectMany(agent => agent.Relays).Where(relay => relay.Value).Select(relay => relay.Key));
}
