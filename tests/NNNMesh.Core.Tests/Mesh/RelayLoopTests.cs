using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>The agent's own logic against modelled relays, under the default timers and in simulated time.</summary>
public sealed class RelayLoopTests
{
    private static readonly RelayTiming Timing = new();
    private static readonly Device Heater = new("heater", 3, 1);

    private readonly Tap tap = new();
    private readonly List<(bool IsOn, long AtMs)> changes = [];
    private InMemoryMesh mesh = null!;
    private ulong dispatches;

    private ModelDriver Driver => mesh.Network.Agents[0].Driver!;

    private ModelRelay Relay => Driver.Relays[Heater.Id];

    private AgentView Agent => mesh.View().Agents[0];

    private DeviceFlags Flags => Agent.Status.Flags[0];

    [Fact]
    public void A_dispatch_on_healthy_relays_is_in_no_doubt()
    {
        Start([Heater]);

        var result = Dispatch(3);
        mesh.Wait(1000);

        Assert.Equal(new PowerRange(3, 3), result.Delivery.Range);
        Assert.Equal(DeviceFlags.On | DeviceFlags.ConfirmedOn, Flags);
    }

    [Fact]
    public void A_first_start_adopts_the_relays_even_against_their_mode()
    {
        Device[] devices = [Heater with { Mode = DeviceMode.Off, Fallback = Fallback.Off }];
        mesh = new(devices, observer: tap, newDriver: _ => new ModelDriver([Heater with { IsOn = true }], new(), Timing, 1));

        mesh.Wait(200_000);

        Assert.True(Relay.IsOn && Flags.HasAny(DeviceFlags.On));
    }

    [Fact]
    public void A_commit_that_comes_before_a_restarted_agent_has_read_its_relay_binds()
    {
        Start([Heater]);
        Dispatch(3);
        mesh.Wait(1000);
        mesh.Network.Agents[0].Crash();
        Relay.LoseMains(forMs: 5000, comesUpOn: false);
        mesh.Network.Agents[0].Start();
        mesh.Wait(2000);

        Dispatch(3);
        mesh.Wait(10_000);

        Assert.True(Relay.IsOn);
    }

    [Fact]
    public void A_relay_whose_report_of_going_on_was_lost_is_not_taken_for_welded()
    {
        Start([Heater], new() { MeterPeriodMs = 1000 });
        Relay.IsDeaf = true;
        Relay.PressButton();

        // Only its readings get through, for longer than a weld needs.
        for (var second = 0; second < 10; second++)
        {
            mesh.Network.Agents[0].Node!.HearRelay(Heater.Id, new RelayNews(null, PowerKw: 3), mesh.Network.Agents[0].Now);
            mesh.Wait(1000);
        }

        Relay.IsDeaf = false;
        mesh.Wait(2 * Timing.PollMs);

        Assert.Equal(RelayFault.None, Flags.Fault());
    }

    [Fact]
    public void A_command_that_is_on_its_way_is_not_taken_back_where_that_could_break_a_minimum_time()
    {
        Start([Heater with { MinOffSeconds = 60 }], new() { ClosingMs = 3000 });
        Dispatch(3);

        Dispatch(0);
        mesh.Wait(4000);

        Assert.Equal([true], changes.Select(change => change.IsOn));
    }

    [Fact]
    public void A_relay_that_changed_while_its_agent_was_down_is_not_put_back_to_the_old_commit()
    {
        Start([Heater]);
        Dispatch(3);
        mesh.Wait(1000);

        mesh.Network.Agents[0].Crash();
        Relay.PressButton();
        mesh.Wait(1000);
        mesh.Network.Agents[0].Start();
        mesh.Wait(100_000);

        Assert.Equal([true, false], changes.Select(change => change.IsOn));
    }

    [Fact]
    public void A_lost_command_is_repeated_and_in_doubt_meanwhile()
    {
        Start([Heater]);
        Relay.IsJammed = true;
        Dispatch(3);

        mesh.Wait(2000);
        var meanwhile = Agent.Range;
        Relay.IsJammed = false;
        mesh.Wait(2000);

        Assert.Equal((new PowerRange(0, 3), new PowerRange(3, 3)), (meanwhile, Agent.Range));
        Assert.Single(tap.Switches);
    }

    [Fact]
    public void A_relay_that_is_deaf_for_35_seconds_gets_there_within_10_more()
    {
        Start([Heater with { IsOn = true }]);
        Relay.IsDeaf = true;

        mesh.Tell(new OverrideAsked(Heater.Id, DeviceMode.Off, null));
        mesh.Wait(35_000);
        Assert.Equal((RelayFault.Unconfirmed, 3), (Flags.Fault(), Agent.Power.CommandedKw));
        Relay.IsDeaf = false;
        mesh.Wait(11_000);

        Assert.Equal((RelayFault.None, false), (Flags.Fault(), Relay.IsOn));
    }

