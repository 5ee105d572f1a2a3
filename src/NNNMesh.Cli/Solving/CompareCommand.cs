using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Solvers;

namespace NNNMesh.Cli.Solving;

internal sealed class CompareCommand
{
    private const int DefaultSecondsPerMethod = 20;

    private readonly Option<string[]> methods =
        new("--method") { HelpName = "M,...", Description = "The methods to run. Default: all that take this fleet." };
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputFile file;
    private readonly SolveFlags flags;

    public CompareCommand()
    {
        Command.Options.Add(methods);
        Command.Options.Add(json);
        file = new OutputFile(Command, "Also write the comparison: the table for a .csv name, else the JSON object.");
        flags = new SolveFlags(Command, DefaultSecondsPerMethod);
        Command.WithExample("nnnmesh compare fleet.csv --target 110", "nnnmesh compare fleet.csv --target 110 --method exact,greedy,nnn-c-da --out methods.csv");
        Command.SetAction((parse, cancellation) =>
        {
            Run(parse, cancellation);
            return Task.CompletedTask;
        });
    }

    public Command Command { get; } = new("compare", "Runs every method on one fleet, and shows them side by side. Switches nothing.");

    private static string? ReasonToSkip(Method method, int freeCount, SolveOptions options)
    {
        if (options.Circuits.Count > 0 && method.CircuitFault(polishes: !options.SkipPolish, onMesh: false) is not null)
        {
            return method.TakesCircuits() ? "it cannot keep to circuits without its polish" : "it cannot keep to circuits";
        }

        var mostDevices = MethodLimits.MaxDevices(method, options.Annealing);
        return freeCount > mostDevices ? $"it takes at most {mostDevices} devices" : null;
    }

    private void Run(ParseResult parse, CancellationToken cancellation)
    {
        Method[] named = [.. (parse.GetValue(methods) ?? []).SelectMany(list => list.Split(',')).Select(MethodNames.Parse).Distinct()];
        var options = flags.ReadOptions(parse, null);
        var path = file.CheckTable(parse);
        var fleet = flags.ReadFleet(parse);
        options = options with { Circuits = fleet.Circuits.Circuits };
        var freeCount = fleet.Devices.Count(device => device.Mode == DeviceMode.Auto);
        foreach (var method in named)
        {
            (options with { Method = method }).Check();
            MethodLimits.Check(method, options.Annealing, freeCount);
        }

        var results = new List<ResultReport>();
        var skipped = new List<SkippedMethod>();
        foreach (var method in named.Length > 0 ? named : Enum.GetValues<Method>())
        {
            if (ReasonToSkip(method, freeCount, options) is { } reason)
            {
                skipped.Add(new SkippedMethod(method, reason));
                continue;
            }

            var result = flags.Solve(parse, fleet.Devices, options with { Method = method }, cancellation);
            cancellation.ThrowIfCancellationRequested();
            results.Add(new ResultReport(result.Outcome, result.On) { Fleet = fleet.Devices, Circuits = result.Circuits });
        }

        ResultSummary.WarnAboutTarget(results[0]);
        CircuitReport.WarnOfExceeded(results[0].Circuits);
        var comparison = new Comparison(results, skipped, options.Gamma is null);
        comparison.Print(parse.GetValue(json));
        if (path is not null)
        {
            comparison.Save(path);
        }
    }
}
