using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using Mode = NNNMesh.Protos.Type.V1.DeviceMode;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>Relays on Mosquitto reach the state that the rules want, whatever happens on the way.</summary>
public sealed class ConvergenceTests : IAsyncDisposable
{
    private readonly RelaySite site = new();
    private long deviceMs = 1_000_000;

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Theory]
    [InlineData("override")]
    [InlineData("release")]
    [InlineData("dispatch")]
    public async Task A_deaf_relay_is_named_and_gets_there_once_it_hears(string order)
    {
        var relay = site.Add("tasmota", "boiler", 3000, device => device with { Fallback = Fallback.Off });
        site.Timing = new(ConfirmMs: 1000, SettleMs: 0, PollMs: 60_000);
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(relay, isOn: true);
        await site.UntilAsync(relay, RelayFault.Unspecified);

        relay.Model.IsDeaf = true;
        await (order == "override" ? site.OverrideAsync(relay, Mode.Off) : order == "release" ? site.ReleaseAsync() : site.Rig.DispatchAsync(0));
        await site.UntilAsync(relay, RelayFault.Unconfirmed);
        var status = await site.Rig.StatusAsync();
        relay.Model.IsDeaf = false;

        Assert.Equal((3, order != "release"), (status.Devices.CommandedPowerKw, status.UnderCommand));
        await site.UntilAsync(relay, isOn: false);
        await site.UntilAsync(relay, RelayFault.Unspecified);
    }

    [Fact]
    public async Task Mode_and_fallback_are_applied_again_after_a_reboot()
    {
        var kept = site.Add("tasmota", "kept", 1000, device => device with { Mode = DeviceMode.Off });
        var released = site.Add("shelly", "released", 1000, device => device with { Fallback = Fallback.Off });
        await site.StartAsync();

        await kept.RebootAsync(site.Broker, comesUpOn: true);
        await site.UntilAsync(kept, isOn: false);
        await site.ReleaseAsync();
        await released.RebootAsync(site.Broker, comesUpOn: true);
        await site.UntilAsync(released, isOn: false);

        Assert.Equal([true, false], kept.Switches);
        Assert.Equal([true, false], released.Switches);
    }

    [Fact]
    public async Task An_override_inside_a_minimum_time_is_carried_out_after_a_restart()
    {
        var relay = site.Add("tasmota", "boiler", 3000, device => device with { MinOnSeconds = 120 });
        site.Configure = options => options with { DeviceClock = () => deviceMs };
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(relay, isOn: true);

        await site.OverrideAsync(relay, Mode.Off);
        await site.RestartAgentAsync();
        deviceMs += 119_000;
        await relay.HearMoreAsync(4);

        Assert.True(relay.IsOn);
        deviceMs += 1000;
        await site.UntilAsync(relay, isOn: false);
    }

    [Fact]
    public async Task A_mode_is_back_when_an_override_ends()
    {
        var freezer = site.Add("shelly", "freezer", 300, device => device with { Mode = DeviceMode.On });
        site.Configure = options => options with { DeviceClock = () => deviceMs };
        await freezer.DoAsync(model => model.PressButton());
        await site.StartAsync();

        await site.OverrideAsync(freezer, Mode.Off, seconds: 2);
        await site.UntilAsync(freezer, isOn: false);
        deviceMs += 2000;
        await site.UntilAsync(freezer, isOn: true);

        Assert.Equal([true, false, true], freezer.Switches);
    }

    [Fact]
    public async Task A_minimum_time_runs_from_the_confirmation()
    {
        var relay = site.Add("tasmota", "pump", 3000, device => device with { MinOnSeconds = 2 });
        relay.Model.Troubles = new() { ClosingMs = 1500 };
        await site.StartAsync();

        await site.Rig.DispatchAsync(3);
        await site.OverrideAsync(relay, Mode.Off);
        await AgentRig.UntilAsync(() => relay.Changes.Count == 2, "it has run and stopped");

        Assert.InRange(relay.Changes.Last().AtMs - relay.Changes.First().AtMs, 1990, long.MaxValue);
    }

    [Fact]
    public async Task A_button_press_is_an_override_for_a_set_time_and_outlasts_a_restart()
    {
        var relay = site.Add("tasmota", "boiler", 3000);
        site.Configure = options => options with { DeviceClock = () => deviceMs };
        await site.StartAsync();
        await site.Rig.DispatchAsync(0);

        await relay.DoAsync(model => model.PressButton());
        await site.Rig.UntilAsync("boiler", device => device is { Mode: Mode.On, OverrideEndTime: not null }, "is overridden");
        await site.RestartAgentAsync();
        deviceMs += site.Timing.ButtonMs - 1;

        Assert.Equal(["boiler"], await site.Rig.DispatchAsync(0));
        Assert.Equal(0, relay.CommandCount);
        deviceMs += 1;
        Assert.Empty(await site.Rig.DispatchAsync(0));
        await site.UntilAsync(relay, isOn: false);
    }

    [Fact]
    public async Task A_relays_own_timer_is_kept_wound_and_stops_the_load_when_the_agent_is_gone()
    {
        EmulatedRelay[] guarded =
        [
            site.Add("tasmota", "boiler", 1000, device => device with { Fallback = Fallback.Off }),
            site.Add("shelly", "charger", 1000, device => device with { Fallback = Fallback.Off }),
        ];
        var held = site.Add("tasmota", "fridge", 1000);
        site.Timing = RelaySite.Patient with { FailsafeMs = 5000 };
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await Task.WhenAll(guarded.Select(relay => site.UntilAsync(relay, isOn: true)));

        await Task.Delay(6000, TestContext.Current.CancellationToken);
        Assert.All(guarded, relay => Assert.Equal([true], relay.Switches));
        await site.Rig.LeaveAsync("a");

        await AgentRig.UntilAsync(() => !guarded.Any(relay => relay.IsOn), "the timers have run out");
        Assert.True(held.IsOn);
    }

    [Fact]
    public async Task Asking_a_Tasmota_leaves_its_owners_timer_running()
    {
        var relay = site.Add("tasmota", "towels", 500);
        await relay.DoAsync(model => model.PressButton());
        await site.StartAsync();

        await relay.DoAsync(model => model.SetTimer(1));

        await site.UntilAsync(relay, isOn: false);
        Assert.All(relay.Heard, message => Assert.Equal("cmnd/towels/STATUS", message.Topic));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_clock_that_is_two_hours_behind_at_one_start_loses_no_override_and_no_minimum_time(bool isFirstStart)
    {
        const long BehindMs = 7_200_000;
        var boiler = site.Add("tasmota", "boiler", 3000, device => device with { MinOnSeconds = 600 });
        var pump = site.Add("shelly", "pump", 1000);
        var behindMs = isFirstStart ? BehindMs : 0;
        site.Configure = options => options with { WallClock = () => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - behindMs };
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(boiler, isOn: true);
        await site.OverrideAsync(pump, Mode.On, seconds: 3600);
        if (!isFirstStart)
        {
            await site.Rig.LeaveAsync("a");
            behindMs = BehindMs;
            await site.StartAgentAsync();
        }

        behindMs = 0;
        await site.RestartAgentAsync();

        Assert.Equal(["boiler", "pump"], await site.Rig.DispatchAsync(0));
        var endsAt = (await site.Rig.DeviceAsync("pump")).OverrideEndTime.ToDateTimeOffset();
        Assert.InRange((endsAt - DateTimeOffset.UtcNow).TotalMinutes, 50, 61);
    }
}
