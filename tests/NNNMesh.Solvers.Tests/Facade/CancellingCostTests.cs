using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests.Facade;

/// <summary>Huge figures that cancel must not change the answer, its cost or its bound.</summary>
public sealed class CancellingCostTests
{
    private static readonly Method[] Provers = [Method.Exact, Method.BruteForce, Method.NnnDFast];
    private static readonly Device Dear = new("dear", 5, 40) { IsOn = true };
    private static readonly Device Cheap = new("cheap", 5, 1);

    public static MatrixTheoryData<Method, double> ProversAndSizes => new(Provers, [1e12, 1e18, 1e30]);

    [Theory]
    [MemberData(nameof(ProversAndSizes))]
    public void A_huge_switching_cost_hides_no_other_cost(Method method, double size)
    {
        var running = new Device("running", 5, 1.1) { IsOn = true, SwitchCost = size };

        var result = Solve([running, Dear, Cheap], new SolveOptions { TargetKw = 10, Method = method });

        AssertProved(["running", "cheap"], 2.1, result);
    }

    [Theory]
    [MemberData(nameof(ProversAndSizes))]
    public void Huge_costs_of_fixed_devices_and_base_costs_cancel_exactly(Method method, double size)
    {
        Device[] devices =
        [
            new("held", 5, size) { Mode = DeviceMode.On, BaseCost = 0.1 },
            Dear with { BaseCost = size / 3e9 },
            Cheap with { BaseCost = -size },
            new("idle", 5, 7) { Mode = DeviceMode.Off, BaseCost = -size / 3e9 },
        ];

        var result = Solve(devices, new SolveOptions { TargetKw = 10, Method = method, Gamma = 100 });

        AssertProved(["held", "cheap"], 1.1, result);
    }

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.NnnDFast)]
    public void An_ordinary_fleet_with_one_huge_switching_cost_is_proved(Method method)
    {
        var fleet = FleetFamily.Homes.Generate(1000, 1);
        var pinned = fleet.Devices[0] with { IsOn = true, SwitchCost = 1e18 };
        var options = new SolveOptions { TargetKw = Math.Round(fleet.TargetKw), Method = method };
        var held = Solve([pinned with { Mode = DeviceMode.On }, .. fleet.Devices.Skip(1)], options with { Gamma = 1e6 });

        var result = Solve([pinned, .. fleet.Devices.Skip(1)], options);

        Assert.Equal(held.Outcome.Cost, result.Outcome.Cost, 1e-9 * held.Outcome.Cost);
        Assert.True(result.Outcome.Optimal, $"{result.Outcome}");
    }

    [Theory]
    [InlineData(2, 41, -19.5)]
    [InlineData(0, 1e-3, -1)]
    [InlineData(-2, -1, -0.5)]
    public void A_bound_above_the_cost_is_a_negative_gap_and_never_optimal(double cost, double lowerBound, double gap)
    {
        var outcome = new Outcome(Method.Exact, 10, 1, cost, lowerBound, 10, StopReason.Converged, 0);

        Assert.Equal(gap, outcome.Gap);
        Assert.False(outcome.Optimal);
    }

    /// <summary>The share that must be proved keeps a method from passing by proving nothing.</summary>
    [Theory]
    [InlineData(Method.Exact, 3000, 0.99)]
    [InlineData(Method.BruteForce, 1000, 1)]
    [InlineData(Method.Greedy, 1000, 0.3)]
    [InlineData(Method.Sdp, 1000, 0.3)]
    [InlineData(Method.Hnn, 10, 0.1)]
    [InlineData(Method.NnnC, 10, 0.1)]
    [InlineData(Method.NnnCDa, 10, 0.1)]
    [InlineData(Method.NnnD, 5, 0.1)]
    [InlineData(Method.NnnDDa, 5, 0.1)]
    [InlineData(Method.NnnDFast, 300, 0.9)]
    public void No_cost_no_bound_and_no_proof_is_false(Method method, int seeds, double leastShareProved)
    {
        var count = seeds * WideFleet.SeedFactor;
        var proved = 0;
        var faults = new List<string>();
        for (var seed = 0UL; seed < (ulong)count; seed++)
        {
            var fleet = WideFleet.Draw(seed);
            var options = new SolveOptions { TargetKw = fleet.TargetKw, Gamma = fleet.Gamma, Method = method, Seed = seed };

            var result = Solve(fleet.Devices, options);

            proved += result.Outcome.Optimal ? 1 : 0;
            var on = Array.ConvertAll(fleet.Devices, device => result.On.Contains(device.Id));
            if (fleet.FaultOf(result.Outcome, on) is { } fault)
            {
                faults.Add($"Seed {seed}: {fault}. {result.Outcome}");
            }
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{method}: {proved} of {count} proved.");
        Assert.True(faults.Count == 0, $"{faults.Count} of {count} are false.\n{string.Join('\n', faults.Take(5))}");
        Assert.InRange(proved, leastShareProved * count, count);
    }

    private static SolveResult Solve(Device[] devices, SolveOptions options) =>
        FleetSolver.Solve(devices, options, null, TestContext.Current.CancellationToken);

    private static void AssertProved(string[] on, double cost, SolveResult result)
    {
        Assert.Equal(on, result.On);
        Assert.Equal(cost, result.Outcome.Cost, 1e-15);
        Assert.Equal(cost, result.Outcome.LowerBound, 1e-9 * cost);
        Assert.True(result.Outcome.Optimal);
    }
}
