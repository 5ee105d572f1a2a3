using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Exact;

public sealed class ExactLimitTests
{
    private static readonly Problem Hard = HardProblems.SubsetSum(100, seed: 1);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void The_memory_limit_ends_the_search_within_that_memory()
    {
        const long limit = 16 << 20;
        var before = GC.GetAllocatedBytesForCurrentThread();

        var solution = ExactSearch.Solve(Hard, new ExactLimits { MaxMemoryBytes = limit }, Token);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, limit / 4, limit);
        AssertUnproved(StopReason.MemoryLimit, solution);

        // Within a few kW of the target, though each device has over a billion.
        Assert.InRange(Math.Abs(Hard.PowerKwOf(solution.On) - Hard.TargetKw), 0, 100);
    }

    [Fact]
    public void The_work_limit_ends_the_search_at_the_same_answer_every_time()
    {
        var limits = new ExactLimits { MaxWork = 50_000 };

        var (first, second) = (ExactSearch.Solve(Hard, limits, Token), ExactSearch.Solve(Hard, limits, Token));

        AssertUnproved(StopReason.IterationLimit, first);
        Assert.Equal(first.On, second.On);
    }

    [Fact]
    public void Cancelling_returns_an_answer_no_worse_than_the_last_one_reported()
    {
        using var cancellation = new CancellationTokenSource();
        var reports = new List<ExactProgress>();

        var solution = ExactSearch.Solve(Hard, new ExactLimits(), Report, cancellation.Token);

        AssertUnproved(StopReason.Cancelled, solution);
        Assert.Equal(2, reports.Count);
        Assert.InRange(solution.Cost, reports[1].LowerBound, reports[1].Cost * 1.01);

        void Report(ExactProgress progress)
        {
            reports.Add(progress);
            if (reports.Count == 2)
            {
                cancellation.Cancel();
            }
        }
    }

    [Fact]
    public void A_core_too_large_for_the_memory_is_not_called_optimal()
    {
        var problem = HardProblems.LogNormal(5000, sigma: 0.01, priceSpread: 0.01, gamma: 1e4, seed: 2);

        var solution = ExactSearch.Solve(problem, new ExactLimits { MaxMemoryBytes = 1 }, Token);

        Assert.Equal(StopReason.MemoryLimit, solution.StopReason);
        Assert.InRange(solution.LowerBound, problem.BoundAt(BestPrice.Of(problem)) * (1 - 1e-12), solution.Cost * (1 - 1e-9));
    }

    private static void AssertUnproved(StopReason reason, Solution solution)
    {
        Assert.Equal(reason, solution.StopReason);
        Assert.Equal(Hard.CostOf(solution.On), solution.Cost);
        Assert.Equal(0, solution.LowerBound);
    }
}
