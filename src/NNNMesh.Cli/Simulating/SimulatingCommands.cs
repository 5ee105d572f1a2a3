using System.CommandLine;

namespace NNNMesh.Cli.Simulating;

internal static class SimulatingCommands
{
    public static IEnumerable<Command> Create() => [new SimulateCommand()];
}
