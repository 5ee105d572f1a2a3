using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Exact;

public sealed class BoundTests
{
    [Theory]
    [MemberData(nameof(ExactSearchTests.Cases), MemberType = typeof(ExactSearchTests))]
    public void The_best_price_gives_the_continuous_relaxation(string name)
    {
        var reference = ReferenceCase.Load(name);
        var problem = reference.ReadProblem();

        Assert.Equal(reference.PriceBound, problem.BoundAt(BestPrice.Of(problem)), 1e-10 * Math.Abs(reference.PriceBound));
    }

    [Fact]
    public void No_nearby_price_is_better_whether_or_not_the_sample_brackets_it()
    {
        Problem[] problems =
        [
            .. "paper homes signed".Split(' ').Select(family => HardProblems.OfFamily(family, 20_000, seed: 1)),
            .. Enumerable.Range(0, 8).Select(seed => HardProblems.LogNormal(20_000, sigma: 5, priceSpread: 1, gamma: 1, (ulong)seed)),
        ];
        foreach (var problem in problems)
        {
            var price = BestPrice.Of(problem);
            var best = problem.BoundAt(price);

            // Multiples of a price of zero would all be that price.
            Assert.NotEqual(0, price);
            Assert.All([0.99, 0.99999, 1.00001, 1.01], factor => Assert.True(problem.BoundAt(price * factor) <= best + (1e-14 * Math.Abs(best))));
        }
    }

    [Theory]
    [InlineData(0.1, new[] { 1.2, 3.5, 4.5, 7.2, 11 })]
    [InlineData(0.001, new[] { 49.999, -17.003, 1 })]
    [InlineData(250, new[] { 1000.0, 1750, -500 })]
    [InlineData(0, new[] { 1, Math.PI, Math.E })]
    public void The_lattice_step_is_the_greatest_common_divisor(double stepKw, double[] powersKw) =>
        Assert.Equal(stepKw, powersKw.Aggregate(PowerLattice.Empty, PowerLattice.Add), 1e-14 * stepKw);

    [Theory]
    [InlineData("fixed cost")]
    [InlineData("signed")]
    [InlineData("whole numbers")]
    public void The_count_bound_never_passes_the_optimum_and_often_beats_the_price_bound(string kind)
    {
        var raised = 0;
        for (var seed = 0UL; seed < 300; seed++)
        {
            var problem = SmallProblems.Draw(kind, seed);
            var centred = new CentredProblem(problem);
            var ledger = new SearchLedger(centred, long.MaxValue, null, TestContext.Current.CancellationToken);
            var candidates = new Candidates(centred);
            candidates.Narrow(double.PositiveInfinity);

            var (excess, optimum) = (new CountSplit(centred, candidates, ledger).Bound, Enumeration.Optimum(problem));

            Assert.True(centred.Bound + excess <= optimum + (1e-9 * (1 + Math.Abs(optimum))), $"Seed {seed}: {centred.Bound + excess} is above {optimum}.");
            raised += excess > 1e-6 ? 1 : 0;
        }

        Assert.InRange(raised, 15, 300);
    }
}
