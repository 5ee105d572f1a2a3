using System.Diagnostics;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers;

/// <summary>Decides which of a fleet's devices are on, in this process, with any method. It switches nothing.</summary>
public static class FleetSolver
{
    /// <summary>The most devices that a method takes. Devices whose mode is on or off do not count.</summary>
    public static int MaxDevices(Method method) => MethodLimits.MaxDevices(method);

    /// <summary>Runs a method on the calling thread. Each device's mode, state and switching cost are honoured.</summary>
    /// <param name="devices">The fleet, with unique ids.</param>
    /// <param name="options">The target, the method and its limits.</param>
    /// <param name="progress">Told at most ten times a second how far the method has come.</param>
    /// <param name="cancellationToken">Ends the method early. Nothing is thrown: the result holds the best answer so far.</param>
    /// <returns>An answer, with a lower bound that is valid whatever the method and however it stopped.</returns>
    /// <exception cref="InputException">
    /// A device, a circuit or an option is wrong, or the fleet is too large for the method.
    /// </exception>
    public static SolveResult Solve(
        IReadOnlyList<Device> devices, SolveOptions options, IProgress<SolveProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(devices);
        ArgumentNullException.ThrowIfNull(options);
        var check = new FleetCheck();
        foreach (var device in devices)
        {
            check.Add(device);
        }

        return SolveChecked(devices, options, progress is null ? null : progress.Report, cancellationToken);
    }

    /// <summary>The same for devices that a file reader or a <see cref="FleetCheck"/> has passed.</summary>
    internal static SolveResult SolveChecked(IReadOnlyList<Device> devices, SolveOptions options, Action<SolveProgress>? progress, CancellationToken cancellation)
    {
        options.Check();
        var tree = options.Circuits.Count == 0 ? null : CircuitTree.Of(options.Circuits);
        var fleet = new FleetProblem(devices, options.TargetKw, options.Gamma);
        var problem = fleet.Free;
        MethodLimits.Check(options.Method, options.Annealing, problem.Count);

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(options.TimeLimit);
        var startedAt = Stopwatch.GetTimestamp();
        var circuits = tree is null ? null : new FleetCircuits(devices, fleet, tree);
        var solution = new MethodRun(devices, fleet, circuits, options, progress, limit.Token).Solve();
        var priceBound = options.Method == Method.Exact && double.IsFinite(solution.LowerBound)
            ? double.NegativeInfinity
            : new CentredProblem(problem).ProvenBound();
        var bound = problem.Reconcile(solution.On, solution.Cost, Math.Max(solution.LowerBound, priceBound));
        var seconds = Stopwatch.GetElapsedTime(startedAt).TotalSeconds;

        var stopReason = solution.StopReason switch
        {
            _ when Certificate.ProvesOptimal(solution.Cost, bound) => StopReason.Optimal,
            StopReason.Optimal => StopReason.Converged,
            StopReason.Cancelled when !cancellation.IsCancellationRequested => StopReason.TimeLimit,
            var reason => reason,
        };
        var powerKw = fleet.FixedPowerKw + problem.PowerKwOf(solution.On);
        var outcome = new Outcome(options.Method, options.TargetKw, problem.Gamma, solution.Cost, bound, powerKw, stopReason, seconds);
        var idsOn = IdsOf(devices, fleet.Expand(solution.On));
        return new SolveResult(outcome, idsOn) { Circuits = circuits?.Uses(solution.On) ?? [] };
    }

    private static List<string> IdsOf(IReadOnlyList<Device> devices, bool[] on)
    {
        var ids = new List<string>();
        for (var i = 0; i < on.Length; i++)
        {
            if (on[i])
            {
                ids.Add(devices[i].Id);
            }
        }

        return ids;
    }
}
