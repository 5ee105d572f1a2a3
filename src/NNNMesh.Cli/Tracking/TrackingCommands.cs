using System.CommandLine;

namespace NNNMesh.Cli.Tracking;

internal static class TrackingCommands
{
    public static IEnumerable<Command> Create() => [new TrackCommand().Command];
}
