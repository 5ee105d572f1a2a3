using Grpc.Core;
using NNNMesh.Agent;
using NNNMesh.Agent.Fleet;
using NNNMesh.Files.Fleets;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

public sealed class DeviceUpdateTests : IDisposable
{
    private const string Header = "id,power_kw,cost\n";

    private readonly ScratchFolder folder = new();

    public DeviceUpdateTests() => folder.Write("fleet.csv", Header + "cheap,2,1\ndear,2,5\n");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_call_changes_cost_power_and_availability_for_the_next_dispatch()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig));
        Assert.Equal(["cheap"], await rig.DispatchAsync(2));

        var updated = await UpdateAsync(rig, new() { DeviceId = "cheap", Cost = 9 });
        Assert.Equal((9, 2, true, true), (updated.Device.Cost, updated.Device.PowerKw, updated.Device.On, updated.Available));
        Assert.Equal(["dear"], await rig.DispatchAsync(2));

        await UpdateAsync(rig, new() { DeviceId = "cheap", PowerKw = 7 });
        await rig.UntilAsync("cheap", device => device.PowerKw == 7, "has its new power");
        Assert.Equal(["cheap"], await rig.DispatchAsync(7));
        Assert.Empty(await rig.DispatchAsync(0));

        await UpdateAsync(rig, new() { DeviceId = "cheap", Available = false });
        Assert.Equal(["dear"], await rig.DispatchAsync(7));
    }

    [Fact]
    public async Task A_change_outlasts_restarts_and_other_edits_until_its_own_figure_is_edited()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig));
        var set = (await ToolRun.Of("update-device", "cheap", "--server", rig.AddressOf("a").ToString(), "--power", "3000W", "--cost", "9", "--available", "no", "--json")).Json;
        Assert.Equal(3, set.GetProperty("powerKw").GetDouble());

        await rig.LeaveAsync("a");
        folder.Write("fleet.csv", Header + "cheap,4,1\ndear,2,6\n");
        await rig.JoinAsync(Options(rig));

        var now = await UpdateAsync(rig, new() { DeviceId = "cheap" });
        Assert.Equal((4, 9, false), (now.Device.PowerKw, now.Device.Cost, now.Available));
    }

    [Theory]
    [InlineData("cheap", double.NaN, StatusCode.InvalidArgument, "power_kw")]
    [InlineData("nobody", 1, StatusCode.NotFound, "nobody")]
    public async Task A_bad_call_changes_nothing(string id, double powerKw, StatusCode code, string named)
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig));

        var error = await Assert.ThrowsAsync<RpcException>(() => UpdateAsync(rig, new() { DeviceId = id, PowerKw = powerKw, Cost = 99 }));

        Assert.Equal(code, error.StatusCode);
        Assert.Contains(named, error.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(["cheap"], await rig.DispatchAsync(2));
    }

    [Fact]
    public async Task An_edit_of_the_file_applies_and_a_bad_one_is_reported_and_ignored()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig));

        folder.Write("fleet.csv", Header + "cheap,2,1\ndear,2,lots\n");
        await rig.UntilLoggedAsync("The edited fleet file is refused");
        await rig.UntilLoggedAsync("'lots'");
        Assert.Equal(["cheap", "dear"], await rig.DispatchAsync(4));

        folder.Write("fleet.csv", Header + "cheap,2,8\ndear,2,5\nnew,10,1\n");
        await AgentRig.UntilAsync(async () => (await rig.StatusAsync()).Devices.Count == 3, "the new device is known");
        Assert.Equal(2, (await rig.StatusAsync()).Devices.OnCount);
        Assert.Equal(["dear", "new"], await rig.DispatchAsync(12));
    }

    private static async Task<UpdateDeviceResponse> UpdateAsync(AgentRig rig, UpdateDeviceRequest request)
    {
        using var channel = rig.ChannelTo("a");
        return await new AgentService.AgentServiceClient(channel).UpdateDeviceAsync(request, cancellationToken: TestContext.Current.CancellationToken);
    }

    private AgentOptions Options(AgentRig rig)
    {
        var source = new FleetSource(folder.PathOf("fleet.csv"), circuitsPath: null, FleetReadOptions.None, fleet => fleet);
        return rig.Options("a", [.. source.Read().Devices]) with { Fleet = source, DataFolder = folder.PathOf("data") };
    }
}
