using Grpc.Core;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class FleetApiTests
{
    [Fact]
    public async Task The_room_leaves_out_locked_and_overridden_devices()
    {
        await using var test = await TestMesh.StartAsync([.. TestMesh.Binary.Select(device => device.Id == "d4" ? device with { MinOnSeconds = 3600 } : device)]);
        await test.Client.RunAsync(7);

        var device = (await test.Client.OverrideDeviceAsync(new() { Id = "d32", Mode = Wire.DeviceMode.On, DurationSeconds = 3600 })).Device;

        Assert.True(device.On);
        Assert.InRange(device.OverrideEndTime.ToDateTime() - DateTime.UtcNow, TimeSpan.FromMinutes(50), TimeSpan.FromMinutes(60));
        var totals = (await test.StatusAsync()).Devices;
        Assert.Equal((39.0, 8.0 + 16, 1.0 + 2, 1, 1), (totals.CommandedPowerKw, totals.RoomUpKw, totals.RoomDownKw, totals.LockedCount, totals.OverriddenCount));
        Assert.Equal(["d4", "d32"], (await test.Client.RunAsync(0)).On);

        await test.Client.OverrideDeviceAsync(new() { Id = "d32", Mode = Wire.DeviceMode.Auto });
        Assert.Equal(["d4"], (await test.Client.RunAsync(0)).On);
    }

    [Fact]
    public async Task A_lost_agent_is_named_with_its_assumed_power_until_it_is_forgotten()
    {
        await using var test = await TestMesh.StartAsync();
        await test.Client.RunAsync(4);
        await TestMesh.RefusedAsync(StatusCode.FailedPrecondition, () => test.Client.ForgetAgentAsync(new() { Name = "agent-1" }).ResponseAsync);
        await test.Mesh.StopAgentAsync("agent-1");
        await test.Mesh.WaitForAgentsAsync(2);

        var done = await test.Client.RunAsync(21);

        var share = Assert.Single(done.Shares, share => share.State == ShareState.Missing);
        Assert.Equal([("d4", 4.0), ("d8", 0.0)], share.Missing.Select(device => (device.Id, device.AssumedPowerKw)));
        Assert.Equal(["d1", "d16"], done.On);
        Assert.Equal((21.0, 17.0, 4.0), (done.Record.Outcome.PowerKw, done.Record.Delivery.AcknowledgedPowerKw, done.Record.Delivery.AssumedPowerKw));
        Assert.Equal("agent-1", Assert.Single((await test.Client.ListAgentsAsync(new() { State = AgentState.Missing })).Agents).Name);
        await TestMesh.RefusedAsync(StatusCode.FailedPrecondition, () => test.Client.OverrideDeviceAsync(new() { Id = "d4", Mode = Wire.DeviceMode.Off }).ResponseAsync);

        Assert.Equal(2, (await test.Client.ForgetAgentAsync(new() { Name = "agent-1" })).DeviceCount);
        Assert.Equal(0, (await test.Client.RunAsync(1)).Record.Delivery.MissingCount);
    }

    [Fact]
    public async Task Pages_of_any_size_give_each_device_agent_and_dispatch_once()
    {
        await using var test = await TestMesh.StartAsync();
        var ids = new List<string>();
        for (var targetKw = 1; targetKw <= 5; targetKw++)
        {
            ids.Insert(0, (await test.Client.RunAsync(targetKw)).Record.Id);
        }

        for (var size = 1; size <= 7; size++)
        {
            Assert.Equal(ids, (await test.Client.ListAllAsync(size)).Select(record => record.Id));
            Assert.Equal(TestMesh.Binary.Select(device => device.Id), Devices(new() { PageSize = size }));
            Assert.Equal(["d2", "d8", "d16", "d32"], Devices(new() { PageSize = size, Filter = DeviceFilter.Off }));
        }

        Assert.Equal(["d16", "d32"], Devices(new() { Search = "AGENT-2" }));
        Assert.Equal(["d2"], Devices(new() { Search = "D2", Agent = "agent-0" }));
        var first = await test.Client.ListAgentsAsync(new() { PageSize = 2 });
        var second = await test.Client.ListAgentsAsync(new() { PageSize = 2, PageToken = first.NextPageToken });
        Assert.Equal(["agent-0", "agent-1", "agent-2"], first.Agents.Concat(second.Agents).Select(agent => agent.Name));
        Assert.Equal((3, ""), (second.TotalSize, second.NextPageToken));

        IEnumerable<string> Devices(ListDevicesRequest request)
        {
            var page = test.Client.ListDevices(request);
            request.PageToken = page.NextPageToken;
            return page.Devices.Select(device => device.Id).Concat(page.NextPageToken.Length == 0 ? [] : Devices(request));
        }
    }

    [Fact]
    public async Task A_release_applies_the_fallbacks_and_ends_tracking()
    {
        var options = new EmbeddedMeshOptions { HostCount = 3, Timing = new MeshTiming(60_000, 600_000, StaggerMs: 200) };
        await using var test = await TestMesh.StartAsync([.. TestMesh.Binary.Select(device => device with { Fallback = device.Id == "d32" ? Fallback.On : Fallback.Off })], options);
        using var track = test.Client.Track();
        await track.StepAsync(new() { TargetKw = 7 });

        Assert.Equal(3, (await test.Client.ReleaseFleetAsync(new())).AgentCount);

        var error = await TestMesh.RefusedAsync(StatusCode.Aborted, () => track.StepAsync(new() { TargetKw = 7 }));
        Assert.Contains("released the fleet", error.Status.Detail);
        await TestMesh.UntilAsync(async () => await test.StatusAsync() is { UnderCommand: false, Devices.CommandedPowerKw: 32 });
        Assert.Equal(["d2"], (await test.Client.RunAsync(2)).On);
    }

    [Fact]
    public async Task An_agent_that_missed_a_release_is_told_when_it_returns()
    {
        using var folder = new ScratchFolder();
        var options = new EmbeddedMeshOptions { HostCount = 3, DataFolder = folder.Root, Timing = new MeshTiming(60_000, 600_000, StaggerMs: 0) };
        await using var test = await TestMesh.StartAsync([.. TestMesh.Binary.Select(device => device with { Fallback = Fallback.Off })], options);
        await test.Client.RunAsync(63);
        await test.Mesh.StopAgentAsync("agent-1");
        await test.Mesh.WaitForAgentsAsync(2);

        Assert.Equal(1, (await test.Client.ReleaseFleetAsync(new())).MissingAgentCount);
        await test.Mesh.StartAgentAsync("agent-1");

        await TestMesh.UntilAsync(async () => await test.StatusAsync() is { LiveAgentCount: 3, Devices.OnCount: 0 });
    }

    [Fact]
    public async Task The_newest_target_supersedes_those_that_wait()
    {
        await using var test = await TestMesh.StartAsync();
        using var track = test.Client.Track();
        test.Hold();
        for (var step = 1; step <= 4; step++)
        {
            await track.RequestStream.WriteAsync(new() { Step = step, Settings = new() { TargetKw = step }, SignalScale = new() { BaseKw = 2, RangeKw = 3 } });
        }

        await track.RequestStream.CompleteAsync();
        var superseded = await track.ResponseStream.ReadAllAsync().Take(2).ToListAsync();
        test.Resume();
        var completed = await track.ResponseStream.ReadAllAsync().ToListAsync();

        Assert.Equal([(2, DispatchState.Superseded), (3, DispatchState.Superseded)], superseded.Select(reply => ((int)reply.Step, reply.Result.State)));
        Assert.Equal([(1, 1.0), (4, 4.0)], completed.Select(reply => ((int)reply.Step, reply.Result.Delivery.AcknowledgedPowerKw)));
        Assert.Equal(2, (await test.Client.ListAllAsync()).Count);
        Assert.True(await test.StatusAsync() is { LateStepCount: >= 2, SignalScale.RangeKw: 3 });
    }

    [Fact]
    public async Task A_target_that_waits_behind_another_callers_dispatch_is_superseded_too()
    {
        await using var test = await TestMesh.StartAsync();
        test.Hold();
        var other = await test.BeginAsync(32);
        using var track = test.Client.Track();
        await track.RequestStream.WriteAsync(new() { Step = 1, Settings = new() { TargetKw = 1 } });

        var first = await track.StepAsync(new() { TargetKw = 2 });
        test.Resume();

        await other.Ended;
        await track.RequestStream.CompleteAsync();
        Assert.Equal((DispatchState.Superseded, 1.0), (first.State, first.Settings.TargetKw));
        Assert.Equal(2, (await track.ResponseStream.ReadAllAsync().SingleAsync()).Result.Outcome.PowerKw);
        Assert.Equal([2.0, 32], (await test.Client.ListAllAsync()).Select(record => record.Settings.TargetKw));
    }

    [Fact]
    public async Task A_tracked_step_starts_warm()
    {
        var fleet = FleetFamily.Homes.Generate(1000, 1);
        await using var test = await TestMesh.StartAsync(fleet.Devices);
        using var track = test.Client.Track();

        var cold = await track.StepAsync(new() { TargetKw = fleet.TargetKw });
        var warm = await track.StepAsync(new() { TargetKw = fleet.TargetKw + 10 });

        Assert.InRange(warm.Effort.Rounds, 1, cold.Effort.Rounds / 2);
    }
}
