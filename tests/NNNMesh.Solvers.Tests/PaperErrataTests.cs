using MathNet.Numerics.LinearAlgebra;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Solvers.Hopfield;
using NNNMesh.Solvers.Semidefinite;
using NNNMesh.Solvers.Study;
using NNNMesh.Solvers.Tests.Hopfield;
using NNNMesh.Testing;

namespace NNNMesh.Solvers.Tests;

/// <summary>Where the paper is wrong or silent: each test shows the fault, and that the departure from the paper cures it.</summary>
public class PaperErrataTests
{
    private static readonly Problem PaperFleet = SmallProblems.Of(FleetFamily.Paper, 50, 1);

    [Fact]
    public void The_printed_penalty_solves_a_problem_with_an_nth_of_gamma()
    {
        bool[] Solve(Problem problem, bool printed) =>
            new PaperLockstep(problem, Method.NnnDDa, new() { PrintedPenalty = printed }, PaperLockstep.TwoRings(50, 1)).Run().On;
        var weakened = PaperFleet with { Gamma = PaperFleet.Gamma / PaperFleet.Count };

        var asPrinted = Solve(PaperFleet, printed: true);

        Assert.InRange(Excess(PaperFleet, Solve(PaperFleet, printed: false)), 0, 0.01);
        Assert.InRange(Excess(PaperFleet, asPrinted), 1, 10);
        Assert.InRange(Excess(weakened, asPrinted), 0, 0.05);
    }

    [Fact]
    public void The_printed_dual_is_no_bound_and_the_corrected_one_is_the_relaxation()
    {
        var problem = SmallProblems.Of(FleetFamily.Tight, 6, 1);
        var (p, c) = (CreateVector.Dense(problem.PowerKw), CreateVector.Dense(problem.Cost));
        var penalty = problem.Gamma / 2 * p.OuterProduct(p);
        var constant = Problem.Penalty(problem.Gamma, problem.TargetKw);

        // The largest Δ that keeps [[block, side], [sideᵀ, corner − Δ]] semidefinite.
        static double LargestDelta(Matrix<double> block, Vector<double> side, double corner) => corner - (side * block.Cholesky().Solve(side));
        double Corrected(Vector<double> mu) => LargestDelta(CreateMatrix.DenseOfDiagonalVector(mu) + penalty, -(mu - c + (problem.Gamma * problem.TargetKw * p)) / 2, constant);

        // With a = 0, a·b is −c. These multipliers make the relaxed x stationary; the nudge keeps the block definite.
        var relaxed = ShorRelaxation.Solve(problem, CancellationToken.None);
        var best = (c - (relaxed.Price * p)).PointwiseDivide(1 - (2 * CreateVector.Dense(relaxed.X))) + 1e-3;
        Assert.Equal(relaxed.Bound, Corrected(best), 1e-6 * relaxed.Bound);
        Assert.InRange(relaxed.Bound, problem.BoundAt(relaxed.Price), Enumeration.Optimum(problem));

        // One device with c = 0, p = 1, P = 0, γ = 2, a = 2, b = ½ and μ = −1: the optimum is 0, and ζ's extra a·b²/2 puts Δ above it.
        var (a, b, mu) = (2.0, 0.5, -1.0);
        Assert.Equal(0.25, LargestDelta(CreateMatrix.Dense(1, 1, ((a / 2) + mu + 1) / 2), CreateVector.Dense(1, (a * b) + mu), a * b * b / 2));
    }

    [Fact]
    public void The_printed_direction_can_point_uphill_and_the_step_still_descends()
    {
        var problem = TwoDeviceExample.Problem;
        var energy = new Energy(problem, [-10, -10], 1);
        var random = new SeededRandom(1);
        var uphill = 0;
        for (var trial = 0; trial < 5000; trial++)
        {
            var state = NetworkState.At(random.NextDouble(), random.NextDouble());
            var (gradient, diagonal) = (new double[2], new double[2]);
            energy.Gradient(state, gradient);
            energy.HessianDiagonal(state, diagonal);
            var slope = CreateVector.Dense(gradient);
            var printed = -DenseOracle.PtInverse(DenseOracle.Hessian(diagonal, problem.PowerKw, problem.Gamma), 0.1) * slope.PointwiseMultiply(CreateVector.Dense(state.Spread));
            uphill += printed * slope > 0 ? 1 : 0;

            var (before, flow) = (energy.At(state), new CentralFlow(state, new PtInverse(problem.PowerKw, problem.Gamma, 0.1)));
            Assert.True(flow.Step(energy, 0) && energy.At(flow.State) < before);
        }

        Assert.InRange(uphill, 1, 250);
    }

