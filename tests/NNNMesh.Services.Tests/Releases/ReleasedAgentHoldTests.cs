using Grpc.Net.Client;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Services.Tests.EndToEnd;

namespace NNNMesh.Services.Tests.Releases;

public sealed class ReleasedAgentHoldTests
{
    /// <summary>The last release whose agents cannot hold a target alone.</summary>
    private const string Commit = "9cce749";

    private static readonly Device[] Fleet =
    [
        new("first", 3, 1) { Host = "east" },
        new("old", 3, 2) { Host = "old" },
        new("spare", 3, 3) { Host = "west" },
    ];

    [Fact]
    public async Task An_agent_that_cannot_hold_alone_is_named_and_stays_as_it_is_while_the_others_make_up()
    {
        await using var mixed = new MixedMesh(Commit, "old", Fleet, ["--lease", "600", "--startup-wait", "120"]);
        var mesh = mixed.Mesh;
        await mixed.StartAsync();

        var refused = await mesh.ToolAsync("dispatch", "--target", "3", "--method", "nnn-d-da", "--schedule", "adaptive");
        Assert.Contains("Agent 'old' is of a version that has no adaptive schedule", refused.Error);

        await mesh.JsonAsync("dispatch", "--target", "3", "--hold", "900");
        await MeshProbes.EventuallyAsync(async () =>
            Assert.Contains("2 of 3 agents would keep it with no dispatcher; not old", (await mesh.ToolAsync("status")).Output));

        // It restarts on another port, so it is its saved peers that it must call.
        await mesh.Dispatcher.KillAsync();
        await mesh.StartAgentAsync("east");
        using var channel = GrpcChannel.ForAddress(await mesh.Agents["east"].AddressAsync());
        await new AgentService.AgentServiceClient(channel).UpdateDeviceAsync(
            new() { DeviceId = "first", Available = false }, cancellationToken: TestContext.Current.CancellationToken);

        await mesh.WaitUntilReallyOnAsync("first", "spare");
    }
}
