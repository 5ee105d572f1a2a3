using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Supervision;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Fast;

/// <summary>What the dispatcher itself reports when huge figures cancel. A solve would cost the answer again.</summary>
public sealed class CancellingCostTests
{
    private static readonly PriceBracket Bracket = new(0, 1, 0, 0, 0, 0, 0);
    private static readonly SurveyFindings Survey = new(Gamma: 1, 3, 15, 75);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_huge_switching_cost_hides_no_other_cost(int agents)
    {
        Device[] devices =
        [
            new("running", 5, 1) { IsOn = true, SwitchCost = 1e18 },
            new("dear", 5, 40) { IsOn = true },
            new("cheap", 5, 1),
        ];
        var mesh = new InMemoryMesh(devices, agents);

        var result = mesh.Run(new GeneratedFleet(devices, 10, 1).Request() with { Gamma = null });

        Assert.Equal([true, false, true], mesh.StatesOf(result));
        Assert.Equal(2, result.Outcome.Cost);
        Assert.True(result.Outcome.Optimal);
    }

    /// <summary>The share that must be proved keeps a method from passing by proving nothing.</summary>
    [Theory]
    [InlineData(Method.NnnDFast, true, 2000, 0.9)]
    [InlineData(Method.NnnDFast, false, 500, 0.3)]
    [InlineData(Method.NnnDDa, false, 10, 0.1)]
    public void No_cost_no_bound_and_no_proof_is_false(Method method, bool polish, int seeds, double leastShareProved)
    {
        var count = seeds * WideFleet.SeedFactor;
        var proved = 0;
        var faults = new List<string>();
        for (var seed = 0UL; seed < (ulong)count; seed++)
        {
            var fleet = WideFleet.Draw(seed);
            var mesh = new InMemoryMesh(fleet.Devices, 1 + (int)(seed % 5));
            var request = new GeneratedFleet(fleet.Devices, fleet.TargetKw, 1).Request();

            var result = mesh.Run(request with { Gamma = fleet.Gamma, Method = method, Polish = polish, Seed = seed });

            proved += result.Outcome.Optimal ? 1 : 0;
            if (fleet.FaultOf(result.Outcome, mesh.StatesOf(result)) is { } fault)
            {
                faults.Add($"Seed {seed}: {fault}. {result.Outcome}");
            }
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{method}: {proved} of {count} proved.");
        Assert.True(faults.Count == 0, $"{faults.Count} of {count} are false.\n{string.Join('\n', faults.Take(5))}");
        Assert.InRange(proved, leastShareProved * count, count);
    }

    [Fact]
    public void An_exact_sum_and_its_remainder_lose_nothing()
    {
        var random = new SeededRandom(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            double[] terms = [.. Enumerable.Range(0, 12).Select(_ => random.Uniform(-1, 1) * Math.Pow(10, random.Uniform(-30, 30)))];
            terms = [.. terms, .. terms.Where(_ => random.Next(4) > 0).Select(term => -term)];
            var truth = terms.Aggregate((Rational)0, (total, term) => total + term);

            var sum = ExactSum.Where(terms[..6], [.. Enumerable.Repeat(true, 6)])
                + terms[6..].Aggregate(default(ExactSum), (total, term) => total + term);

            Assert.Equal(truth.ToDouble(), sum.Value, 4.5e-16 * Math.Abs(sum.Value));
            Assert.Equal(0, sum.Remainder().Aggregate(truth - sum.Value, (left, part) => left - part).Numerator);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(30)]
    public void A_long_sum_which_goes_through_the_vector_lanes_is_exact_too(int decades)
    {
        var random = new Random(decades);
        for (var run = 0; run < 20; run++)
        {
            var count = random.Next(256, 400);
            var terms = new double[count];
            var isChosen = new bool[count];
            Rational truth = 0;
            for (var i = 0; i < count; i++)
            {
                terms[i] = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(decades));
                isChosen[i] = random.Next(3) > 0;
                truth += isChosen[i] ? terms[i] : 0;
            }

            var sum = ExactSum.Where(terms, isChosen);

            Assert.Equal(0, sum.Remainder().Aggregate(truth - sum.Value, (left, part) => left - part).Numerator);
        }
    }

    [Theory]
    [InlineData(2 + 1e-12, 2)]
    [InlineData(41, 41)]
    public void The_supervisor_lowers_a_bound_to_the_cost_only_by_rounding(double found, double reported)
    {
        var supervisor = new SurveyOnly();

        supervisor.Next(new Findings(found, Bracket, new Candidate(0, 2, 10), Survey), mustStop: false);

        Assert.Equal(reported, supervisor.LowerBound);
    }

    [Theory]
    [InlineData(true, 2, StopReason.Optimal)]
    [InlineData(false, 128, StopReason.Converged)]
    public void A_cost_with_a_margin_is_recounted_and_else_taken_at_its_highest(bool agentsRecount, double cost, StopReason reason)
    {
        var supervisor = new SurveyOnly();
        var unsure = new Candidate(0, 0, 10, Margin: 128);
        var recount = new Findings(0, Bracket, unsure with { Cost = -1000 }, Polish: new PolishFindings(0))
        {
            Kept = agentsRecount ? new Candidate(0, 2, 10) : null,
        };

        var first = supervisor.Next(new Findings(2, Bracket, unsure, Survey), mustStop: true);
        var second = supervisor.Next(recount, mustStop: true);

        Assert.True(Assert.IsType<GatherStep>(first.Step).IsRecount);
        Assert.Equal((new ProposeStep(), null), second);
        Assert.Equal((cost, reason), (supervisor.Best.Cost, supervisor.StopReason));
    }

    private sealed class SurveyOnly() : Supervisor(targetKw: 10, startPrice: 0)
    {
        protected override bool Prefers(Candidate candidate, Findings findings) => true;

        protected override RunStep? Plan(Findings findings)
        {
            StopReason = StopReason.Converged;
            return null;
        }
    }
}
