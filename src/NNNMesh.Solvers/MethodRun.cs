using System.Diagnostics;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Baselines;
using NNNMesh.Solvers.Distributed;
using NNNMesh.Solvers.Hopfield;
using NNNMesh.Solvers.Semidefinite;

namespace NNNMesh.Solvers;

/// <summary>Hands a fleet's free devices to the chosen method, and passes on its progress at a pace that people can read.</summary>
internal sealed class MethodRun(
    IReadOnlyList<Device> devices,
    FleetProblem fleet,
    FleetCircuits? circuits,
    SolveOptions options,
    Action<SolveProgress>? progress,
    CancellationToken cancellation)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(100);

    private readonly Problem problem = fleet.Free;
    private readonly long startedAt = Stopwatch.GetTimestamp();
    private TimeSpan reportDue = ReportInterval;

    private Action<int, double>? OnStep => progress is null ? null : (step, cost) => Report(step, cost, null);

    public Solution Solve() => options.Method switch
    {
        Method.Exact => SolveExactly(),
        Method.BruteForce when circuits is not null => LimitedBruteForce.Solve(problem, circuits, OnStep, cancellation),
        Method.BruteForce => BruteForce.Solve(problem, OnStep, cancellation),
        Method.Greedy => Greedy.Solve(problem, OnStep, cancellation),
        Method.Sdp => SdpMethod.Solve(problem, OnStep, cancellation),
        Method.NnnCDa when options.Annealing.Schedule == AnnealingSchedule.Adaptive =>
            new AdaptiveNetwork(problem, options.Annealing.PtInverse, options.Seed).Solve(OnStep, cancellation),
        Method.Hnn or Method.NnnC or Method.NnnCDa => CentralNetwork.Solve(problem, options.Method, FreeAnnealing(), options.Seed, OnStep, cancellation),
        _ => SolveOnMesh(),
    };

    private static Device WithoutMinimumTimes(Device device) =>
        device is { MinOnSeconds: 0, MinOffSeconds: 0 } ? device : device with { MinOnSeconds = 0, MinOffSeconds = 0 };

    private Solution SolveOnMesh()
    {
        // A solve has no history for a least time in a state to count from.
        var mesh = new LocalMesh([.. devices.Select(WithoutMinimumTimes)], circuits?.Circuits);
        var request = new DispatchRequest(options.TargetKw)
        {
            Method = options.Method,
            Gamma = problem.Gamma,
            Seed = options.Seed,
            Annealing = options.Annealing,
            Polish = !options.SkipPolish,
            DryRun = true,
        };
        var result = mesh.Dispatch(request, stage => Report(stage.Rounds, FiniteOrNull(stage.Cost), FiniteOrNull(stage.LowerBound)), cancellation);
        bool[] on = [.. mesh.StatesOf(result).Where((_, i) => devices[i].Mode == DeviceMode.Auto)];
        var (outcome, cost) = (result.Outcome, problem.CostOf(on));
        var stopReason = outcome.StopReason == StopReason.TimeLimit ? StopReason.Cancelled : outcome.StopReason;
        return new Solution(on, cost, BoundFromMesh(outcome, on, cost), stopReason);

        static double? FiniteOrNull(double value) => double.IsFinite(value) ? value : null;
    }

    /// <summary>The mesh adds the powers in another order, so its cost can differ by rounding. A closed proof stays closed.</summary>
    private double BoundFromMesh(Outcome outcome, bool[] on, double cost)
    {
        var rounding = Rounding.Negligible + problem.RoundingOf(on, otherKw: 2 * fleet.FixedSizeKw);
        var isClosed = outcome.LowerBound == outcome.Cost && Certificate.Agree(cost, outcome.Cost, rounding);
        return isClosed ? cost : Certificate.Reconcile(cost, outcome.LowerBound, rounding);
    }

    private Solution SolveExactly()
    {
        // A container's limit may be lower than the one asked for.
        var limits = new ExactLimits { MaxMemoryBytes = Math.Min(options.MemoryLimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2) };
        Action<ExactProgress>? report = progress is null ? null : step => Report(step.Work, step.Cost, step.LowerBound);

        // The plain search knows more ways to a proof, so it takes a fleet whose circuits cannot bind.
        return circuits is { Tree.Count: > 1 }
            ? circuits.Solve(limits, report, cancellation)
            : ExactSearch.Solve(problem, limits, report, cancellation);
    }

    /// <summary>Curvatures are given for the whole fleet, and the method sees only the free devices.</summary>
    private AnnealingOptions FreeAnnealing()
    {
        var annealing = options.Annealing;
        if (annealing.Curvatures.Count <= 1)
        {
            return annealing;
        }

        // The rule needs a value even when no device is free.
        return annealing.Curvatures.Count == devices.Count
            ? annealing with { Curvatures = [.. annealing.Curvatures.Where((_, i) => devices[i].Mode == DeviceMode.Auto).DefaultIfEmpty(annealing.Curvatures[0])] }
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
