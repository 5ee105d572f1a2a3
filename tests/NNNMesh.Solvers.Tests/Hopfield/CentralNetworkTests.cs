using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Hopfield;

namespace NNNMesh.Solvers.Tests.Hopfield;

public class CentralNetworkTests
{
    private static readonly Method[] Methods = [Method.Hnn, Method.NnnC, Method.NnnCDa];
    private static readonly Problem Fleet = SmallProblems.Of(FleetFamily.Homes, 20, 1);

    [Fact]
    public void Every_method_comes_to_rest_on_awkward_fleets()
    {
        foreach (var (problem, method) in SmallProblems.Mixed(120, 12).SelectMany(problem => Methods.Select(method => (problem, method))))
        {
            var solution = CentralNetwork.Solve(problem, method, new(), 1, null, CancellationToken.None);

            Assert.Equal(problem.CostOf(solution.On), solution.Cost);

            // Plain descent crawls where sizes span many magnitudes, which is the paper's reason for NNN.
            Assert.True(solution.StopReason == StopReason.Converged || method == Method.Hnn, $"{method}: {solution.StopReason}");
        }
    }

    [Fact]
    public void The_state_stays_finite_at_the_limits_of_the_input()
    {
        foreach (var (problem, index) in SmallProblems.Extreme(90).Select((problem, index) => (problem, index)))
        {
            var options = new AnnealingOptions { T0 = index % 4 == 0 ? 1e30 : 1, Tau0 = index % 5 == 0 ? 1e30 : 1e-30, Truncation = index % 2 == 0 ? 1e-30 : 1 };

            var (last, _) = Run(problem, Methods[index % 3], options, 1);

            Assert.Equal(problem.Count, last.Length);
            Assert.All(last, x => Assert.True(x is > 0 and < 1));
        }
    }

    [Fact]
    public void The_seed_draws_the_start_and_the_constants_within_their_radii()
    {
        var options = new AnnealingOptions { StartRadius = 0.2, Jitter = 0.1 };
        var starts = new[] { 1UL, 1UL, 2UL }.Select(seed => Run(Fleet, Method.NnnC, options, seed).First).ToArray();

        Assert.Equal(starts[0], starts[1]);
        Assert.NotEqual(starts[0].Theta, starts[2].Theta);
        Assert.NotEqual(starts[0].Radius, starts[2].Radius);
        Assert.All(starts, start => Assert.True(start is { Radius: > 0.1 and <= 0.2, Theta: > 9 / 1.1 and < 11 / 0.9 }));
    }

    [Fact]
    public void Given_curvatures_are_used_and_must_fit_the_fleet()
    {
        double[] each = [.. Enumerable.Range(1, Fleet.Count).Select(i => -100.0 * i)];
        double[]? used = null;
        void Solve(double[] curvatures) => CentralNetwork.Trace(
            Fleet, Method.NnnC, new() { CurvatureRule = CurvatureRule.Given, Curvatures = curvatures }, 1, step => used = step.Energy.Curvatures, CancellationToken.None);

        Solve(each);
        Assert.Equal(each, used);
        Solve([-7]);
        Assert.Equal(Enumerable.Repeat(-7.0, Fleet.Count), used);
        Assert.Contains("2 curvatures for 20 devices", Assert.Throws<InputException>(() => Solve([-1, -2])).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Cancelling_stops_it_at_the_next_step()
    {
        using var cancellation = new CancellationTokenSource();
        var steps = 0;

        var solution = CentralNetwork.Solve(Fleet, Method.NnnCDa, new(), 1, (step, _) => { if ((steps = step) == 3) { cancellation.Cancel(); } }, cancellation.Token);

        Assert.Equal((3, StopReason.Cancelled), (steps, solution.StopReason));
    }

    private static (double[] Last, (double Radius, double Theta) First) Run(Problem problem, Method method, AnnealingOptions options, ulong seed)
    {
        (double[] Last, (double, double) First) run = ([], default);
        void Observe(NetworkStep step) =>
            run = (step.State.X, step.Number > 0 ? run.First : (Math.Sqrt(step.State.X.Sum(x => (x - 0.5) * (x - 0.5))), step.Energy.Theta));
        CentralNetwork.Trace(problem, method, options, seed, Observe, CancellationToken.None);
        return run;
    }
}
