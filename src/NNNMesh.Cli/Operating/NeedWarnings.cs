using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>Names the needs that are at risk after a dispatch.</summary>
internal static class NeedWarnings
{
    private const int MostNamed = 10;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>Never fails, and ignores Ctrl-C: the devices have switched, so the result must still be printed.</summary>
    public static async Task LookAsync(DispatchService.DispatchServiceClient client)
    {
        try
        {
            var request = new ListNeedsRequest { Filter = NeedFilter.AtRisk, PageSize = MostNamed };
            Warn(await client.ListNeedsAsync(request, deadline: DateTime.UtcNow + Patience));
        }
        catch (RpcException)
        {
            Terminal.Warn("The dispatcher did not say whether any need is at risk. To ask again: nnnmesh need --at-risk");
        }
    }

    private static void Warn(ListNeedsResponse page)
    {
        // The agent's answer is newer than the flags by which the page was chosen.
        foreach (var status in page.Needs.Where(status => status.AtRisk))
        {
            Terminal.Warn(NeedWords.Risk(status));
        }

        if (page.TotalSize > page.Needs.Count)
        {
            Terminal.Warn($"In all, {page.TotalSize:N0} needs are at risk. On a running mesh, see: nnnmesh need --at-risk");
        }
    }
}
