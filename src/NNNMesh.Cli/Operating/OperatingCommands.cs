using System.CommandLine;

namespace NNNMesh.Cli.Operating;

internal static class OperatingCommands
{
    public static IEnumerable<Command> Create() => [];
}
