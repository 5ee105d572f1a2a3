using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using NNNMesh.Testing;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class DispatchApiTests
{
    [Fact]
    public async Task A_dispatch_gives_its_devices_its_delivery_and_its_stages_and_reads_back_the_same()
    {
        await using var test = await TestMesh.StartAsync();
        await test.Client.RunAsync(3);

        var done = await test.Client.RunAsync(21);

        Assert.Equal(["d1", "d4", "d16"], done.On);
        Assert.Equal(new Delivery { DeviceCount = 6, OnCount = 3, SwitchCount = 3, CommandedPowerKw = 21, AcknowledgedPowerKw = 21, MinPowerKw = 21, MaxPowerKw = 21 }, done.Record.Delivery);
        Assert.Equal((DispatchState.Completed, "anonymous", 2 + 3), (done.Record.State, done.Record.Caller, test.SwitchCount));
        Assert.NotEmpty(done.Stages);
        Assert.Equal(Enumerable.Range(0, done.Record.Effort.Sweeps), done.Stages.Select(stage => stage.Number));
        var read = await test.Client.ReadAsync(done.Record.Id);
        Assert.Equal(done.Record, read.Record);
        Assert.Equal(done.Stages, read.Stages);
        Assert.Equal(done.Shares, read.Shares);
    }

    [Fact]
    public async Task A_dry_run_switches_nothing()
    {
        await using var test = await TestMesh.StartAsync();

        var done = await test.Client.RunAsync(new DispatchRequest { Settings = new() { TargetKw = 5, DryRun = true }, DeviceDetail = DeviceDetail.Switched });

        Assert.Equal(["d1", "d4"], done.Shares.SelectMany(share => share.On.Concat(share.Off)));
        Assert.All(done.Shares, share => Assert.Equal(ShareState.Proposed, share.State));
        Assert.Equal((0, 0.0, null), (test.SwitchCount, done.Record.Delivery.AcknowledgedPowerKw, (await test.StatusAsync()).LastDispatch));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_repeated_request_id_returns_the_first_result(bool onDisk)
    {
        using var folder = new ScratchFolder();
        await using var test = await TestMesh.StartAsync(options: new EmbeddedMeshOptions { HostCount = 3, DataFolder = onDisk ? folder.Root : null });

        var atOnce = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => test.Client.RunAsync(5, "slot-1")));
        await test.Client.RunAsync(8);
        var later = await test.Client.RunAsync(5, "slot-1");

        Assert.All(atOnce, repeat => Assert.Equal(later.Record, repeat.Record));
        Assert.Equal(["d1", "d4"], later.On);
        Assert.Equal((2, 8.0), ((await test.Client.ListAllAsync()).Count, (await test.StatusAsync()).Devices.CommandedPowerKw));
        await TestMesh.RefusedAsync(StatusCode.AlreadyExists, () => test.Client.RunAsync(6, "slot-1"));
    }

    [Fact]
    public async Task Bad_input_names_its_field_and_switches_nothing()
    {
        await using var test = await TestMesh.StartAsync();
        (string Field, DispatchRequest Request)[] requests =
        [
            ("settings.target_kw", new()),
            ("settings.target_kw", new() { Settings = new() }),
            ("settings.target_kw", new() { Settings = new() { TargetKw = double.NaN } }),
            ("settings.target_kw", new() { Settings = new() { TargetKw = double.NegativeInfinity } }),
            ("settings.gamma", new() { Settings = new() { TargetKw = 5, Gamma = 0 } }),
            ("settings.gamma", new() { Settings = new() { TargetKw = 5, Gamma = -1 } }),
            ("settings.method", new() { Settings = new() { TargetKw = 5, Method = Wire.Method.Exact } }),
            ("settings.method", new() { Settings = new() { TargetKw = 5, Method = (Wire.Method)99 } }),
            ("settings.annealing.beta", new() { Settings = new() { TargetKw = 5, Annealing = new() { Beta = 1 } } }),
            ("settings.deadline_seconds", new() { Settings = new() { TargetKw = 5, DeadlineSeconds = double.NaN } }),
            ("request_id", new() { Settings = new() { TargetKw = 5 }, RequestId = new string('x', 129) }),
            ("device_detail", new() { Settings = new() { TargetKw = 5 }, DeviceDetail = (DeviceDetail)9 }),
        ];

        foreach (var (field, request) in requests)
        {
            Assert.Equal(field, (await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => test.Client.RunAsync(request))).ToInputException()!.Field);
        }

        Assert.Equal(0, test.SwitchCount);
        Assert.Empty(await test.Client.ListAllAsync());
        await TestMesh.RefusedAsync(StatusCode.NotFound, () => test.Client.ReadAsync("7-00000000"));
        await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => test.Client.ListDispatchesAsync(new() { PageToken = "not a token" }).ResponseAsync);
    }

    [Fact]
    public async Task Cancel_stops_what_runs_or_waits_but_not_what_is_decided()
    {
        await using var test = await TestMesh.StartAsync();
        test.Hold();
        var (running, waiting, kept) = (await test.BeginAsync(63), await test.BeginAsync(62), await test.BeginAsync(1));

        foreach (var (id, ended) in new[] { waiting, running })
        {
            Assert.Equal(DispatchState.Cancelled, (await test.Client.CancelDispatchAsync(new() { Id = id })).Record.State);
            Assert.Contains("cancelled by anonymous", (await TestMesh.RefusedAsync(StatusCode.Aborted, () => ended)).Status.Detail);
        }

        test.Resume();
        await kept.Ended;
        Assert.Equal(1, test.SwitchCount);
        await TestMesh.RefusedAsync(StatusCode.FailedPrecondition, () => test.Client.CancelDispatchAsync(new() { Id = kept.Id }).ResponseAsync);
    }

    [Fact]
    public async Task A_dispatch_that_cannot_finish_ends_at_its_deadline()
    {
        await using var test = await TestMesh.StartAsync();
        test.Hold();

        var error = await TestMesh.RefusedAsync(StatusCode.Aborted, () => test.Client.RunAsync(new DispatchRequest { Settings = new() { TargetKw = 5, DeadlineSeconds = 0.3 } }));

        Assert.Contains("deadline of 0.3 s", error.Status.Detail);
        await TestMesh.UntilAsync(async () => await test.Client.ListAllAsync() is [{ State: DispatchState.Failed }]);
    }

    [Fact]
    public async Task A_watcher_sees_every_state_and_stage_and_ends_with_the_dispatcher()
    {
        await using var test = await TestMesh.StartAsync();
        using var watch = test.Client.WatchDispatches(new());
        await watch.ResponseHeadersAsync;

        var done = await test.Client.RunAsync(5);

        var news = await watch.ResponseStream.ReadAllAsync().Take(done.Stages.Count + 3).ToListAsync();
        Assert.Equal([DispatchState.Running, DispatchState.Committing, DispatchState.Completed], news.Where(one => one.Record is not null).Select(one => one.Record.State));
        Assert.Equal(done.Stages, news.Select(one => one.Stage).OfType<Stage>());

        test.Hold();
        var open = await test.BeginAsync(9);
        await test.Mesh.StopDispatcherAsync();
        Assert.Contains("Nothing was switched", (await TestMesh.RefusedAsync(StatusCode.Aborted, () => open.Ended)).Status.Detail);
        await TestMesh.RefusedAsync(StatusCode.Unavailable, () => watch.ResponseStream.ReadAllAsync().CountAsync().AsTask());
    }

    [Fact]
    public async Task A_result_larger_than_a_message_arrives_in_parts()
    {
        Device[] fleet = [.. FleetFamily.Homes.Generate(20_000, 1).Devices.Select(device => device with { Id = device.Id.PadRight(250, 'x') })];
        await using var test = await TestMesh.StartAsync(fleet, new EmbeddedMeshOptions { HostCount = 1 });

        var done = await test.Client.RunAsync(40_000);

        Assert.True(done.Shares.Sum(share => share.CalculateSize()) > 4 << 20);
        Assert.Equal(fleet.Select(device => device.Id).Order(), done.Shares.SelectMany(share => share.On.Concat(share.Off)).Order());
    }

    [Fact]
    public async Task The_dispatcher_and_the_agents_serve_health_and_reflection()
    {
        await using var test = await TestMesh.StartAsync();

        foreach (var (address, service) in new[] { (test.Mesh.Address, "nnnmesh.dispatch.v1.DispatchService"), (test.Mesh.AddressOf("agent-0"), "nnnmesh.mesh.v1.LinkService") })
        {
            using var channel = Grpc.Net.Client.GrpcChannel.ForAddress(address);
            Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, (await new Health.HealthClient(channel).CheckAsync(new HealthCheckRequest())).Status);
            using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo();
            await reflection.RequestStream.WriteAsync(new ServerReflectionRequest { ListServices = "" });
            await reflection.RequestStream.CompleteAsync();
            Assert.Contains(service, (await reflection.ResponseStream.ReadAllAsync().SingleAsync()).ListServicesResponse.Service.Select(listed => listed.Name));
        }
    }
}
