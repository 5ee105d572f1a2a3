using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers;

namespace NNNMesh.Cli.Reproducing;

/// <summary>What every part of a reproduction shares: its settings, its progress bar, and the way it runs a method.</summary>
internal sealed record Study(string Folder, int Trials, bool IsQuick, ulong Seed, AnnealingOptions Annealing, ProgressLine Progress, CancellationToken Cancellation)
{
    private const int BarWidth = 24;

    public string PathOf(string file) => Path.Combine(Folder, file);

    public void Report(string part, int done, int total)
    {
        var filled = BarWidth * done / total;
        Progress.Report($"[{new string('#', filled)}{new string('-', BarWidth - filled)}] {done}/{total} {part}");
    }

    /// <summary>Runs a method just as `nnnmesh solve` does, but with no time limit, so that a slow machine gives the same scores.</summary>
    public Outcome Solve(GeneratedFleet fleet, Method method, AnnealingOptions annealing, ulong seed, bool skipPolish = false)
    {
        var options = new SolveOptions
        {
            TargetKw = fleet.TargetKw,
            Gamma = fleet.Gamma,
            Method = method,
            Annealing = annealing,
            Seed = seed,
            SkipPolish = skipPolish,
            TimeLimit = TimeSpan.FromSeconds(SolveOptions.MaxTimeLimitSeconds),
        };
        var outcome = FleetSolver.SolveChecked(fleet.Devices, options, null, Cancellation).Outcome;
        Cancellation.ThrowIfCancellationRequested();
        return outcome;
    }
}
