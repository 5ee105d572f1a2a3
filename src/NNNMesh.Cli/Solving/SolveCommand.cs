using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers;

namespace NNNMesh.Cli.Solving;

internal sealed class SolveCommand
{
    private readonly Option<Method> method = CommonOptions.Method(Method.Exact);
    private readonly ResultOutput output;
    private readonly SolveFlags flags;

    public SolveCommand()
    {
        Command.Options.Add(method);
        output = new ResultOutput(Command);
        flags = new SolveFlags(Command, (int)SolveOptions.DefaultTimeLimitSeconds);
        Command.WithExample(
            "nnnmesh solve fleet.csv --target 110",
            "nnnmesh solve fleet.csv --target 110 --circuits circuits.csv",
            "nnnmesh solve fleet.csv --target 1.5MW --method nnn-c-da --stages 15 --seed 7 --json");
        Command.SetAction((parse, cancellation) =>
        {
            Run(parse, cancellation);
            return Task.CompletedTask;
        });
    }

    public Command Command { get; } = new("solve", "Decides centrally which devices are on, and proves how close to optimal that is. Switches nothing.");

    private void Run(ParseResult parse, CancellationToken cancellation)
    {
        var options = flags.ReadOptions(parse, parse.GetValue(method));
        var printer = output.Prepare(parse);
        var fleet = flags.ReadFleet(parse);
        var result = flags.Solve(parse, fleet.Devices, options with { Circuits = fleet.Circuits.Circuits }, cancellation);
        if (result.Outcome.StopReason is StopReason.TimeLimit or StopReason.MemoryLimit)
        {
            Terminal.Warn($"The search ended at its --{ResultReport.NameOf(result.Outcome.StopReason)}, so this is the best answer so far.");
        }

        printer.Print(new ResultReport(result.Outcome, result.On)
        {
            Fleet = fleet.Devices,
            Circuits = result.Circuits,
            GammaWasChosen = options.Gamma is null,
        });
    }
}
