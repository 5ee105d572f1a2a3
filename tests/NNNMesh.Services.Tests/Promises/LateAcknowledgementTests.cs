using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Promises;

public sealed class LateAcknowledgementTests
{
    [Fact]
    public async Task An_acknowledgement_that_comes_after_the_result_brings_the_history_up_to_date()
    {
        await using var mesh = TwoLoads.Create(ProcessMesh.Patient);
        await using var delay = await AcknowledgementDelay.StartAsync(mesh.Address);
        await mesh.StartWarmAsync(via: delay.Address);
        var epoch = (await mesh.WaitForAgentsAsync(2)).Epoch;

        var result = await mesh.JsonAsync("dispatch", "--target", "50", "--deadline", "6");
        Assert.Equal((50, 0), (result.Number("commandedPowerKw"), result.Number("acknowledgedPowerKw")));
        Assert.Equal(["cheap"], result.Texts("unacknowledged"));
        Assert.Equal(["cheap"], await mesh.ReallyOnAsync());

        delay.LetGo();

        var id = result.Text("id");
        await MeshProbes.EventuallyAsync(async () => Assert.Equal(50, (await mesh.JsonAsync("history", id)).Number("acknowledgedPowerKw")));
        var status = await mesh.JsonAsync("status");
        Assert.Equal(50, status.Field("lastDispatch").Number("acknowledgedPowerKw"));

        // An agent that registered again would have settled its share that way.
        Assert.Equal(epoch, status.Number("epoch"));

        // The dry run is stored after the acknowledgement. With the agent gone, only the disk can tell the next dispatcher.
        await mesh.DryRunAsync();
        await mesh.Agents["a"].KillAsync();
        await mesh.StartDispatcherAsync();
        await mesh.WaitForAsync(restarted => restarted.LiveAgentCount == 1);
        var stored = await mesh.Client.ReadAsync(id);
        Assert.Equal((50, 0), (stored.Record.Delivery.AcknowledgedPowerKw, stored.Record.Delivery.UnacknowledgedCount));
        Assert.Equal([ShareState.Acknowledged, ShareState.Acknowledged], stored.Shares.Select(share => share.State));
    }
}
