using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Paper;

public class PaperDynamicsTests
{
    [Theory]
    [InlineData("random", 50, 5000)]
    [InlineData("complete", 50, 5000)]
    [InlineData("ring", 50, 20_000)]
    [InlineData("ring", 7, 5000)]
    [InlineData("ring", 1, 5000)]
    public void Annealing_ends_within_one_percent_on_the_papers_fleet(string graph, int hosts, int mostExchanges)
    {
        var reference = ReferenceCase.Load("paper-50");
        var problem = reference.ReadProblem();
        var neighbours = graph == "ring" ? PaperLockstep.Ring(hosts) : graph == "complete" ? PaperLockstep.Complete(hosts) : PaperLockstep.TwoRings(hosts, 1);

        var run = new PaperLockstep(problem, Method.NnnDDa, new(), neighbours).Run();

        Assert.Equal(StopReason.Converged, run.Schedule.StopReason);
        Assert.InRange(problem.CostOf(run.On) / reference.Optimum, 1 - 1e-9, 1.01);
        Assert.InRange(run.Exchanges, 1, mostExchanges);
    }

    [Fact]
    public void Y_keeps_up_with_x_so_the_graph_matters_little()
    {
        // One host has no lag in y. With full steps from the start, fifty hosts ended at twice its cost.
        double Cost(int hosts) => Enumerable.Range(1, 5).Select(seed => FleetFamily.Tight.Generate(50, (ulong)seed))
            .Select(fleet => fleet.ToProblem())
            .Sum(problem => problem.CostOf(new PaperLockstep(problem, Method.NnnD, new(), PaperLockstep.TwoRings(hosts, 1)).Run().On));

        Assert.InRange(Cost(50) / Cost(1), 0.8, 1.2);
    }

    [Fact]
    public void The_unit_of_power_does_not_change_the_answer()
    {
        var problem = FleetFamily.Paper.Generate(20, 1).ToProblem();
        var scaled = new Problem(Array.ConvertAll(problem.PowerKw, p => 1024 * p), problem.Cost, 1024 * problem.TargetKw, problem.Gamma / 1024 / 1024);
        double[] Run(Problem each) => new PaperLockstep(each, Method.NnnDDa, new(), PaperLockstep.TwoRings(20, 1)).Run().X;

        Assert.Equal(Run(problem), Run(scaled));
    }

    [Fact]
    public void A_fixed_device_keeps_its_state_and_the_others_make_up_for_it()
    {
        var problem = new Problem([10, 10, 10, 10], [1000, 1, 300, -1000], 20, 20);

        var run = new PaperLockstep(problem, Method.NnnDDa, new(), PaperLockstep.Ring(4), fixedOn: [true, null, null, false]).Run();

        Assert.Equal([true, true, false, false], run.On);
    }

    [Fact]
    public void A_small_alpha_takes_plain_Euler_steps()
    {
        var schedule = new PaperSchedule(Method.NnnD, new() { Alpha = 1e-6, Jitter = 0 }, new PaperFleet(10, 5, 2, 10, 4), 1);

        var stage = schedule.Next(null)!;

        Assert.True(stage.Pace > 0);
        Assert.Equal(0, stage.Momentum);
        Assert.Equal(1e-6 * 10 * 2 * 4 * stage.Pace, stage.FlowStep, 1e-18);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(AnnealingOptions.MaxStages)]
    public void A_run_that_never_settles_cools_fully_and_stops_at_the_bound(int stages)
    {
        var schedule = new PaperSchedule(Method.NnnDDa, new() { Stages = stages, Beta = 1.1 }, new PaperFleet(10, 5, 2, 10, 4), 1);
        var exchanges = 0;

        for (var stage = schedule.Next(null); stage is not null; stage = schedule.Next(new PaperSums(0, 1, 1)))
        {
            Assert.InRange(stage.Exchanges, 2, 200);
            Assert.Equal(0, stage.Exchanges % 2);
            exchanges += stage.Exchanges;
        }

        Assert.Equal((PaperSchedule.MaxExchanges, stages - 1, StopReason.IterationLimit), (exchanges, schedule.Level, schedule.StopReason));
    }

    [Fact]
    public void Values_stay_finite_at_the_limits_of_the_input()
    {
        var random = new SeededRandom(5);
        double Pick(params double[] values) => values[random.Next(values.Length)];
        double Figure() => Pick(0, 1e-30, 1, 1e30) * Pick(-1, 1);
        for (var trial = 0; trial < 60; trial++)
        {
            var problem = new Problem([Figure(), Figure(), Figure()], [Figure(), Figure(), Figure()], Figure(), Pick(1e-60, 1, 1e60));
            var options = new AnnealingOptions
            {
                T0 = Pick(1e-30, 1, 1e30),
                Tau0 = Pick(1e-30, 1, 1e30),
                Beta = Pick(1.4, 1000),
                Stages = 33,
                Truncation = Pick(1e-30, 1e30),
                Alpha = Pick(1e-30, 1, 1e30),
                PrintedPenalty = trial % 2 == 0,
            };

            var run = new PaperLockstep(problem, Method.NnnDDa, options, PaperLockstep.Ring(1 + (trial % 3))).Run();

            Assert.All(run.X, x => Assert.True(x is > 0 and < 1));
            Assert.All(run.Y, y => Assert.True(double.IsFinite(y)));
        }
    }

    [Fact]
    public void The_seed_decides_the_run()
    {
        var problem = FleetFamily.Homes.Generate(12, 3).ToProblem();
        double[] Run(ulong seed) => new PaperLockstep(problem, Method.NnnD, new(), PaperLockstep.TwoRings(12, 1), seed).Run().X;

        Assert.Equal(Run(1), Run(1));
        Assert.NotEqual(Run(1), Run(2));
    }
}
