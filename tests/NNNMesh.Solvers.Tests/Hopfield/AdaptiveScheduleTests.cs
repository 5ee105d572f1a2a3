using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests.Hopfield;

public sealed class AdaptiveScheduleTests
{
    private static readonly AnnealingOptions Adaptive = new() { Schedule = AnnealingSchedule.Adaptive };

    public static TheoryData<Method> Methods { get; } = [Method.NnnCDa, Method.NnnDDa];

    [Theory]
    [InlineData(Method.NnnDDa, "rts-73")]
    [InlineData(Method.NnnDDa, "ca-610")]
    [InlineData(Method.NnnDDa, "scigrid-1423")]
    [InlineData(Method.NnnDDa, "homes-1000")]
    [InlineData(Method.NnnCDa, "rts-73")]
    [InlineData(Method.NnnCDa, "homes-50")]
    public void It_ends_within_a_percent_of_a_known_optimum(Method method, string name)
    {
        var known = ReferenceCase.Load(name);

        var outcome = Solve(new GeneratedFleet(known.ReadDevices(), known.TargetKw, known.Gamma), method, Adaptive).Outcome;

        Assert.InRange((outcome.Cost - known.Optimum) / Math.Abs(known.Optimum), -1e-9, 0.01);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void It_needs_no_tuning_at_any_scale_of_units(Method method)
    {
        var fleet = FleetFamily.Homes.Generate(24, seed: 9);
        foreach (var (perKw, perCost) in new[] { (1e-6, 1e9), (1e6, 1e-9), (1e9, 1e9) })
        {
            Device[] devices = [.. fleet.Devices.Select(device => device with { PowerKw = perKw * device.PowerKw, Cost = perCost * device.Cost })];
            var scaled = new GeneratedFleet(devices, perKw * fleet.TargetKw, fleet.Gamma * perCost / (perKw * perKw));

            var ratio = Solve(scaled, method, Adaptive).Outcome.Cost / Solve(scaled, Method.Exact, Adaptive).Outcome.Cost;

            Assert.InRange(ratio, 1 - 1e-9, 1.03);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void On_awkward_fleets_its_cost_is_true_and_its_bound_valid(Method method)
    {
        for (var seed = 1UL; seed <= 60; seed++)
        {
            var fleet = AwkwardFleets.Draw(1 + (int)(seed % 8), seed);
            var optimum = Enumeration.Optimum(fleet.ToProblem());
            var rounding = 1e-9 * (1 + Math.Abs(optimum));

            var outcome = Solve(fleet, method, Adaptive).Outcome;

            Assert.InRange(outcome.Cost, optimum - rounding, double.MaxValue);
            Assert.InRange(outcome.LowerBound, double.MinValue, optimum + rounding);
        }
    }

    [Theory]
    [InlineData(Method.NnnC, AnnealingSchedule.Paper)]
    [InlineData(Method.NnnCDa, AnnealingSchedule.Paper)]
    [InlineData(Method.NnnCDa, AnnealingSchedule.Adaptive)]
    public void The_dense_inverse_gives_the_answer_of_the_structured_one(Method method, AnnealingSchedule schedule)
    {
        var fleet = FleetFamily.Paper.Generate(12, seed: 2);
        var structured = new AnnealingOptions { Schedule = schedule };

        var dense = Solve(fleet, method, structured with { PtInverse = PtInverseMethod.Dense });

        Assert.Equal(Solve(fleet, method, structured).On, dense.On);
        Assert.NotEqual(StopReason.TimeLimit, dense.Outcome.StopReason);
    }

    [Fact]
    public void The_dense_inverse_refuses_a_fleet_whose_one_step_would_outlast_a_time_limit()
    {
        var dense = new AnnealingOptions { PtInverse = PtInverseMethod.Dense };

        var error = Assert.Throws<InputException>(() => Solve(FleetFamily.Paper.Generate(1001, seed: 1), Method.NnnC, dense));

        Assert.Contains("at most 1000 devices with the dense PT-inverse", error.Message, StringComparison.Ordinal);
    }

    private static SolveResult Solve(GeneratedFleet fleet, Method method, AnnealingOptions annealing) => FleetSolver.Solve(
        fleet.Devices,
        new SolveOptions { TargetKw = fleet.TargetKw, Gamma = fleet.Gamma, Method = method, Annealing = annealing },
        cancellationToken: TestContext.Current.CancellationToken);
}
