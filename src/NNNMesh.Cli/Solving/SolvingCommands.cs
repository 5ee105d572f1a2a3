using System.CommandLine;

namespace NNNMesh.Cli.Solving;

internal static class SolvingCommands
{
    public static IEnumerable<Command> Create() => [];
}
