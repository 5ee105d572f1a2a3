using System.CommandLine;

namespace NNNMesh.Cli.FleetFiles;

internal static class FleetFileCommands
{
    public static IEnumerable<Command> Create() => [new CheckCommand(), new GenerateCommand(), new ImportCommand()];
}
