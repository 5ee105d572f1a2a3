using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Solvers.Hopfield;

namespace NNNMesh.Solvers.Study;

/// <summary>Every step of a run on two devices, and its energy over x at the last learning step.</summary>
internal sealed record Trajectory(IReadOnlyList<(int Level, double X1, double X2)> Points, Func<double, double, double> LastEnergy);

/// <summary>The example whose trajectories the paper draws. Its optimum is (1, 0).</summary>
internal static class TwoDeviceExample
{
    private const double Curvature = -10;

    public static Problem Problem { get; } = new([3, 1], [2, 1], 2.8, 4);

    public static AnnealingOptions Options { get; } = new() { Stages = 15, CurvatureRule = CurvatureRule.Given, Curvatures = [Curvature] };

    public static Trajectory Central(ulong seed)
    {
        var points = new List<(int, double, double)>();
        CentralNetwork.Trace(Problem, Method.NnnCDa, Options, seed, step => points.Add((step.Level, step.State.X[0], step.State.X[1])), CancellationToken.None);
        var energy = LastEnergy(Problem, seed);
        return new Trajectory(points, (x1, x2) => energy.At(NetworkState.At(x1, x2)));
    }

    /// <summary>The hosts are driven here, and not by a mesh, because a mesh shows nobody its x between stages.</summary>
    public static Trajectory Distributed(ulong seed)
    {
        var (powerKw, cost) = (Problem.PowerKw, Problem.Cost);
        var schedule = new PaperSchedule(Method.NnnDDa, Options, new PaperFleet(2, Problem.TargetKw, Problem.Gamma, powerKw.Sum(p => p * p), 1), seed);
        PaperAgent Host(int i) => new(schedule.Setup, [powerKw[i]], [cost[i]], [null], [SeededRandom.Hash(seed, (ulong)i)], null, [1]);
        var (first, second) = (Host(0), Host(1));
        var points = new List<(int, double, double)>();
        for (var stage = schedule.Next(null); stage is not null; stage = schedule.Next(first.Sums().Add(second.Sums())))
        {
            first.BeginStage(stage);
            second.BeginStage(stage);
            for (var exchange = 0; exchange < stage.Exchanges; exchange++)
            {
                if (exchange % 2 == 0)
                {
                    points.Add((schedule.Level, first.Activation(0), second.Activation(0)));
                }

                var (fromFirst, fromSecond) = (first.Outgoing, second.Outgoing);
                first.Exchange([fromSecond]);
                second.Exchange([fromFirst]);
            }
        }

        // Ẽ with y held where it ended.
        var (unpenalised, flowKw, setup) = (LastEnergy(Problem with { Gamma = 0 }, seed), first.Auxiliary(0) - second.Auxiliary(0), schedule.Setup);
        return new Trajectory(points, (x1, x2) => unpenalised.At(NetworkState.At(x1, x2))
            + Problem.Penalty(setup.PenaltyWeight, double.Hypot((powerKw[0] * x1) + flowKw - setup.ShareKw, (powerKw[1] * x2) - flowKw - setup.ShareKw)));
    }

    private static Energy LastEnergy(Problem problem, ulong seed) => new(problem, [Curvature, Curvature], new CoolingPlan(Method.NnnCDa, Options, seed).LastTheta);
}