    [Fact]
    public void A_command_that_a_later_dispatch_has_made_up_for_is_given_up()
    {
        Start([Heater, new("spare", 3, 5)]);
        Relay.IsJammed = true;
        Dispatch(3);
        mesh.Wait(Timing.ConfirmMs + 1000);

        Dispatch(3);
        Relay.IsJammed = false;
        mesh.Wait(2 * Timing.ExpiryMs);

        Assert.Equal((3, RelayFault.None), (Driver.DrawKw, Flags.Fault()));
        Assert.Empty(changes);
    }

    [Fact]
    public void A_command_that_comes_after_it_was_given_up_is_undone_and_is_no_button_press()
    {
        Start([Heater with { MinOnSeconds = 20 }], new() { ClosingMs = 15_000 });
        Dispatch(3);
        mesh.Wait(Timing.ConfirmMs + 1000);

        Dispatch(0);
        mesh.Wait(60_000);

        Assert.Equal([true, false], changes.Select(change => change.IsOn));
        Assert.InRange(changes[1].AtMs - changes[0].AtMs, 20_000, 21_000);
    }

    [Fact]
    public void A_silent_relay_is_offline_after_three_polls_and_is_read_again_when_it_speaks()
    {
        Start([Heater]);
        Relay.IsDeaf = true;

        mesh.Wait(Timing.ExpiryMs - 5000);
        Assert.Equal(RelayFault.None, Flags.Fault());
        mesh.Wait(6000);
        Assert.Equal(RelayFault.Offline, Flags.Fault());
        Relay.IsDeaf = false;
        mesh.Wait(Timing.PollMs);

        Assert.Equal(DeviceFlags.ConfirmedOff, Flags);
    }

    [Theory]
    [InlineData(2, 0.003, true)]
    [InlineData(2, 0.5, false)]
    [InlineData(2, -1.9, false)]
    [InlineData(-2, 0, false)]
    [InlineData(0, 0, false)]
    public void Only_a_load_can_be_found_to_draw_nothing_and_only_once_its_meter_has_settled(double listedKw, double drawKw, bool isFound)
    {
        Start([Heater with { PowerKw = listedKw }]);
        Relay.LoadKw = drawKw;
        mesh.Tell(new OverrideAsked(Heater.Id, DeviceMode.On, null));

        mesh.Wait(Timing.SettleMs - 500);
        Assert.Empty(Agent.Status.MeasuredKw);
        mesh.Wait(1500);

        Assert.Equal([drawKw], Agent.Status.MeasuredKw);
        Assert.Equal(isFound, Flags.Fault() == RelayFault.NoDraw);
    }

    [Fact]
    public void An_empty_charger_is_in_the_range_while_on_and_is_tried_ever_less_often()
    {
        Start([Heater]);
        Relay.LoadKw = 0;
        Dispatch(3);
        mesh.Wait(Timing.SettleMs + 1000);
        Assert.Equal((0, new PowerRange(0, 3)), (Agent.Power.CommandedKw, Agent.Range));

        for (var step = 0; step < 350; step++)
        {
            Dispatch(3);
            mesh.Wait(10_000);
        }

        var rests = changes.Skip(1).Chunk(2).Where(pair => pair.Length == 2).Select(pair => (pair[1].AtMs - pair[0].AtMs) / Timing.RestMs);
        Assert.Equal([1, 2, 4, 4], rests);
    }

    [Fact]
    public void A_load_that_is_later_than_usual_is_made_up_for_at_once_but_not_given_up_before_it_has_settled()
    {
        Start([Heater, new("spare", 3, 5)]);
        Follow(3, steps: 2);
        Follow(0, steps: 2);
        Relay.LoadKw = 0;

        Follow(3, steps: 3);
        Assert.Equal((true, 3), (Relay.IsOn, Driver.DrawKw));
        Follow(3, steps: 4);

        Assert.Equal((false, 3), (Relay.IsOn, Driver.DrawKw));
    }

    [Fact]
    public void A_held_target_is_dispatched_again_when_the_loads_turn_out_to_draw_less()
    {
        var loads = Enumerable.Range(1, 5).Select(number => new Device($"load{number}", 3, 1)).ToList();
        Start(loads, new() { LeastDrawShare = 0.6, MostDrawShare = 0.6 });

        mesh.Run(new DispatchRequest(9) { Gamma = 100, HoldMs = 600_000 });
        mesh.Wait(4 * Timing.SettleMs);

        Assert.Equal(9, Driver.DrawKw, 9);
    }

    [Fact]
    public void A_weld_that_has_lasted_is_held_until_it_is_cleared()
    {
        Start([Heater]);
        Relay.IsWelded = true;
        mesh.Wait(Timing.PollMs + Timing.ConfirmMs + 1000);
        Assert.Equal((RelayFault.Welded, 3), (Flags.Fault(), Agent.Power.CommandedKw));

        Relay.IsWelded = false;
        mesh.Wait(2 * Timing.PollMs);
        Assert.Equal((RelayFault.Welded, 0), (Flags.Fault(), Agent.Power.CommandedKw));
        mesh.Tell(new ClearFaultAsked(Heater.Id));
        mesh.Wait(1000);

        Assert.Equal(DeviceFlags.ConfirmedOff, Flags);
    }

