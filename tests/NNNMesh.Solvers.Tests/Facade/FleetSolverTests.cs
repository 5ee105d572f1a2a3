using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests.Facade;

public sealed class FleetSolverTests
{
    /// <summary>For 9 kW the pump runs, the fan stays on to save its switching cost, and the lamp, though cheapest, is barred.</summary>
    private static readonly Device[] Fleet =
    [
        new("pump", 5, 9) { Mode = DeviceMode.On, BaseCost = 1 },
        new("lamp", 4, 0.1) { Mode = DeviceMode.Off },
        new("fan", 4, 3) { IsOn = true, SwitchCost = 2, MinOnSeconds = 60 },
        new("heater", 4, 2),
        new("battery", -3, 1) { IsOn = true, MinOnSeconds = 600 },
    ];

    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_honours_overrides_and_reports_the_true_cost_over_a_valid_bound(Method method)
    {
        var result = FleetSolver.Solve(Fleet, new SolveOptions { TargetKw = 9, Gamma = 10, Method = method }, null, Token);

        var on = Fleet.Where(device => result.On.Contains(device.Id)).ToArray();
        var switching = Fleet.Where(device => device.IsOn != on.Contains(device)).Sum(device => device.SwitchCost);
        var outcome = result.Outcome;
        Assert.Contains("pump", result.On);
        Assert.DoesNotContain("lamp", result.On);
        Assert.Equal(on.Sum(device => device.PowerKw), outcome.PowerKw);
        Assert.Equal(1 + on.Sum(device => device.Cost) + switching + (5 * outcome.MismatchKw * outcome.MismatchKw), outcome.Cost, 1e-9);
        Assert.InRange(outcome.LowerBound, 12, 13 + 1e-9);
        Assert.InRange(outcome.LowerBound, 12, outcome.Cost);
        Assert.Equal(outcome.Optimal, outcome.StopReason == StopReason.Optimal);
        if (method is Method.Exact or Method.BruteForce or Method.NnnDFast)
        {
            Assert.Equal(["pump", "fan"], result.On);
            Assert.True(outcome.Optimal);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_answers_when_nothing_is_free_and_when_cancelled_from_the_start(Method method)
    {
        var options = new SolveOptions { TargetKw = 9, Gamma = 10, Method = method };

        var fixedResult = FleetSolver.Solve(Fleet[..2], options, null, Token);
        var cancelled = FleetSolver.Solve(Fleet, options, null, new CancellationToken(canceled: true)).Outcome;

        Assert.Equal(["pump"], fixedResult.On);
        Assert.Equal((90, true), (fixedResult.Outcome.Cost, fixedResult.Outcome.Optimal));
        Assert.InRange(13, cancelled.LowerBound - 1e-9, cancelled.Cost);
        Assert.Contains(cancelled.StopReason, new[] { StopReason.Cancelled, StopReason.Optimal });
    }

    [Fact]
    public void The_time_limit_ends_the_search_with_its_own_reason()
    {
        var problem = HardProblems.SubsetSum(100, seed: 1);
        var options = new SolveOptions { TargetKw = problem.TargetKw, Gamma = 1, TimeLimit = TimeSpan.FromMilliseconds(20), MemoryLimitBytes = 1L << 32 };

        var outcome = FleetSolver.Solve(HardProblems.AsFleet(problem), options, null, Token).Outcome;

        Assert.Equal((StopReason.TimeLimit, false), (outcome.StopReason, outcome.Optimal));
    }

    [Theory]
    [InlineData(Method.BruteForce)]
    [InlineData(Method.NnnC)]
    [InlineData(Method.Hnn)]
    public void Too_many_free_devices_are_refused_with_the_limit_and_the_method_to_use(Method method)
    {
        var limit = FleetSolver.MaxDevices(method);
        var fleet = FleetFamily.Homes.Generate(limit + 1, seed: 1).Devices;
        var options = new SolveOptions { TargetKw = 1, Method = method };

        var error = Assert.Throws<InputException>(() => FleetSolver.Solve(fleet, options, null, Token));

        Assert.Contains($"{method.Name()} takes at most {limit} devices", error.Message);
        Assert.Contains("exact", error.Message);
        Assert.Empty(FleetSolver.Solve([.. fleet.Select(device => device with { Mode = DeviceMode.Off })], options, null, Token).On);
    }

    [Theory]
    [InlineData("", 1, 1, 0, "devices[5].id")]
    [InlineData("fan", 1, 1, 0, "devices[5].id")]
    [InlineData("new", double.NaN, 1, 0, "devices[5].power_kw")]
    [InlineData("new", 1, 1e31, 0, "devices[5].cost")]
    [InlineData("new", 1, 1, -1, "devices[5].switch_cost")]
    public void A_bad_device_is_named(string id, double powerKw, double cost, double switchCost, string field)
    {
        Device[] fleet = [.. Fleet, new(id, powerKw, cost) { SwitchCost = switchCost }];

        Assert.Equal(field, Assert.Throws<InputException>(() => FleetSolver.Solve(fleet, new SolveOptions { TargetKw = 1 }, null, Token)).Field);
    }

    [Theory]
    [InlineData(Method.NnnCDa)]
    [InlineData(Method.NnnDDa)]
    public void Curvatures_are_given_for_the_whole_fleet(Method method)
    {
        Assert.Contains("pump", Solve(Fleet, Fleet.Length).On);
        Assert.Equal(["pump"], Solve(Fleet[..2], 2).On);
        Assert.Throws<InputException>(() => Solve(Fleet, 3));

        SolveResult Solve(Device[] fleet, int count) => FleetSolver.Solve(
            fleet,
            new SolveOptions { TargetKw = 9, Method = method, Annealing = new() { CurvatureRule = CurvatureRule.Given, Curvatures = [.. Enumerable.Repeat(-50.0, count)] } },
            null,
            Token);
    }
}
