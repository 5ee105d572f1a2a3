using System.CommandLine;

namespace NNNMesh.Cli.Operating;

internal static class OperatingCommands
{
    public static IEnumerable<Command> Create() =>
    [
        new DispatchCommand().Command,
        new UpCommand().Command,
        new StatusCommand().Command,
        new WatchCommand().Command,
        new HistoryCommand().Command,
        new MoveHistoryCommand().Command,
        new DeviceCommand().Command,
        new NeedCommand().Command,
        new CircuitsCommand().Command,
        new UpdateDeviceCommand().Command,
        new CancelCommand().Command,
        new ReleaseCommand().Command,
        new ForgetCommand().Command,
    ];
}