    [Fact]
    public void A_slow_meter_is_not_held_for_a_weld()
    {
        Start([Heater with { IsOn = true }], new() { MeterPeriodMs = 60_000 });
        for (var seconds = 0; seconds < 61 && Agent.Status.MeasuredKw is not [3]; seconds++)
        {
            mesh.Wait(1000);
        }

        Dispatch(0);
        mesh.Wait(61_000);

        Assert.Equal(DeviceFlags.ConfirmedOff, Flags);
    }

    [Fact]
    public void A_relays_own_timer_outlasts_a_lost_report_and_a_quick_restart_but_not_its_agent()
    {
        var timing = Timing with { FailsafeMs = 30_000 };
        mesh = new([Heater with { Fallback = Fallback.Off }], observer: tap, newDriver: own => new ModelDriver(own, new(), timing, 1));
        mesh.Wait(1000);
        Dispatch(3);

        for (var round = 0; round < 10; round++)
        {
            Relay.IsDeaf = round % 2 == 1;
            mesh.Wait(12_000);
        }

        Relay.IsDeaf = false;
        mesh.Network.Agents[0].Crash();
        mesh.Wait(1000);
        mesh.Network.Agents[0].Start();
        mesh.Wait(100_000);
        Assert.True(Relay.IsOn);
        Assert.Single(tap.Switches);
        mesh.Network.Agents[0].Crash();
        mesh.Wait(timing.FailsafeMs + 200);

        Assert.False(Relay.IsOn);
    }

    [Fact]
    public void A_trip_that_is_cleared_too_soon_closes_the_relay_only_once_more()
    {
        Start([Heater]);
        Relay.IsOverloaded = true;
        Dispatch(3);
        mesh.Wait(60_000);

        mesh.Tell(new ClearFaultAsked(Heater.Id));
        mesh.Wait(60_000);

        Assert.Equal([true, false, true, false], changes.Select(change => change.IsOn));
        Assert.Equal(RelayFault.Tripped, Flags.Fault());
    }

    [Theory]
    [InlineData(DeviceMode.On, false)]
    [InlineData(DeviceMode.Off, false)]
    [InlineData(DeviceMode.Auto, true)]
    public void A_button_may_stop_any_device_but_not_start_one_that_is_kept_off(DeviceMode mode, bool endsOn)
    {
        Start([Heater with { Mode = mode }]);
        Dispatch(0);
        mesh.Wait(1000);

        Relay.PressButton();
        mesh.Wait(1000);
        Dispatch(0);
        mesh.Wait(1000);

        Assert.Equal(endsOn, Relay.IsOn);
    }

    [Fact]
    public void With_a_constant_target_and_noisy_meters_a_settled_fleet_switches_nothing()
    {
        var fleet = FleetFamily.Homes.Generate(100, 4);
        Start(fleet.Devices, new() { LeastDrawShare = 0.6, MostDrawShare = 1.1, MeterNoise = 0.03, MeterPeriodMs = 2000 });
        Follow(fleet.TargetKw, steps: 150);
        tap.Switches.Clear();

        Follow(fleet.TargetKw, steps: 300);

        Assert.Empty(tap.Switches);
        Assert.InRange(Driver.DrawKw / fleet.TargetKw, 0.98, 1.02);
    }

    [Theory]
    [InlineData(1.8, 2)]
    [InlineData(3.3, 60)]
    public void The_power_used_follows_a_real_change_and_ignores_a_spike(double nextKw, int readings)
    {
        var estimate = new DrawEstimate(3);
        foreach (var readingKw in (double[])[.. Enumerable.Repeat(3.0, 20), 9, 3, 3])
        {
            estimate.Add(readingKw);
            Assert.Equal(3, estimate.Kw);
        }

        for (var count = 0; count < readings; count++)
        {
            estimate.Add(nextKw);
        }

        Assert.InRange(estimate.Kw / nextKw, 0.95, 1.05);
    }

    private void Start(IReadOnlyList<Device> devices, RelayTroubles? troubles = null, ulong seed = 1)
    {
        mesh = new(devices, agentCount: 1, observer: tap, newDriver: own => new ModelDriver(own, troubles ?? new(), Timing, seed));
        Driver.Relays.GetValueOrDefault(Heater.Id)?.OnSwitch = (isOn, atMs) => changes.Add((isOn, atMs));
        mesh.Wait(1000);
    }

    private Core.Mesh.History.DispatchResult Dispatch(double targetKw) =>
        mesh.Run(new DispatchRequest(targetKw) { Gamma = 100, Warm = true, Seed = ++dispatches });

    private void Follow(double targetKw, int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            Dispatch(targetKw);
            mesh.Wait(2000);
        }
    }
}
