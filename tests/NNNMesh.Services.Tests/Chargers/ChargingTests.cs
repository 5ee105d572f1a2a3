using Google.Protobuf.WellKnownTypes;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;

namespace NNNMesh.Services.Tests.Chargers;

/// <summary>A car's stay, judged by what the charger really does.</summary>
public sealed class ChargingTests : IAsyncDisposable
{
    private readonly Garage garage = new();

    public ValueTask DisposeAsync() => garage.DisposeAsync();

    [Fact]
    public async Task A_car_charges_pauses_reconnects_resumes_and_finishes()
    {
        garage.Settings["NNNMESH_OCPP_SETTLE"] = "1";
        garage.Add("one");
        await garage.StartAsync();
        Assert.True((await garage.Rig.DeviceAsync("one")).Unavailable);

        await garage.PlugAsync("one");
        await garage.UntilAsync("one", draws: true);
        await garage.Rig.UntilAsync("one", device => Math.Abs(device.MeasuredPowerKw - Garage.ChargerKw) < 0.01, "is measured");
        var need = await garage.NeedAsync("one");
        Assert.Equal((30, Garage.Departure), (need!.Amount.EnergyKwh, need.EndTime.ToDateTime()));
        var transaction = (await garage.Chargers.DoAsync("one")).TransactionId;

        await garage.DispatchAsync(0);
        await garage.Chargers.DoAsync("one", "reconnect");
        await AgentRig.UntilAsync(() => garage.Rig.LevelsOf("one has connected").Length == 2, "it is back");
        await garage.UntilAsync("one", charger => charger.Calls.Count(call => call == "SetChargingProfile") == 2, "is paused again");
        await garage.UntilAsync("one", draws: false);
        await garage.DispatchAsync(1, "one");
        var resumed = await garage.Chargers.DoAsync("one");
        Assert.Equal((32, "A", transaction), (resumed.Limit, resumed.Unit, resumed.TransactionId));

        await garage.Chargers.DoAsync("one", "fill");
        await UntilNoNeedAsync("one");
        await garage.Chargers.DoAsync("one", "unplug");
        await garage.Rig.UntilAsync("one", device => device is { Unavailable: true, On: false, RelayFault: 0 }, "is empty");
        var last = await garage.Chargers.DoAsync("one");
        Assert.Equal([true, false, true, false], last.Switches);
        Assert.Equal(0, last.Limit);
    }

    [Fact]
    public async Task Under_a_dispatch_a_new_car_waits_for_the_next_and_one_that_leaves_closes_its_need()
    {
        var departure = Garage.Departure.AddMinutes(-75);
        garage.WriteChargersFile($"identity,energy_kwh,departure\none,12.5,{departure:HH:mm}\n");
        garage.Add("one");
        await garage.StartAsync();
        await garage.PlugAsync("one");
        await garage.DispatchAsync(1, "one");
        var need = await garage.NeedAsync("one");
        Assert.Equal((12.5, departure), (need!.Amount.EnergyKwh, need.EndTime.ToDateTime()));

        await garage.Chargers.DoAsync("one", "unplug");
        await UntilNoNeedAsync("one");
        await garage.UntilAsync("one", charger => charger.Limit == 0, "is paused for the next car");
        garage.WriteChargersFile("identity,energy_kwh\none,0\n");
        await Task.Delay(1100);
        await garage.PlugAsync("one");

        await garage.DispatchAsync(0);
        Assert.Equal([true, false], (await garage.Chargers.DoAsync("one")).Switches);
        Assert.Null(await garage.NeedAsync("one"));
    }

    [Fact]
    public async Task A_need_that_the_owner_has_set_is_not_replaced_by_the_default()
    {
        garage.Add("one");
        await garage.StartAsync();
        var by = Timestamp.FromDateTime(DateTime.UtcNow.AddDays(2));
        var need = new Need { Amount = new() { EnergyKwh = 55 }, Dated = new() { EndTime = by } };
        await garage.Rig.Client.SetNeedAsync(new() { Id = "one", Need = need });

        await garage.PlugAsync("one");

        Assert.Equal(55, (await garage.NeedAsync("one"))!.Amount.EnergyKwh);
    }

    [Fact]
    public async Task A_release_clears_the_profile_unless_the_fallback_is_off()
    {
        garage.Add("paused");
        garage.Add("empty");
        garage.Add("kept-off", fallback: Fallback.Off);
        await garage.StartAsync();
        await garage.PlugAsync("paused");
        await garage.DispatchAsync(0);
        await garage.UntilAsync("empty", charger => charger.Limit == 0, "is paused");

        await garage.Rig.Client.ReleaseFleetAsync(new());

        await garage.UntilAsync("paused", charger => charger is { Limit: null, IsDrawing: true }, "charges with no profile");
        await garage.UntilAsync("empty", charger => charger.Limit is null, "has no profile");
        Assert.Equal(0, (await garage.Chargers.DoAsync("kept-off")).Limit);
    }

