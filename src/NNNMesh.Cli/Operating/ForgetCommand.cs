using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

internal sealed class ForgetCommand : ServerCommand
{
    private readonly Argument<string> agent = new("AGENT") { Description = "The agent's name, as status lists it." };

    public ForgetCommand()
        : base("forget", "Removes an agent that is gone for good, so that its devices no longer count as missing.", "nnnmesh forget agent-3") => Command.Arguments.Add(agent);

    protected override async Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var name = parse.GetRequiredValue(agent);
        var deviceCount = (await client.ForgetAgentAsync(new ForgetAgentRequest { Name = name }, Soon(cancellation))).DeviceCount;
        Print(parse, [("agent", name), ("devices", deviceCount)], $"Removed agent {Terminal.Safe(name)} and its {Words.Count(deviceCount, "device")}.");
    }
}
