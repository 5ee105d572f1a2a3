using System.CommandLine;

namespace NNNMesh.Cli.Reproducing;

internal static class ReproducingCommands
{
    public static IEnumerable<Command> Create() => [];
}