    [Fact]
    public void The_papers_curvature_rule_ends_far_above_the_local_one()
    {
        double MeanExcess(CurvatureRule rule) => Enumerable.Range(1, 6).Select(seed => SmallProblems.Of(FleetFamily.Paper, 50, (ulong)seed))
            .Average(problem => Excess(problem, CentralNetwork.Solve(problem, Method.NnnC, new() { CurvatureRule = rule }, 1, null, CancellationToken.None).On));

        Assert.InRange(MeanExcess(CurvatureRule.Local), 0, 0.002);
        Assert.InRange(MeanExcess(CurvatureRule.Paper), 0.02, 10);
    }

    [Fact]
    public void The_step_in_y_comes_from_the_degrees_and_a_longer_one_diverges()
    {
        // Two hosts and one link: L's largest eigenvalue is 2, so Euler's method needs a step below 2/2².
        var schedule = new PaperSchedule(Method.NnnD, new(), new PaperFleet(2, 0, 1, 2, 1), 1);
        var derived = schedule.Next(null)!;
        double Disagreement(PaperStage stage)
        {
            var hosts = Array.ConvertAll([true, false], on => new PaperAgent(schedule.Setup, [1], [0], [on], [1], null, [1]));
            Array.ForEach(hosts, host => host.BeginStage(stage));
            for (var exchange = 0; exchange <= 200; exchange++)
            {
                var (first, second) = (hosts[0].Outgoing, hosts[1].Outgoing);
                hosts[0].Exchange([second]);
                hosts[1].Exchange([first]);
            }

            return Math.Abs(hosts[0].Outgoing - hosts[1].Outgoing);
        }

        Assert.InRange(Disagreement(derived), 0, 1e-12);
        Assert.InRange(Disagreement(derived with { FlowStep = 0.55, Momentum = 0 }), 1e3, double.MaxValue);
    }

    [Fact]
    public void A_ring_needs_more_exchanges_and_the_run_says_why_it_stopped()
    {
        PaperLockstep Run(int[][] graph, double alpha) => new PaperLockstep(PaperFleet, Method.NnnD, new() { Alpha = alpha }, graph).Run();

        var (mixed, ring, crawling) = (Run(PaperLockstep.TwoRings(50, 1), 1), Run(PaperLockstep.Ring(50), 1), Run(PaperLockstep.Ring(50), 1e-6));

        Assert.True(ring.Exchanges > 2 * mixed.Exchanges);
        Assert.Equal([StopReason.Converged, StopReason.Converged, StopReason.IterationLimit], new[] { mixed, ring, crawling }.Select(run => run.Schedule.StopReason));
    }

    [Fact]
    public void Tied_methods_share_their_ranks_so_the_scores_sum_as_published()
    {
        double[] costs = [5, 1, 1 + 1e-13, 9, 1, -3, 9];

        Assert.Equal([2 / 6.0, 4 / 6.0, 4 / 6.0, 0.5 / 6, 4 / 6.0, 1, 0.5 / 6], RankScore.Of(costs));
        Assert.Equal(3.5, RankScore.Of(costs).Sum(), 1e-12);
        Assert.Equal(3.5, RankScore.Published.Values.Sum(), 1e-3);
    }

    /// <summary>How far above the relaxation's bound a choice is, as a fraction.</summary>
    private static double Excess(Problem problem, bool[] on) => (problem.CostOf(on) / ShorRelaxation.Solve(problem, CancellationToken.None).Bound) - 1;
}
