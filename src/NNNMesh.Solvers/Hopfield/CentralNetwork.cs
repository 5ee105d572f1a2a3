using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>Where a step of a central network ended. The state is only good until the next step.</summary>
internal readonly record struct NetworkStep(int Number, int Level, Energy Energy, NetworkState State);

/// <summary>hnn, nnn-c and nnn-c-da: come to rest at each level of the cooling plan, then round.</summary>
internal static class CentralNetwork
{
    public const int MaxSteps = 50_000;

    private const double LevelTolerance = 1e-3;
    private const double FinalTolerance = 1e-6;

    public static int MaxDevices(Method method) => method == Method.Hnn ? 5000 : 2000;

    public static Solution Solve(Problem problem, Method method, AnnealingOptions options, ulong seed, Action<int, double>? progress, CancellationToken cancellation) =>
        Trace(problem, method, options, seed, progress is null ? null : step => progress(step.Number, problem.CostOf(step.State.Rounded())), cancellation);

    /// <summary>Solves, and shows <paramref name="observe"/> the start and every step.</summary>
    public static Solution Trace(Problem problem, Method method, AnnealingOptions options, ulong seed, Action<NetworkStep>? observe, CancellationToken cancellation)
    {
        var plan = new CoolingPlan(method, options, seed);
        var energy = new Energy(problem, Curvatures(problem, options, plan), plan.Theta(0));
        var inverse = method == Method.Hnn ? null : IPtInverse.Of(options.PtInverse, problem.PowerKw, problem.Gamma, options.Truncation);
        var flow = new CentralFlow(RandomStart(problem.Count, options.StartRadius, seed), inverse);
        observe?.Invoke(new NetworkStep(0, 0, energy, flow.State));
        var steps = 0;
        for (var level = 0; level < plan.Levels; level++)
        {
            energy = energy with { Theta = plan.Theta(level) };
            var (tolerance, lastStep) = (level == plan.Levels - 1 ? FinalTolerance : LevelTolerance, plan.BudgetThrough(level, MaxSteps));
            while (steps < lastStep && !cancellation.IsCancellationRequested && flow.Step(energy, tolerance))
            {
                steps++;
                observe?.Invoke(new NetworkStep(steps, level, energy, flow.State));
            }
        }

        var on = flow.State.Rounded();
        var stopReason = cancellation.IsCancellationRequested ? StopReason.Cancelled : steps == MaxSteps ? StopReason.IterationLimit : StopReason.Converged;
        return new Solution(on, problem.CostOf(on), double.NegativeInfinity, stopReason);
    }

    private static double[] Curvatures(Problem problem, AnnealingOptions options, CoolingPlan plan)
    {
        if (options.Curvatures.Count <= 1)
        {
            return Array.ConvertAll(problem.PowerKw, CurvatureLaw.For(options, problem.Gamma, problem.PowerKw.Sum(p => p * p), plan.LastTheta).At);
        }

        return options.Curvatures.Count == problem.Count
            ? [.. options.Curvatures]
            : throw new InputException($"There are {options.Curvatures.Count} curvatures for {problem.Count} devices. Give one for all, or one for each.", "annealing.curvatures");
    }

    /// <summary>Uniform in the ball around the centre of the cube.</summary>
    private static NetworkState RandomStart(int count, double radius, ulong seed)
    {
        var random = new SeededRandom(seed);
        var direction = Enumerable.Range(0, count).Select(_ => random.Normal(0, 1)).ToArray();
        var scale = radius * Math.Pow(random.NextDouble(), 1.0 / count) / Math.Sqrt(direction.Sum(value => value * value));
        return NetworkState.At(Array.ConvertAll(direction, value => 0.5 + (scale * value)));
    }
}
