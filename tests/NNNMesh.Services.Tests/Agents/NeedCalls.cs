using NNNMesh.Core.Needs;
using NNNMesh.Protos.Dispatch.V1;
using Need = NNNMesh.Core.Needs.Need;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>What the agents' tests of needs have in common.</summary>
internal static class NeedCalls
{
    public const long HourMs = 3_600_000;

    /// <summary>Midnight UTC at the start of 2030.</summary>
    public const long StartMs = 1_893_456_000_000;

    public static NeedTable Table(params Need[] needs) => NeedTable.Of(needs, [], UtcZone.Instance);

    public static NeedTable Table(params Store[] stores) => NeedTable.Of([], stores, UtcZone.Instance);

    /// <summary>As the device's agent sees it now.</summary>
    public static async Task<NeedStatus> NeedOfAsync(this DispatchService.DispatchServiceClient client, string id)
    {
        var page = await client.ListNeedsAsync(new() { Id = id }, cancellationToken: TestContext.Current.CancellationToken);
        return Assert.Single(page.Needs);
    }
}
