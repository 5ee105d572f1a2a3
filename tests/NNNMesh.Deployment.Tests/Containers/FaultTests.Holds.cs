using NNNMesh.Protos.Agent.V1;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Deployment.Tests.Containers;

public sealed partial class FaultTests
{
    [Fact]
    public async Task The_dispatcher_is_killed_during_a_hold_and_other_agents_make_up_for_devices_that_drop_out()
    {
        var targetKw = NextTargetKw();
        var largestKw = ContainerMesh.Fleet.Max(device => device.PowerKw);
        var held = await mesh.Operator.DispatchAsync(targetKw, holdSeconds: 900);
        Assert.Equal((0, 0), (held.Record.Delivery.MissingCount, held.Record.Delivery.UnacknowledgedCount));
        await DockerAsync("kill", "dispatcher");
        await mesh["dispatcher"].StopAsync(Wait.Token);

        var dropped = mesh.RunningOn("agent-0").Take(60).ToList();
        var othersKw = mesh.PowerKw() - mesh.RunningOn("agent-0").Sum(device => device.PowerKw);
        using var channel = await mesh.ChannelToAsync("agent-0");
        await SetAvailableAsync(false);

        await Wait.UntilAsync(() => Math.Abs(mesh.PowerKw() - targetKw) < largestKw, "the agents make up for the devices");
        var takenKw = mesh.PowerKw() - mesh.RunningOn("agent-0").Sum(device => device.PowerKw) - othersKw;
        Assert.True(takenKw > dropped.Sum(device => device.PowerKw) / 2, $"The other agents took only {takenKw} kW.");

        await mesh.StartDispatcherAsync();
        await mesh.Operator.WaitForAgentsAsync(ContainerMesh.AgentCount);
        await Wait.UntilAsync(async () => await AloneAsync() is { AgentCount: ContainerMesh.AgentCount }, "the history has every agent's word");
        Assert.Contains((await AloneAsync())!.Switches, made => made is { On: true, Agent: not "agent-0" });
        Assert.Equal(targetKw, mesh.PowerKw(), largestKw);

        await SetAvailableAsync(true);
        await AssertWholeAsync();

        async Task<HeldAlone?> AloneAsync() => (await mesh.Operator.RecordAsync(held.Record.Id)).HeldAlone;

        async Task SetAvailableAsync(bool isAvailable)
        {
            var agent = new AgentService.AgentServiceClient(channel);
            foreach (var device in dropped)
            {
                await agent.UpdateDeviceAsync(new() { DeviceId = device.Id, Available = isAvailable }, cancellationToken: Wait.Token);
            }
        }
    }
}
