using System.Collections.Concurrent;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Testing;
using static NNNMesh.Services.Tests.Agents.NeedCalls;
using Api = NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>A real agent with a data folder, on a clock that the test moves.</summary>
public sealed class AgentNeedTests : IDisposable
{
    private static readonly Device Car = new("car", 10, 1);

    private readonly ScratchFolder folder = new();
    private readonly ConcurrentQueue<bool> switches = new();
    private long deviceMs = StartMs;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_need_is_met_with_no_dispatcher_at_all()
    {
        await using var rig = await AgentRig.StartAsync();
        var options = Options(rig, Table(new Need("car", StartMs, StartMs + (4 * HourMs), 10)));
        await rig.StopDispatcherAsync();
        await rig.StartAgentAsync(options);
        await rig.UntilLoggedAsync("Not connected to the dispatcher");
        Assert.Empty(switches);

        deviceMs += (3 * HourMs) - 30_000;
        await AgentRig.UntilAsync(() => switches.Count == 1, "the need starts the car");
        deviceMs += HourMs;
        await AgentRig.UntilAsync(() => switches.Count == 2, "the car is full");

        Assert.Equal([true, false], switches);
        Assert.Empty(rig.LevelsOf("The need of car"));
    }

    [Fact]
    public async Task Progress_is_saved_at_a_stop_and_survives_a_restart()
    {
        await using var rig = await AgentRig.StartAsync();
        var options = Options(rig, Table(new Need("car", StartMs, StartMs + (4 * HourMs), 10)));
        await rig.JoinAsync(options);
        Assert.Equal(["car"], await rig.DispatchAsync(10));

        deviceMs += HourMs / 4;
        await rig.LeaveAsync("a");
        await rig.JoinAsync(options);

        Assert.Equal(2.5, (await rig.Client.NeedOfAsync("car")).Window.Done.EnergyKwh, 6);
        Assert.Equal([true], switches);
    }

    [Fact]
    public async Task Setting_the_clock_moves_the_deadline_and_not_the_progress()
    {
        await using var rig = await AgentRig.StartAsync();
        var running = System.Diagnostics.Stopwatch.StartNew();
        var setByMs = 0L;
        var options = Options(rig, Table(new Need("car", StartMs, StartMs + (4 * HourMs), 10))) with
        {
            DeviceClock = null,
            WallClock = () => StartMs + running.ElapsedMilliseconds + Volatile.Read(ref setByMs),
        };
        async Task<double> DoneKwhAsync() => (await rig.Client.NeedOfAsync("car")).Window.Done.EnergyKwh;
        await rig.JoinAsync(options);
        await rig.DispatchAsync(10);
        await AgentRig.UntilAsync(async () => await DoneKwhAsync() > 0, "the car has had something");
        var beforeKwh = await DoneKwhAsync();

        setByMs = 7 * HourMs / 2;

        await rig.UntilLoggedAsync("The need of car can no longer be met");
        var afterKwh = await DoneKwhAsync();
        Assert.InRange(afterKwh, beforeKwh, 10 * running.Elapsed.TotalHours);

        await rig.LeaveAsync("a");
        await rig.JoinAsync(options);
        Assert.InRange(await DoneKwhAsync(), afterKwh, 10 * running.Elapsed.TotalHours);
    }

