using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Text;
using NNNMesh.Solvers;

namespace NNNMesh.Cli.Solving;

/// <summary>What solve and compare share: the goal, the limits, the fleet, and where the methods run.</summary>
internal sealed class SolveFlags
{
    private readonly Option<double> target = CommonOptions.Target();
    private readonly Option<double?> gamma = CommonOptions.Gamma();
    private readonly Option<ulong> seed = CommonOptions.Seed();
    private readonly Option<double?> timeLimit;
    private readonly Option<int?> memoryLimit = CommonOptions.Count("--memory-limit", "The megabytes that the search of exact may use. Default: 256.", 1, 1 << 20);
    private readonly Option<bool> noPolish = new("--no-polish") { Description = "End nnn-d-fast with the dynamics' own answer." };
    private readonly double defaultSeconds;
    private readonly ServerOptions server;
    private readonly AnnealingFlags annealing;
    private readonly FleetInput fleet;

    public SolveFlags(Command command, int defaultSeconds)
    {
        this.defaultSeconds = defaultSeconds;
        timeLimit = CommonOptions.Number(
            "--time-limit", $"Stop a method after this many seconds, with its best answer so far. Default: {defaultSeconds}.", 1e-6, SolveOptions.MaxTimeLimitSeconds);
        command.Options.Insert(0, target);
        command.Options.Insert(1, gamma);
        foreach (var option in new Option[] { seed, timeLimit, memoryLimit, noPolish })
        {
            command.Options.Add(option);
        }

        server = new ServerOptions(command, "Solve on this solver service, or on the solver behind this dispatcher. Default: in this process.");
        annealing = new AnnealingFlags(command);
        fleet = FleetInput.AsArgument(command, takesCircuits: true);
    }

    /// <param name="method">The one method that will run, if there is only one.</param>
    public SolveOptions ReadOptions(ParseResult parse, Method? method) => new()
    {
        TargetKw = parse.GetValue(target),
        Gamma = parse.GetValue(gamma),
        Method = method ?? Method.Exact,
        Seed = parse.GetValue(seed),
        TimeLimit = SolveOptions.CheckedTimeLimit(parse.GetValue(timeLimit) ?? defaultSeconds),
        MemoryLimitBytes = (long?)parse.GetValue(memoryLimit) << 20 ?? ExactLimits.DefaultMemoryBytes,
        Annealing = annealing.Read(parse, method),
        SkipPolish = parse.GetValue(noPolish),
    };

    public FleetFile ReadFleet(ParseResult parse)
    {
        var warmUp = server.IsGiven(parse) ? null : WarmUp.Start();
        var file = fleet.Read(parse);
        warmUp?.Join();
        return file;
    }

    /// <summary>Solves here or on the server, and shows the progress.</summary>
    public SolveResult Solve(ParseResult parse, IReadOnlyList<Device> devices, SolveOptions options, CancellationToken cancellation)
    {
        using var line = new ProgressLine();
        return server.IsGiven(parse)
            ? RemoteSolver.Solve(server, parse, devices, options, Show, cancellation)
            : FleetSolver.SolveChecked(devices, options, Show, cancellation);

        void Show(SolveProgress progress) => line.Report($"{options.Method.Name()}: {progress.Elapsed.TotalSeconds:0.0} s, {progress.Steps} steps"
            + (progress.Cost is { } cost ? $", cost {PowerText.Figure(cost)}" : "")
            + (progress.LowerBound is { } bound ? $", bound {PowerText.Figure(bound)}" : ""));
    }
}
