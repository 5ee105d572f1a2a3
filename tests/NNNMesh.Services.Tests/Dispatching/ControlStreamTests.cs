using Grpc.Core;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Protos.Mapping;
using NNNMesh.Testing;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class ControlStreamTests
{
    [Fact]
    public async Task An_agent_that_claims_anothers_device_is_told_so_and_changes_nothing()
    {
        await using var test = await TestMesh.StartAsync();

        var orders = await JoinAsync(test, HelloOf("newcomer", "d4"));

        Assert.Contains("belongs to agent 'agent-1'", Assert.IsType<Refusal>(Assert.Single(orders)).Reason);
        Assert.Equal(["d4"], (await test.Client.RunAsync(4)).On);
    }

    [Fact]
    public async Task A_stream_begins_with_a_hello_and_keeps_its_name()
    {
        await using var test = await TestMesh.StartAsync();

        await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => JoinAsync(test, new Complaint(1, "agent-0", Misconduct.Flood)));
        await TestMesh.RefusedAsync(StatusCode.PermissionDenied, () => JoinAsync(test, HelloOf("newcomer", "own"), HelloOf("agent-0", "d1")));

        await test.Mesh.WaitForAgentsAsync(3);
        Assert.Equal(["d1", "d2"], (await test.Client.RunAsync(3)).On);
    }

    private static Hello HelloOf(string name, string deviceId) => new(
        name, $"http://127.0.0.1:{ServiceProcess.FreePort()}", 1, [new DeviceEntry(deviceId, 1, Fallback.Hold)], new DeviceStatus([DeviceFlags.None], [], [], false), "");

    private static async Task<List<Order>> JoinAsync(TestMesh test, params Report[] reports)
    {
        using var call = new Wire.ControlService.ControlServiceClient(test.Mesh.Channel).Join();
        foreach (var report in reports)
        {
            await call.RequestStream.WriteReportAsync(report);
        }

        return await call.ResponseStream.ReadOrdersAsync().Select(traced => traced.Order).ToListAsync();
    }
}
