using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Exact;

public sealed class ExactSearchTests
{
    public static TheoryData<string> Cases => [.. ReferenceCase.Names];

    [Theory]
    [MemberData(nameof(Cases))]
    public void It_proves_each_reference_case(string name)
    {
        var reference = ReferenceCase.Load(name);

        var solution = Proved(reference.ReadProblem());

        Assert.Equal(reference.Optimum, solution.Cost, 1e-11 * Math.Abs(reference.Optimum));
    }

    [Theory]
    [MemberData(nameof(SmallProblems.Kinds), MemberType = typeof(SmallProblems))]
    public void It_agrees_with_enumeration(string kind)
    {
        for (var seed = 0UL; seed < 1000; seed++)
        {
            var problem = SmallProblems.Draw(kind, seed);

            var (solution, optimum) = (Proved(problem), Enumeration.Optimum(problem));

            Assert.True(solution.Cost <= optimum + SmallProblems.Tolerance(problem, solution), $"Seed {seed}: {solution.Cost} is above {optimum}.");
            Assert.True(solution.Cost >= optimum, $"Seed {seed}: no choice costs as little as {solution.Cost}.");
        }
    }

    [Theory]
    [InlineData(1e-25, 1e-20)]
    [InlineData(1e25, 1e20)]
    [InlineData(Math.PI * 1e-12, 1e24)]
    [InlineData(1e12, Math.E * 1e-24)]
    public void The_units_do_not_change_the_optimum(double powerUnit, double costUnit)
    {
        foreach (var (family, count) in new[] { ("tight", 200), ("signed", 200), ("homes", 50), ("homes", 20_000) })
        {
            var plain = HardProblems.OfFamily(family, count, seed: 5);
            var scaled = new Problem(
                Array.ConvertAll(plain.PowerKw, powerKw => powerKw * powerUnit),
                Array.ConvertAll(plain.Cost, cost => cost * costUnit),
                plain.TargetKw * powerUnit,
                plain.Gamma * costUnit / powerUnit / powerUnit);

            var optimum = Proved(plain).Cost;

            Assert.Equal(optimum, plain.CostOf(Proved(scaled).On), 1e-9 * Math.Abs(optimum));
        }
    }

    /// <summary>These need wide lists, and so reach the pairing, the other orders, the count bound, the cost lattice and the split.</summary>
    [Theory]
    [InlineData("fixed cost")]
    [InlineData("fixed gain")]
    [InlineData("nearly fixed gain")]
    [InlineData("rounded cents")]
    [InlineData("near sizes")]
    [InlineData("even sizes")]
    [InlineData("giant")]
    public void It_agrees_with_a_table_over_all_totals(string kind)
    {
        for (var seed = 0UL; seed < 12; seed++)
        {
            var random = new SeededRandom(seed);
            var devices = Enumerable.Range(0, kind == "giant" ? 400 : 90).Select(i => WholeDevice(kind, i, random)).ToArray();
            var powerKw = Array.ConvertAll(devices, device => (double)device.PowerKw);
            var problem = new Problem(powerKw, Array.ConvertAll(devices, device => device.Cost), powerKw.Sum() * random.Uniform(0.3, 0.7), Math.Pow(10, random.Uniform(-1, 4)));

            var optimum = WholeNumberOracle.Optimum(problem);

            Assert.Equal(optimum, Proved(problem).Cost, 1e-9 * Math.Abs(optimum));
            foreach (var limits in new[] { new ExactLimits { MaxMemoryBytes = 1 << 16 }, new ExactLimits { MaxWork = 1L << (int)(6 + seed) } })
            {
                var limited = ExactSearch.Solve(problem, limits, TestContext.Current.CancellationToken);
                Assert.True(limited.LowerBound <= optimum + (1e-12 * Math.Abs(optimum)), $"Seed {seed}: the bound {limited.LowerBound} is above {optimum}.");
                Assert.Equal(problem.CostOf(limited.On), limited.Cost);
            }
        }
    }

