using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

internal sealed class ReleaseCommand() : ServerCommand("release", "Hands every device back to its fallback, at staggered times.", "nnnmesh release --server 127.0.0.1:7400")
{
    protected override async Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var released = await client.ReleaseFleetAsync(new ReleaseFleetRequest(), Soon(cancellation));
        if (released.MissingAgentCount > 0)
        {
            Terminal.Warn($"{Words.Count(released.MissingAgentCount, "agent")} could not be told. Their devices fall back when they return, or when their lease ends.");
        }

        if (released.HistoryFault.Length > 0)
        {
            Terminal.Warn(
                $"The release is not stored yet, so a restart of the dispatcher would forget it. {released.HistoryFault}");
        }

        Print(
            parse,
            [
                ("agentCount", released.AgentCount),
                ("missingAgentCount", released.MissingAgentCount),
                ("staggerSeconds", released.StaggerSeconds),
                ("historyFault", released.HistoryFault),
            ],
            $"Told {Words.Count(released.AgentCount, "agent")} to fall back over the next {released.StaggerSeconds:g4} s. The next dispatch takes the fleet back.");
    }
}
