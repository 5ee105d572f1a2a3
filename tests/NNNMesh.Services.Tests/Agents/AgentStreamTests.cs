using Grpc.Core;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Services.Tests.Agents;

public sealed class AgentStreamTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("a-stranger", "b", StatusCode.PermissionDenied)]
    [InlineData("c", "b", StatusCode.PermissionDenied)]
    [InlineData("a", "someone-else", StatusCode.FailedPrecondition)]
    public async Task A_link_that_the_dispatcher_did_not_assign_is_refused(string from, string to, StatusCode refusal)
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(rig.Options("b", new Device("one", 1, 1)), rig.Options("c", new Device("two", 2, 1)));
        using var channel = rig.ChannelTo("b");
        using var call = new LinkService.LinkServiceClient(channel).Link(cancellationToken: Cancellation);

        await call.RequestStream.WriteAsync(new() { Greeting = new() { From = from, To = to } }, Cancellation);

        Assert.Equal(refusal, (await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext(Cancellation))).StatusCode);
        Assert.Equal(["one", "two"], await rig.DispatchAsync(3));
    }

    [Fact]
    public async Task Streams_that_are_cut_come_back_by_themselves()
    {
        await using var rig = await AgentRig.StartAsync();
        using var control = new WireTap(() => rig.Address);
        using var link = new WireTap(() => rig.AddressOf("b"));
        await rig.JoinAsync(rig.Options("a", new Device("one", 1, 1)) with { Dispatcher = control.Address }, rig.Options("b", new Device("two", 2, 1)) with { Advertise = link.Address });
        Assert.Equal(["one"], await rig.DispatchAsync(1));

        foreach (var tap in new[] { link, control })
        {
            var before = tap.Sent.Length;
            tap.Cut();
            await AgentRig.UntilAsync(() => tap.Sent.Length > before, "the agent calls again");
            await AgentRig.UntilAsync(async () => await rig.DispatchAsync(3) is ["one", "two"], "both agents take part");
        }
    }

    [Fact]
    public async Task An_agent_waits_for_a_dispatcher_that_is_not_there_yet()
    {
        await using var rig = await AgentRig.StartAsync();
        Uri? dispatcher = null;
        using var door = new WireTap(() => dispatcher ?? throw new IOException("Closed."));
        await rig.StartAgentAsync(rig.Options("a", new Device("one", 1, 1)) with { Dispatcher = door.Address });
        await rig.UntilLoggedAsync("Not connected to the dispatcher");

        dispatcher = rig.Address;

        await rig.JoinAsync();
        Assert.Equal(["one"], await rig.DispatchAsync(1));
    }

    [Fact]
    public async Task A_hello_beyond_the_size_limit_of_a_message_arrives_whole()
    {
        Device[] devices = [.. Enumerable.Range(0, 20_000).Select(i => new Device($"{i}".PadLeft(250, 'x'), 1, 1))];
        await using var rig = await AgentRig.StartAsync();

        await rig.JoinAsync(rig.Options("large", devices));

        Assert.Equal(devices.Length, (await rig.StatusAsync()).Devices.Count);
        Assert.Equal("large", (await rig.DeviceAsync(devices[^1].Id)).Agent);
    }

    [Fact]
    public async Task A_receiver_that_stops_reading_loses_its_stream_and_never_blocks_the_sender()
    {
        var outbox = new Outbox<int>(capacity: 4);
        var stuck = new TaskCompletionSource();
        var running = outbox.RunAsync(() => stuck.Task, _ => stuck.Task, stuck.SetCanceled, Cancellation);

        Enumerable.Range(0, 10).ToList().ForEach(outbox.Send);

        Assert.Equal("The other side has stopped reading.", await running);
    }
}