    [Fact]
    public void It_pairs_two_halves_to_prove_a_subset_sum_that_one_list_cannot_hold()
    {
        var problem = HardProblems.SubsetSum(20, seed: 3);

        var solution = Proved(problem, new ExactLimits { MaxMemoryBytes = 1 << 19 });

        Assert.Equal(Enumeration.Optimum(problem), solution.Cost, 1e-6 * solution.Cost);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.01)]
    public void It_proves_300_log_normal_sizes(double sigma, double priceSpread)
    {
        for (var seed = 0UL; seed < 10; seed++)
        {
            ProvedWithin256Megabytes(HardProblems.LogNormal(300, sigma, priceSpread, gamma: seed % 2 == 0 ? 1 : 1e4, seed));
        }
    }

    [Theory]
    [InlineData(1000, 0.5, 1)]
    [InlineData(1000, 0.1, 1e7)]
    [InlineData(10_000, 0.5, 1e3)]
    [InlineData(10_000, 0.8, 1)]
    public void It_proves_strongly_correlated_knapsacks_of_10000_items(int range, double fill, double gammaFactor)
    {
        var (weights, values, capacity) = HardProblems.StronglyCorrelated(10_000, range, fill, seed: 1);
        var problem = HardProblems.Knapsack(weights, values, capacity);

        var solution = ProvedWithin256Megabytes(problem with { Gamma = problem.Gamma * gammaFactor });

        // No load is worth more than a full one that has as many items as fit.
        var load = 0L;
        var mostItems = weights.Order().TakeWhile(weight => (load += weight) <= capacity).Count();
        Assert.Equal(-(capacity + (mostItems * (range / 10.0))), solution.Cost);
    }

    [Theory]
    [InlineData("homes")]
    [InlineData("tight")]
    [InlineData("signed")]
    public void It_proves_200000_devices_with_little_work(string family) =>
        Proved(HardProblems.OfFamily(family, 200_000, seed: 1), new ExactLimits { MaxWork = 1_000_000 });

    [Fact]
    public void It_proves_a_fleet_with_one_giant_at_the_margin()
    {
        var problem = HardProblems.LogNormal(30_000, sigma: 0.5, priceSpread: 1, gamma: 100, seed: 1);
        (problem.PowerKw[0], problem.Cost[0]) = (100_000, 100_000 * BestPrice.Of(problem) * 0.9);

        Proved(problem, new ExactLimits { MaxWork = 20_000_000 });
    }

    [Fact]
    public void It_proves_10000_devices_of_nearly_one_size_with_little_work()
    {
        for (var seed = 0UL; seed < 4; seed++)
        {
            var random = new SeededRandom(seed);
            double[] powerKw = [.. Enumerable.Range(0, 10_000).Select(_ => Math.Round(random.Uniform(4.4, 4.6), 6))];

            Proved(new Problem(powerKw, Array.ConvertAll(powerKw, _ => random.Uniform(0.99, 1.01)), 0.3 * powerKw.Sum(), 50), new ExactLimits { MaxWork = 4_000_000 });
        }
    }

    private static (int PowerKw, double Cost) WholeDevice(string kind, int index, SeededRandom random)
    {
        var size = 1 + random.Next(2000);
        return kind switch
        {
            "fixed cost" => (size, (0.37 * size) + 90),
            "fixed gain" => (size, -size - 200),
            "nearly fixed gain" => (size, -size - 200 - random.Next(5)),
            "rounded cents" => (size, Math.Round(size * 0.02137, 2)),
            "near sizes" => (1000 + (size / 50), random.Uniform(1, 2)),
            "even sizes" => index % 20 == 0 ? (size, size * random.Uniform(0.19, 0.21)) : (size / 10 * 10, size / 10 * 2.0),
            _ => index == 0 ? (30_000, 45_000) : (size / 8, size / 8 * random.Uniform(1.49, 1.51)),
        };
    }

    private static Solution ProvedWithin256Megabytes(Problem problem)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var solution = Proved(problem);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 256 << 20);
        return solution;
    }

    private static Solution Proved(Problem problem, ExactLimits? limits = null)
    {
        var solution = ExactSearch.Solve(problem, limits ?? new ExactLimits(), TestContext.Current.CancellationToken);
        Assert.Equal(StopReason.Optimal, solution.StopReason);
        Assert.Equal(problem.CostOf(solution.On), solution.Cost);
        Assert.True(solution.LowerBound <= solution.Cost && Certificate.ProvesOptimal(solution.Cost, solution.LowerBound));
        return solution;
    }
}