    [Fact]
    public async Task A_daily_need_that_an_order_set_survives_a_restart_with_its_zone()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig, NeedTable.Empty));
        var need = new Api.Need
        {
            Amount = new() { RunSeconds = 600 },
            Kind = Api.NeedKind.Minimum,
            Daily = new() { StartSeconds = 22 * 3600, EndSeconds = 7 * 3600, TimeZone = "Europe/Berlin" },
        };
        var set = await rig.Client.SetNeedAsync(new() { Id = "car", Need = need }, cancellationToken: Cancellation);

        await rig.LeaveAsync("a");
        await rig.JoinAsync(Options(rig, NeedTable.Empty));

        var window = (await rig.Client.NeedOfAsync("car")).Window;
        Assert.Equal(set.Need.Window, window);
        Assert.Equal(StartMs + (6 * HourMs), window.EndTime.ToDateTimeOffset().ToUnixTimeMilliseconds());
    }

    [Fact]
    public async Task Of_many_needs_that_fail_a_few_are_named_once_and_the_rest_counted()
    {
        Device[] cars = [.. Enumerable.Range(0, 200).Select(i => Car with { Id = $"car{i}" })];
        var needs = Table([.. cars.Select(car => new Need(car.Id, StartMs, StartMs + HourMs, 25))]);
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig, needs) with { Devices = cars });

        await rig.UntilLoggedAsync("190 more need(s) can no longer be met");
        deviceMs += HourMs;
        await rig.UntilLoggedAsync("190 more need(s) were missed");

        Assert.Equal([LogLevel.Warning], rig.LevelsOf("The need of car0 can no longer be met: it can have 10 of 25 kWh"));
        Assert.Equal(10, rig.LevelsOf("can no longer be met: ").Length);
        Assert.Equal(10, rig.LevelsOf("was missed").Length);
    }

    [Fact]
    public async Task A_cold_store_follows_reported_readings_and_its_fallback_while_there_are_none()
    {
        await using var rig = await AgentRig.StartAsync();
        var stores = Table(new Store("freezer", -22, -18) { IsCooling = true });
        await rig.JoinAsync(Options(rig, stores) with { Devices = [new Device("freezer", 1, 1) { Fallback = Fallback.On }] });
        using var channel = rig.ChannelTo("a");
        async Task ExpectAsync(double reading, bool isOn)
        {
            await new AgentService.AgentServiceClient(channel)
                .ReportReadingAsync(new() { DeviceId = "freezer", Reading = reading }, cancellationToken: Cancellation);
            Assert.Equal(reading, (await rig.Client.NeedOfAsync("freezer")).Store.Reading);
            Assert.Equal(isOn, (await rig.DeviceAsync("freezer")).On);
        }

        await ExpectAsync(-20, isOn: false);
        await ExpectAsync(-17, isOn: true);
        await ExpectAsync(-20, isOn: true);
        await ExpectAsync(-23, isOn: false);

        deviceMs += HourMs;
        await rig.UntilLoggedAsync("The sensor of freezer is stale");
        await rig.UntilAsync("freezer", device => device.On, "is at its fallback");
        await ExpectAsync(-24, isOn: false);
        await rig.UntilLoggedAsync("The sensor of freezer is back");
        Assert.Equal([LogLevel.Warning, LogLevel.Information], rig.LevelsOf("The sensor of freezer"));
    }

    [Theory]
    [InlineData("nobody", 1.0, StatusCode.NotFound, "no device 'nobody'")]
    [InlineData("car", 1.0, StatusCode.InvalidArgument, "keeps no store")]
    [InlineData("car", double.NaN, StatusCode.InvalidArgument, "The reading")]
    [InlineData("car", null, StatusCode.InvalidArgument, "is required")]
    public async Task A_bad_reading_is_refused(string id, double? reading, StatusCode code, string complaint)
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig, NeedTable.Empty));
        using var channel = rig.ChannelTo("a");
        var agent = new AgentService.AgentServiceClient(channel);
        var request = new ReportReadingRequest { DeviceId = id };
        if (reading is { } figure)
        {
            request.Reading = figure;
        }

        var error = await Assert.ThrowsAsync<RpcException>(
            async () => await agent.ReportReadingAsync(request, cancellationToken: Cancellation));

        Assert.Equal(code, error.StatusCode);
        Assert.Contains(complaint, error.Status.Detail, StringComparison.Ordinal);
    }

    private AgentOptions Options(AgentRig rig, NeedTable needs) => rig.Options("a", Car) with
    {
        Needs = needs,
        DataFolder = folder.Root,
        DeviceClock = () => Volatile.Read(ref deviceMs),
        OnSwitch = (_, actions) => actions.ToList().ForEach(action => switches.Enqueue(action.IsOn)),
    };
}
