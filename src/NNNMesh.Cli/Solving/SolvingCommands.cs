using System.CommandLine;

namespace NNNMesh.Cli.Solving;

internal static class SolvingCommands
{
    public static IEnumerable<Command> Create()
    {
        yield return new SolveCommand().Command;
        yield return new CompareCommand().Command;
    }
}
