using System.CommandLine;
using NNNMesh.Cli.Relays;

namespace NNNMesh.Cli.Tracking;

internal static class TrackingCommands
{
    public static IEnumerable<Command> Create() => [new TrackCommand().Command, new UpdateDeviceCommand().Command];
}
