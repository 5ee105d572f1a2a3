using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Semidefinite;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests.Semidefinite;

public class SdpTests
{
    public static TheoryData<string> Cases => [.. ReferenceCase.Names];

    /// <summary>Only the small cases have a reference.</summary>
    [Theory]
    [InlineData("two-devices")]
    [InlineData("paper-50")]
    [InlineData("tight-50")]
    [InlineData("homes-50")]
    [InlineData("signed-50")]
    [InlineData("rts-73")]
    public void The_bound_matches_the_reference(string name)
    {
        var reference = ReferenceCase.Load(name);

        var bound = SdpMethod.Solve(reference.ReadProblem(), null, CancellationToken.None).LowerBound;

        // The reference has seven digits. A looser test would pass the price bound on most cases.
        Assert.Equal(Assert.NotNull(reference.SdpBound), bound, 1e-6 * Math.Abs(bound));
    }

    /// <summary>No feasible point costs less than a true bound, so one that costs as much shows that none is higher.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void On_each_case_a_feasible_point_attains_the_bound(string name)
    {
        var reference = ReferenceCase.Load(name);
        var problem = reference.ReadProblem();

        var bound = SdpMethod.Solve(problem, null, CancellationToken.None).LowerBound;
        var x = ShorRelaxation.Solve(problem, CancellationToken.None).X;

        Assert.InRange(bound, reference.PriceBound - (1e-10 * Math.Abs(bound)), reference.Optimum);
        Assert.All(x, part => Assert.InRange(part, 0, 1));
        Assert.Equal(RelaxedCost(problem, x), bound, 1e-10 * Math.Abs(bound));
    }

    [Fact]
    public void The_bound_is_never_above_the_optimum()
    {
        foreach (var problem in SmallProblems.Mixed(1500, 8))
        {
            var optimum = Enumeration.Optimum(problem);

            Assert.InRange(ShorRelaxation.Solve(problem, CancellationToken.None).Bound, double.MinValue, optimum + (1e-12 * Math.Abs(optimum)));
        }
    }

    [Fact]
    public void The_relaxed_point_attains_the_bound_so_both_are_optimal()
    {
        foreach (var problem in SmallProblems.Mixed(3000, 60))
        {
            var relaxed = ShorRelaxation.Solve(problem, CancellationToken.None);

            Assert.All(relaxed.X, x => Assert.InRange(x, 0, 1));
            Assert.Equal(RelaxedCost(problem, relaxed.X), relaxed.Bound, 1e-8 * (1 + Math.Abs(relaxed.Bound) + problem.Cost.Sum(Math.Abs)));
        }
    }

    [Fact]
    public void The_bound_stays_finite_and_valid_at_the_limits_of_the_input()
    {
        foreach (var problem in SmallProblems.Extreme(3000))
        {
            var (solution, optimum) = (SdpMethod.Solve(problem, null, CancellationToken.None), Enumeration.Optimum(problem));

            Assert.True(double.IsFinite(solution.LowerBound) && solution.LowerBound <= optimum + (1e-12 * Math.Abs(optimum)), $"{solution.LowerBound} {optimum} {string.Join(' ', problem.PowerKw)} / {string.Join(' ', problem.Cost)} {problem}");
        }
    }

    [Fact]
    public void The_rounding_stops_at_the_first_device_that_does_not_pay()
    {
        // The relaxation ranks the devices in this order. The second overshoots, so the last, which would fit, is never tried.
        var problem = new Problem([4, 10, 10, 1], [-1000, 20, 20, 5], 5, 20);

        Assert.Equal([true, false, false, false], SdpMethod.Solve(problem, null, CancellationToken.None).On);
    }

    [Fact]
    public void A_cancelled_solve_still_gives_a_valid_bound()
    {
        foreach (var problem in SmallProblems.Mixed(60, 8))
        {
            var (solution, optimum) = (SdpMethod.Solve(problem, null, new CancellationToken(true)), Enumeration.Optimum(problem));

            Assert.Equal(StopReason.Cancelled, solution.StopReason);
            Assert.InRange(solution.LowerBound, double.MinValue, optimum + (1e-12 * Math.Abs(optimum)));
        }
    }

    /// <summary>The least cost of any feasible matrix whose diagonal is x.</summary>
    private static double RelaxedCost(Problem problem, double[] x)
    {
        var deviationsKw = x.Select((value, i) => Math.Abs(problem.PowerKw[i]) * Math.Sqrt(value * (1 - value))).Append(0).ToArray();
        return problem.BaseCost.Value + x.Select((value, i) => value * problem.Cost[i]).Sum()
            + Problem.Penalty(problem.Gamma, x.Select((value, i) => value * problem.PowerKw[i]).Sum() - problem.TargetKw)
            + Problem.Penalty(problem.Gamma, Math.Max(0, (2 * deviationsKw.Max()) - deviationsKw.Sum()));
    }
}
