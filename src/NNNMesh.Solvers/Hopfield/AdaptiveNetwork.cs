using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>nnn-c-da under the adaptive schedule. Its energy is that of nnn-d-da with y at its best, and a stage is one step.</summary>
internal sealed class AdaptiveNetwork(Problem problem, PtInverseMethod inversion, ulong seed)
{
    private readonly double[] logit = new double[problem.Count];
    private readonly double[] activation = Array.ConvertAll(problem.PowerKw, _ => 0.5);
    private readonly double[] gradient = new double[problem.Count];
    private readonly double[] diagonal = new double[problem.Count];
    private readonly double[] move = new double[problem.Count];

    public Solution Solve(Action<int, double>? progress, CancellationToken cancellation)
    {
        var count = problem.Count;
        var sizeKw = problem.PowerKw.Sum(Math.Abs);
        var meanPrice = FirmGamma.MeanPrice(count, sizeKw, problem.Cost.Sum(Math.Abs));
        var freeCount = problem.PowerKw.Count(powerKw => powerKw != 0);
        var schedule = new AdaptiveSchedule(new AdaptiveFleet(Math.Max(1, count), freeCount, sizeKw, meanPrice, problem.Gamma));

        var best = new Solution([], double.PositiveInfinity, double.NegativeInfinity, StopReason.Converged);
        var bound = double.MinValue;
        for (var stage = 1; ; stage++)
        {
            var sums = Step(schedule.Steering);
            var on = Rounded();
            var cost = problem.CostOf(on);
            best = cost < best.Cost || stage == 1 ? best with { On = on, Cost = cost } : best;
            bound = Math.Max(bound, problem.BoundAt(schedule.Price));
            progress?.Invoke(stage, best.Cost);

            var choice = new StageChoice(cost, problem.PowerKwOf(on) - problem.TargetKw, bound);
            if ((cancellation.IsCancellationRequested ? StopReason.Cancelled : schedule.Advance(sums, choice)) is { } reason)
            {
                return best with { StopReason = reason };
            }
        }
    }

    /// <summary>As on the mesh, the sign of its cost decides a device that has no power.</summary>
    private bool[] Rounded() => [.. activation.Select((x, i) => problem.PowerKw[i] == 0 ? problem.Cost[i] < 0 : x > 0.5)];

    private double MismatchKw() => activation.Select((x, i) => problem.PowerKw[i] * x).Sum() - problem.TargetKw;

    private PaperSums Step(Steering steering)
    {
        var weight = steering.Weight / Math.Max(1, problem.Count);
        var price = steering.Price - (weight * MismatchKw());
        for (var i = 0; i < problem.Count; i++)
        {
            var neuron = new SteeredNeuron(problem.PowerKw[i], problem.Cost[i], SeededRandom.Hash(seed, (ulong)i));
            (gradient[i], diagonal[i]) = steering.Derivatives(neuron, activation[i], logit[i], price);
        }

        var inverse = IPtInverse.Of(inversion, problem.PowerKw, weight, steering.Truncation);
        inverse.Factor(diagonal);
        inverse.Apply(gradient, move);
        for (var i = 0; i < problem.Count; i++)
        {
            logit[i] = problem.PowerKw[i] == 0 ? -Neuron.MaxLogit : Steering.Moved(logit[i], activation[i], -move[i]);
            activation[i] = Neuron.Activation(logit[i]);
        }

        return steering.WithSoftness(new PaperSums(MismatchKw(), SigmaSquared: 0, Unrest: 0), problem.PowerKw, activation);
    }
}