    [Theory]
    [InlineData("a")]
    [InlineData("b")]
    public async Task Cars_that_come_and_go_never_overload_their_fuse_even_when_released(string hostOfLast)
    {
        // A car that leaves soon after its command keeps its room for as long as that command may still land.
        garage.Settings["NNNMESH_OCPP_CONFIRM"] = "3";
        garage.FuseKw = 2.5 * Garage.ChargerKw;
        garage.Add("one");
        garage.Add("two");
        garage.Add("three", host: hostOfLast);
        await garage.StartAsync();
        await Task.WhenAll(garage.PlugAsync("one"), garage.PlugAsync("two"), garage.PlugAsync("three"));

        await garage.Rig.DispatchAsync(3 * Garage.ChargerKw);
        await UntilChargingAsync(2);
        await garage.Rig.Client.ReleaseFleetAsync(new());
        foreach (var id in (string[])["one", "two", "three"])
        {
            await garage.Chargers.DoAsync(id, "unplug");
            await garage.Rig.UntilAsync(id, device => device is { Unavailable: true, On: false }, "is empty");
            await UntilChargingAsync(2);
            await garage.PlugAsync(id);
        }

        Assert.Equal(2000 * Garage.ChargerKw, (await garage.Chargers.TotalAsync()).PeakWatts);
    }

    [Fact]
    public async Task A_restart_of_the_agent_switches_nothing_and_opens_no_second_need()
    {
        garage.Add("on");
        garage.Add("off");
        garage.Add("leaves");
        await garage.StartAsync();
        await Task.WhenAll(garage.PlugAsync("on"), garage.PlugAsync("off"), garage.PlugAsync("leaves"));
        await garage.Rig.DispatchAsync(0);
        await garage.Rig.Client.OverrideDeviceAsync(new() { Id = "on", Mode = Protos.Type.V1.DeviceMode.On });
        await garage.DispatchAsync(1, "on");
        var openedAt = (await garage.NeedAsync("off"))!.StartTime;

        await garage.RestartAgentAsync(meanwhile: () => garage.Chargers.DoAsync("leaves", "unplug"));
        await UntilNoNeedAsync("leaves");
        await garage.DispatchAsync(1, "on");

        Assert.Equal([true, false, true], (await garage.Chargers.DoAsync("on")).Switches);
        Assert.Equal([true, false], (await garage.Chargers.DoAsync("off")).Switches);
        Assert.Equal(openedAt, (await garage.NeedAsync("off"))!.StartTime);
    }

    [Fact]
    public async Task After_a_reboot_that_loses_its_profile_a_paused_charger_is_paused_again_and_no_other_is_switched()
    {
        garage.Settings["NNNMESH_OCPP_ENERGY"] = "0";
        garage.Add("on");
        garage.Add("off");
        await garage.StartAsync();
        await Task.WhenAll(garage.PlugAsync("on"), garage.PlugAsync("off"));
        await garage.DispatchAsync(1, "on");

        await garage.Chargers.DoAsync("on", "reboot");
        await garage.Chargers.DoAsync("off", "reboot");

        await garage.UntilAsync("off", charger => charger is { Boots: 2, Limit: 0 }, "is paused again");
        await garage.UntilAsync("on", charger => charger.Boots == 2, "has booted");
        await garage.UntilAsync("on", draws: true);
        Assert.Single((await garage.Chargers.DoAsync("on")).Switches);
    }

    [Fact]
    public async Task A_faulted_charger_is_named_and_left_out_and_keeps_its_need()
    {
        garage.Add("one");
        await garage.StartAsync();
        await garage.PlugAsync("one");

        await garage.Chargers.DoAsync("one", "fault");

        await garage.Rig.UntilAsync("one", device => device is { Unavailable: true, On: false }, "is out of use");
        Assert.Equal("the charger says Faulted (GroundFailure)", (await garage.Rig.DeviceAsync("one")).RelayAdvice);
        Assert.Empty(await garage.Rig.DispatchAsync(Garage.ChargerKw));
        Assert.Equal(30, (await garage.NeedAsync("one"))!.Amount.EnergyKwh);
    }

    [Fact]
    public async Task A_charger_that_refuses_its_pause_is_a_named_fault()
    {
        garage.Settings["NNNMESH_OCPP_CONFIRM"] = "3";
        garage.Add("one", "no-profiles");
        await garage.StartAsync();
        await garage.PlugAsync("one");

        await garage.Rig.DispatchAsync(0);

        await garage.Rig.UntilAsync("one", device => device is { RelayFault: RelayFault.Unconfirmed, On: true }, "is at fault");
        await garage.Rig.UntilLoggedAsync("the charger answered SetChargingProfile with 'NotSupported'");
    }

    private Task UntilNoNeedAsync(string id) =>
        AgentRig.UntilAsync(async () => await garage.NeedAsync(id) is null, $"the need of {id} is closed");

    private Task UntilChargingAsync(int count) => AgentRig.UntilAsync(
        async () => (await garage.Chargers.TotalAsync()).Watts == 1000 * count * Garage.ChargerKw, $"{count} cars charge");
}
