using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Baselines;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests.Baselines;

public class BaselineTests
{
    public static TheoryData<string> Cases => [.. ReferenceCase.Names];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Greedy_matches_the_reference(string name)
    {
        var reference = ReferenceCase.Load(name);

        var solution = Greedy.Solve(reference.ReadProblem(), null, CancellationToken.None);

        Assert.Equal(reference.Greedy, solution.Cost, 1e-10 * reference.Greedy);
    }

    [Fact]
    public void Greedy_picks_what_the_printed_algorithm_picks()
    {
        // Whole numbers tie exactly, and the families whose figures are continuous never do.
        foreach (var problem in SmallProblems.Mixed(300, 40).Where((_, index) => index % 6 is not (2 or 5)))
        {
            Assert.Equal(AsPrinted(problem), Greedy.Solve(problem, null, CancellationToken.None).On);
        }
    }

    [Fact]
    public void Brute_force_finds_the_optimum()
    {
        foreach (var problem in SmallProblems.Mixed(200, 11))
        {
            var (solution, optimum) = (BruteForce.Solve(problem, null, CancellationToken.None), Enumeration.Optimum(problem));

            Assert.Equal(optimum, solution.Cost, 1e-11 * Math.Abs(optimum));
            Assert.Equal((solution.Cost, StopReason.Optimal), (solution.LowerBound, solution.StopReason));
        }
    }

    [Fact]
    public void A_cancelled_search_keeps_its_answer_and_claims_no_bound()
    {
        var problem = SmallProblems.Of(FleetFamily.Tight, BruteForce.MaxDevices, 1);
        foreach (var solve in new[] { BruteForce.Solve, Greedy.Solve })
        {
            using var cancellation = new CancellationTokenSource();
            var reported = double.NaN;

            var solution = solve(problem, (_, cost) => { reported = cost; cancellation.Cancel(); }, cancellation.Token);

            Assert.Equal((StopReason.Cancelled, double.NegativeInfinity), (solution.StopReason, solution.LowerBound));
            Assert.Equal(reported, solution.Cost, 1e-9 * reported);
        }
    }

    private static bool[] AsPrinted(Problem problem)
    {
        var on = new bool[problem.Count];
        bool[] With(int device) => [.. on.Select((isOn, i) => isOn || i == device)];
        while (Enumerable.Range(0, on.Length).Select(With).MinBy(next => problem.CostOf(next)) is { } best && problem.CostOf(best) < problem.CostOf(on))
        {
            on = best;
        }

        return on;
    }
}
