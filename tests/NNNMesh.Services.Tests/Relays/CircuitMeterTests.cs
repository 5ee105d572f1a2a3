using Microsoft.Extensions.Logging;
using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>A fuse of 10 kW, whose base load comes from a meter on Mosquitto.</summary>
public sealed class CircuitMeterTests : IAsyncDisposable
{
    private const string Stale = "The meter on house/base is stale, so the circuit fuse has its stated base load of 1 kW";

    private readonly RelaySite site = new() { Circuits = [new Circuit("fuse", 10) { BaseKw = 1, Meter = "house/base" }] };
    private readonly EmulatedMeter meter;

    public CircuitMeterTests()
    {
        meter = site.AddMeter("house/base");
        meter.Payload = "1000";
    }

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Fact]
    public async Task A_rise_sheds_the_dearest_device_without_the_dispatcher()
    {
        EmulatedRelay[] loads = [Add("cheap", 3000, cost: 1), Add("dear", 3000, cost: 3), Add("middling", 3000, cost: 2)];
        await site.StartAsync();
        await site.Rig.DispatchAsync(9);
        await Task.WhenAll(loads.Select(load => site.UntilAsync(load, isOn: true)));
        await site.Rig.StopDispatcherAsync();

        meter.Payload = "[1000, 1500, 1000]";

        await AgentRig.UntilAsync(() => loads.Any(load => !load.IsOn), "a load is shed");
        await loads[0].HearMoreAsync(3);
        Assert.Equal([true, false, true], loads.Select(load => load.IsOn));
        Assert.Equal([LogLevel.Warning], site.Rig.LevelsOf("Shed dear"));
    }

    [Fact]
    public async Task What_a_minimum_time_keeps_from_being_shed_is_one_alarm()
    {
        var load = Add("load", 3000, rules: device => device with { MinOnSeconds = 600 });
        await site.StartAsync();
        site.Rig.ExpectsErrors = true;
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(load, isOn: true);

        meter.Payload = "9000";
        await site.Rig.UntilLoggedAsync("The circuit fuse is overloaded by 2 kW");
        meter.Payload = "9500";
        await load.HearMoreAsync(3);
        meter.Payload = "0";
        await site.Rig.UntilLoggedAsync("The circuit fuse is no longer overloaded");

        Assert.Equal([LogLevel.Error], site.Rig.LevelsOf("is overloaded"));
        Assert.Equal([true], load.Switches);
    }

    [Fact]
    public async Task The_stated_base_load_applies_while_there_is_no_fresh_reading()
    {
        site.AddSimulated(new Device("load", 3, 1) { Circuit = "fuse" });
        site.Configure = options => options with { MeterTimeoutMs = 1500 };
        meter.Retained = "9000";
        meter.Payload = null;
        await site.StartAsync();
        Assert.Equal([LogLevel.Warning], site.Rig.LevelsOf(Stale));
        Assert.Equal(["load"], await site.Rig.DispatchAsync(3));
        await site.Rig.DispatchAsync(0);

        meter.Payload = "9000";
        await site.Rig.UntilLoggedAsync("The meter on house/base is back");
        Assert.Empty(await site.Rig.DispatchAsync(3));

        meter.Payload = "9 kW";
        await AgentRig.UntilAsync(() => site.Rig.LevelsOf(Stale).Length == 2, "the meter is stale again");
        Assert.Equal(["load"], await site.Rig.DispatchAsync(3));
        Assert.Single(site.Rig.LevelsOf("no number of watts"));
    }

    [Fact]
    public async Task An_agent_that_restarts_with_no_dispatcher_keeps_to_its_allowance_and_its_meter()
    {
        var heater = Add("heater", 3000);
        var oven = Add("oven", 5500, cost: 100);
        site.AddSimulated(new Device("pump", 5, 1) { Circuit = "fuse", Host = "b" });
        await site.StartAsync();
        Assert.Equal(["heater", "pump"], await site.Rig.DispatchAsync(8));
        await site.UntilAsync(heater, isOn: true);
        await site.Rig.StopDispatcherAsync();
        site.Rig.ExpectsErrors = true;
        meter.Payload = "9000";
        await AgentRig.UntilAsync(() => !heater.IsOn, "the heater is shed");

        // The oven would fit beside the heater, were it not for the other agent's pump.
        await site.Rig.StopAgentAsync("a");
        meter.Payload = null;
        var options = site.Agents().First();
        Device[] edited = [options.Devices[0], options.Devices[1] with { Mode = DeviceMode.On }];
        await site.Rig.StartAgentAsync(options with { Devices = edited });
        await heater.HearMoreAsync(4);
        Assert.Equal([true, false], heater.Switches);

        meter.Payload = "1000";
        await AgentRig.UntilAsync(() => heater.IsOn, "the heater is back");
        await oven.HearMoreAsync(3);
        Assert.Equal(0, oven.CommandCount);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_tool_hears_the_meter_before_it_dispatches(bool isDryRun)
    {
        var load = Add("load", 3000);
        var small = Add("small", 1000);
        meter.Payload = "8500";
        await site.Broker.StartAsync();
        await Task.WhenAll(load.ConnectAsync(site.Broker), small.ConnectAsync(site.Broker));
        await meter.ConnectAsync(site.Broker);
        using var folder = new ScratchFolder();
        var fleet = folder.Write(
            "fleet.csv",
            "id,power_kw,cost,circuit,driver,topic\nload,3,1,fuse,tasmota,load\nsmall,1,1,fuse,tasmota,small\n");
        var circuits = folder.Write("circuits.csv", "id,max_kw,base_kw,meter\nfuse,10,1,house/base\n");
        string[] args =
            ["dispatch", fleet, "--circuits", circuits, "--target", "4", "--mqtt-url", $"{site.Broker.Url}", "--json"];

        var run = await ToolRun.Of(isDryRun ? [.. args, "--dry-run"] : args);

        Assert.Equal(["small"], run.Json.Texts("on"));
        Assert.Equal((0, !isDryRun), (load.CommandCount, small.CommandCount > 0));
    }

    private EmulatedRelay Add(string name, int watts, double cost = 1, Func<Device, Device>? rules = null) =>
        site.Add("tasmota", name, watts, plain => (rules?.Invoke(plain) ?? plain) with { Circuit = "fuse", Cost = cost });
}
