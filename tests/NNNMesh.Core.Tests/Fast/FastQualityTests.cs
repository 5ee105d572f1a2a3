using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Fast;

public sealed class FastQualityTests
{
    public static TheoryData<string> Cases => [.. ReferenceCase.Names];

    public static TheoryData<string> Families => [.. FleetFamily.All.Select(family => family.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_reference_case_is_solved_and_proved(string name)
    {
        var reference = ReferenceCase.Load(name);

        var result = new InMemoryMesh(reference.ReadDevices()).Run(reference.Fleet().Request());

        Assert.InRange(result.GapTo(reference.Optimum), -1e-9, 1e-9);
        Assert.True(result.Outcome.Optimal);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Without_the_polish_a_familys_mean_gap_is_at_most_three_percent(string name)
    {
        var fleets = Enumerable.Range(1, 100).Select(seed => Family(name).Generate(50, (ulong)seed));

        var meanGap = fleets.Average(fleet => new InMemoryMesh(fleet.Devices).Run(fleet.Request() with { Polish = false }).GapTo(fleet.Optimum()));

        Assert.InRange(meanGap, -1e-9, 0.03);
    }

    [Fact]
    public void Without_the_polish_the_real_fleets_mean_gap_is_at_most_five_percent()
    {
        var meanGap = ReferenceCase.RealFleets.Select(ReferenceCase.Load)
            .Average(real => new InMemoryMesh(real.ReadDevices()).Run(real.Fleet().Request() with { Polish = false }).GapTo(real.Optimum));

        Assert.InRange(meanGap, -1e-9, 0.05);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void Fifty_hosts_reach_the_optimum_within_their_budget_on_any_topology(string name)
    {
        var fleet = Family(name).Generate(50, 7);
        foreach (var topology in new[] { Topology.Auto, Topology.Ring })
        {
            var result = new InMemoryMesh(fleet.Devices, 50, topology).Run(fleet.Request());

            result.AssertOptimalFor(fleet);
            Assert.InRange(result.Effort.Rounds, 1, 100);
            Assert.InRange(result.Effort.Messages, 1, 25_000);
        }
    }

    [Theory]
    [InlineData(1e-12, 1e-9)]
    [InlineData(1e-12, 1e12)]
    [InlineData(1e12, 1e-9)]
    [InlineData(1e12, 1e12)]
    public void No_choice_of_units_needs_tuning(double powerUnit, double costUnit)
    {
        var gaps = new List<double>();
        for (var seed = 1ul; seed <= 10; seed++)
        {
            var plain = FleetFamily.Tight.Generate(50, seed);
            var scaled = plain.With(device => device with { PowerKw = device.PowerKw * powerUnit, Cost = device.Cost * costUnit })
                with
            { TargetKw = plain.TargetKw * powerUnit, Gamma = plain.Gamma * costUnit / (powerUnit * powerUnit) };

            var result = new InMemoryMesh(scaled.Devices, 10).Run(scaled.Request());

            Assert.InRange(result.GapTo(plain.Optimum() * costUnit), -1e-9, 1e-9);
            gaps.Add((result.CostBeforePolish / result.Outcome.Cost) - 1);
        }

        Assert.InRange(gaps.Average(), 0, 0.03);
    }

    [Theory]
    [InlineData(0.0, false)]
    [InlineData(0.2, false)]
    [InlineData(0.2, true)]
    [InlineData(-3.0, true)]
    public void Twenty_thousand_devices_of_one_price_meet_the_target(double price, bool sameSize)
    {
        var fleet = FleetFamily.Tight.Generate(20_000, 3)
            .With(device => device with { PowerKw = sameSize ? 4.5 : device.PowerKw })
            .With(device => device with { Cost = price * device.PowerKw, BaseCost = 1 }) with
        { TargetKw = 31_234.5, Gamma = 10 };

        var result = new InMemoryMesh(fleet.Devices).Run(fleet.Request());

        Assert.InRange(result.GapTo(fleet.Optimum()), -1e-9, 1e-6);
    }

    [Fact]
    public void An_unreachable_target_gets_every_device_and_is_no_error()
    {
        var fleet = FleetFamily.Homes.Generate(20, 1) with { TargetKw = 1e6 };
        var mesh = new InMemoryMesh(fleet.Devices);

        var result = mesh.Run(fleet.Request());

        Assert.All(mesh.StatesOf(result), Assert.True);
        Assert.Equal(fleet.Devices.Sum(device => device.PowerKw) - 1e6, result.Outcome.MismatchKw, 1e-6);
        Assert.Equal(StopReason.Optimal, result.Outcome.StopReason);
    }

    [Fact]
    public void A_cold_run_owes_nothing_to_an_earlier_one_with_more_free_devices()
    {
        var fleet = FleetFamily.Tight.Generate(60, 1);
        var (used, fresh) = (new InMemoryMesh(fleet.Devices, 3), new InMemoryMesh(fleet.Devices, 3));
        used.Run(fleet.Request() with { DryRun = true, Seed = 9 });

        List<StageProgress> StagesOf(InMemoryMesh mesh)
        {
            var stages = new List<StageProgress>();
            foreach (var device in fleet.Devices.Where((_, i) => i % 7 == 0))
            {
                mesh.Tell(new Core.Mesh.Dispatching.OverrideAsked(device.Id, DeviceMode.Off, DurationMs: null));
            }

            mesh.Dispatch(fleet.Request(), stages.Add, TestContext.Current.CancellationToken);
            Assert.Contains(stages, stage => stage.Kind == StageKind.Anneal);
            return stages;
        }

        Assert.Equal(StagesOf(fresh), StagesOf(used));
    }

    [Fact]
    public void The_mesh_picks_the_same_gamma_as_a_central_solve()
    {
        var fleet = FleetFamily.Signed.Generate(30, 1);

        var result = new InMemoryMesh(fleet.Devices).Run(fleet.Request() with { Gamma = null });

        Assert.Equal(new FleetProblem(fleet.Devices, fleet.TargetKw, null).Free.Gamma, result.Outcome.Gamma);
    }

    private static FleetFamily Family(string name) => FleetFamily.All.Single(family => family.Name == name);
}
