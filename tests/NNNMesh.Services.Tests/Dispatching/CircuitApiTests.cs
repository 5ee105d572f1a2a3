using Grpc.Core;
using NNNMesh.Agent;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class CircuitApiTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_status_gives_overloads_and_the_room_that_the_circuits_leave()
    {
        await using var mesh = await TestMesh.StartAsync(Street.Devices, new EmbeddedMeshOptions(), Street.Circuits);

        var status = await mesh.StatusAsync();
        var brief = await mesh.Client.GetStatusAsync(new() { SkipCircuits = true }, cancellationToken: Cancellation);

        Assert.Equal((4, 1, ""), (status.Circuits.Count, status.Circuits.OverloadedCount, status.Circuits.Fault));
        Assert.Equal(
            [("shed", 3.0, 2.0)],
            status.Circuits.Overloaded.Select(over => (over.Circuit.Id, over.LoadKw, over.LimitKw)));
        Assert.Equal(["garage", "street", "007"], status.Circuits.Fullest.Select(full => full.Circuit.Id));
        Assert.Equal(6 + 8 + 0.5, status.Devices.RoomUpKw);
        Assert.Equal((null, 19.5), (brief.Status.Circuits, brief.Status.Devices.RoomUpKw));
    }

    [Fact]
    public async Task Circuits_are_listed_depth_first_in_pages_and_can_be_narrowed()
    {
        await using var mesh = await TestMesh.StartAsync(Street.Devices, new EmbeddedMeshOptions(), Street.Circuits);
        async Task<ListCircuitsResponse> ListAsync(ListCircuitsRequest request) =>
            await mesh.Client.ListCircuitsAsync(request);
        async Task<string> IdsAsync(ListCircuitsRequest request) =>
            string.Join(' ', (await ListAsync(request)).Circuits.Select(found => found.Circuit.Id));

        var first = await ListAsync(new() { PageSize = 3 });
        var last = await ListAsync(new() { PageSize = 3, PageToken = first.NextPageToken });

        Assert.Equal(
            [("street", 1, 6.0, 2, 0), ("007", 2, 1, 1, 2), ("garage", 2, 5, 1, 1), ("shed", 3, 3, 1, 1)],
            first.Circuits.Concat(last.Circuits)
                .Select(one => (one.Circuit.Id, one.Depth, one.LoadKw, one.AgentCount, one.DeviceCount)));
        Assert.Equal((4, ""), (last.TotalSize, last.NextPageToken));
        Assert.Equal("shed", await IdsAsync(new() { Filter = CircuitFilter.Attention }));
        Assert.Equal("007", await IdsAsync(new() { Within = "007" }));
        Assert.Equal("garage shed", await IdsAsync(new() { Within = "garage", Levels = 2 }));
        Assert.Equal("street 007 garage", await IdsAsync(new() { Levels = 2 }));
        Assert.Equal("street shed", await IdsAsync(new() { Search = "S" }));
        await TestMesh.RefusedAsync(StatusCode.NotFound, () => ListAsync(new() { Within = "7" }));
        await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => ListAsync(new() { Levels = -1 }));
        await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => ListAsync(new() { Filter = (CircuitFilter)9 }));
    }

    [Fact]
    public async Task A_restarted_dispatcher_still_keeps_a_missing_agents_room_and_the_last_result()
    {
        using var folder = new ScratchFolder();
        var settings = AgentRig.Steady with { DataFolder = folder.Root, StartupWaitMs = 100 };
        DispatchRecord before;
        await using (var first = await AgentRig.StartAsync(settings))
        {
            await first.JoinAsync(OnFuse(first, "car", 6, limitKw: 10), OnFuse(first, "van", 5, limitKw: 10));
            before = await first.ResultAsync(11);
        }

        await using var rig = await AgentRig.StartAsync(settings);
        await rig.JoinAsync(OnFuse(rig, "van", 5, limitKw: 10));

        var status = await rig.StatusAsync();
        var fuse = Assert.Single((await rig.Client.ListCircuitsAsync(new(), cancellationToken: Cancellation)).Circuits);
        Assert.Equal("fuse", Assert.Single(before.Circuits).Id);
        Assert.Equal(before.Circuits, status.LastDispatch.Circuits);
        Assert.Equal((6.0, 2, 0.0), (fuse.LoadKw, fuse.AgentCount, status.Devices.RoomUpKw));
        Assert.Empty(await rig.DispatchAsync(11));
    }

    [Fact]
    public async Task The_status_and_the_log_say_how_two_agents_disagree()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.StartAgentAsync(OnFuse(rig, "car", 6, limitKw: 10));
        await rig.StartAgentAsync(OnFuse(rig, "van", 5, limitKw: 16));

        await rig.UntilLoggedAsync("The agents' circuits are at fault. Two agents disagree");

        var status = (await ToolRun.Of("status", "--server", rig.Address.ToString())).Succeeded();
        Assert.Matches("Fault +Two agents disagree about the circuit 'fuse': its max_kw is 10", status.Output);
    }

    /// <summary>An agent with one device of the same name.</summary>
    private static AgentOptions OnFuse(AgentRig rig, string name, double powerKw, double limitKw) =>
        rig.Options(name, new Device(name, powerKw, 1) { Circuit = "fuse" }) with
        {
            Circuits = CircuitTree.Of([new("fuse", limitKw)]),
        };
}
