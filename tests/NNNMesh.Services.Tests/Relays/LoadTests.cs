using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>Dispatches go by what the loads on Mosquitto really draw.</summary>
public sealed class LoadTests : IAsyncDisposable
{
    private readonly RelaySite site = new();

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Fact]
    public async Task Empty_chargers_are_switched_off_and_tried_again_later()
    {
        var chargers = Enumerable.Range(1, 3).Select(number => site.Add("shelly", $"charger{number}", 7000)).ToList();
        chargers.ForEach(charger => charger.Model.LoadKw = 0);
        site.Timing = RelaySite.Patient with { RestMs = 2000 };
        await site.StartAsync();

        for (var step = 0; step < chargers.Count; step++)
        {
            var tried = Assert.Single(await site.Rig.DispatchAsync(7));
            await site.Rig.UntilAsync(tried, device => device is { On: true, RelayFault: RelayFault.NoDraw }, "draws nothing");
        }

        Assert.Empty(await site.Rig.DispatchAsync(0));
        await Task.WhenAll(chargers.Select(charger => site.UntilAsync(charger, isOn: false)));
        chargers.ForEach(charger => charger.Model.LoadKw = 7);
        Assert.Equal(0, chargers.Sum(charger => charger.Model.DrawKw));

        await Task.WhenAll(chargers.Select(charger => site.UntilAsync(charger, RelayFault.Unspecified)));
        Assert.Equal(3, (await site.Rig.DispatchAsync(21)).Length);
    }

    [Fact]
    public async Task The_next_dispatch_uses_what_the_loads_draw_and_a_restart_remembers_it()
    {
        var loads = Enumerable.Range(1, 5).Select(number => site.Add("tasmota", $"load{number}", 3000)).ToList();
        loads.ForEach(load => load.Model.LoadKw = 1.8);
        await site.StartAsync();
        await site.Rig.DispatchAsync(15);
        await AgentRig.UntilAsync(async () => Math.Abs((await site.Rig.StatusAsync()).Devices.CommandedPowerKw - 9) < 1e-9, "all are measured");
        await site.Rig.DispatchAsync(0);
        await site.RestartAgentAsync();

        var result = await site.Rig.ResultAsync(9);

        await Task.WhenAll(loads.Select(load => site.UntilAsync(load, isOn: true)));
        Assert.Equal(9, result.Outcome.PowerKw, 9);
        Assert.Equal(9, loads.Sum(load => load.Model.DrawKw), 9);
        Assert.True(await site.Rig.DeviceAsync("load1") is { PowerKw: 3, DrawPowerKw: 1.8 });
        await site.Rig.UntilLoggedAsync("load1 draws 1.8 kW but is listed at 3 kW");
    }

    [Fact]
    public async Task A_device_can_be_kept_at_its_listed_power()
    {
        var load = site.Add("tasmota", "load", 3000, device => device with { UseListedPower = true });
        load.Model.LoadKw = 1.8;
        await site.StartAsync();

        await site.Rig.DispatchAsync(3);
        await site.Rig.UntilAsync("load", device => device.MeasuredPowerKw == 1.8, "is measured");

        Assert.False((await site.Rig.DeviceAsync("load")).HasDrawPowerKw);
        Assert.Equal(3, (await site.Rig.ResultAsync(3)).Outcome.PowerKw);
    }

    [Fact]
    public async Task A_reading_that_a_bridge_has_repeated_since_before_the_switch_is_not_news()
    {
        var firmware = new ZigbeeFirmware("plug") { CachedWatts = 0 };
        var plug = site.Add("zigbee2mqtt", "plug", 2000, firmware: firmware);
        site.AddSimulated(new Device("spare", 2, 5));
        await site.StartAsync();

        await site.Rig.DispatchAsync(2);
        await site.UntilAsync(plug, isOn: true);
        await plug.HearMoreAsync(3);

        Assert.Equal(["plug"], await site.Rig.DispatchAsync(2));
        Assert.True(await site.Rig.DeviceAsync("plug") is { RelayFault: RelayFault.Unspecified, HasMeasuredPowerKw: false });
        firmware.CachedWatts = null;
        await site.Rig.UntilAsync("plug", device => device.MeasuredPowerKw == 2, "is measured");
    }

    [Fact]
    public async Task The_phases_of_one_relay_add_up()
    {
        site.Add("tasmota", "heater", 3000, firmware: new TasmotaFirmware("heater") { MetersPhases = true });
        await site.StartAsync();

        await site.Rig.DispatchAsync(3);

        await site.Rig.UntilAsync("heater", device => device is { MeasuredPowerKw: 3, RelayFault: RelayFault.Unspecified }, "draws 3 kW");
    }
}
