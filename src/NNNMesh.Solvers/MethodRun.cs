using System.Diagnostics;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Baselines;
using NNNMesh.Solvers.Hopfield;
using NNNMesh.Solvers.Semidefinite;

namespace NNNMesh.Solvers;

/// <summary>Hands a fleet's free devices to the chosen method, and passes on its progress at a pace that people can read.</summary>
internal sealed class MethodRun(IReadOnlyList<Device> devices, Problem problem, SolveOptions options, Action<SolveProgress>? progress, CancellationToken cancellation)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(100);

    private readonly long startedAt = Stopwatch.GetTimestamp();
    private TimeSpan reportDue = ReportInterval;

    private Action<int, double>? OnStep => progress is null ? null : (step, cost) => Report(step, cost, null);

    public Solution Solve() => options.Method switch
    {
        Method.Exact => SolveExactly(),
        Method.BruteForce => BruteForce.Solve(problem, OnStep, cancellation),
        Method.Greedy => Greedy.Solve(problem, OnStep, cancellation),
        Method.Sdp => SdpMethod.Solve(problem, OnStep, cancellation),
        Method.Hnn or Method.NnnC or Method.NnnCDa => CentralNetwork.Solve(problem, options.Method, FreeAnnealing(), options.Seed, OnStep, cancellation),
        _ => throw new InputException($"The method {options.Method.Name()} runs on a mesh.", "method"),
    };

    private Solution SolveExactly()
    {
        // A container's limit may be lower than the one asked for.
        var limits = new ExactLimits { MaxMemoryBytes = Math.Min(options.MemoryLimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2) };
        return ExactSearch.Solve(problem, limits, progress is null ? null : step => Report(step.Work, step.Cost, step.LowerBound), cancellation);
    }

    /// <summary>Curvatures are given for the whole fleet, and the method sees only the free devices.</summary>
    private AnnealingOptions FreeAnnealing()
    {
        var annealing = options.Annealing;
        return annealing.Curvatures.Count <= 1 ? annealing
            : annealing.Curvatures.Count == devices.Count ? annealing with { Curvatures = [.. annealing.Curvatures.Where((_, i) => devices[i].Mode == DeviceMode.Auto)] }
            : throw new InputException($"Give one curvature for all devices or one for each of the {devices.Count}, not {annealing.Curvatures.Count}.", "annealing.curvatures");
    }

    private void Report(long steps, double? cost, double? lowerBound)
    {
        var elapsed = Stopwatch.GetElapsedTime(startedAt);
        if (elapsed >= reportDue)
        {
            reportDue = elapsed + ReportInterval;
            progress?.Invoke(new SolveProgress(elapsed, steps, cost, lowerBound));
        }
    }
}
