using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Core.Tests.Mesh;

public sealed class DeviceRuleTests
{
    private static readonly MeshTiming Timing = new();

    private readonly Tap tap = new();

    [Fact]
    public void A_minimum_time_holds_across_dispatches_and_a_restart_and_the_certificate_is_for_the_locked_problem()
    {
        var (mesh, fleet) = Start(new Device("heater", 3, 1) { MinOnSeconds = 120 });
        mesh.Run(fleet.Request());
        Restart(mesh);

        var locked = mesh.Run((fleet with { TargetKw = 0 }).Request());
        mesh.Wait(120_000);
        var free = mesh.Run((fleet with { TargetKw = 0.1 }).Request());

        Assert.Equal((3, true), (locked.Outcome.PowerKw, locked.Outcome.Optimal));
        Assert.Equal(0, free.Outcome.PowerKw);
        Assert.Equal([true, false], tap.Switches.Select(entry => entry.Action.IsOn));
    }

    [Fact]
    public void An_override_waits_for_the_minimum_time_and_ends_at_its_expiry()
    {
        var (mesh, fleet) = Start(new Device("heater", 3, 1) { MinOnSeconds = 10 });
        mesh.Run(fleet.Request());

        mesh.Tell(new OverrideAsked("heater", DeviceMode.Off, DurationMs: 30_000));
        mesh.Wait(20_000);
        var forced = mesh.Run(fleet.Request());
        mesh.Wait(11_000);
        var expired = mesh.Run(fleet.Request());

        Assert.Equal((SwitchCause.Override, false), (tap.Switches[1].Action.Cause, tap.Switches[1].Action.IsOn));
        Assert.InRange(tap.Switches[1].AtMs - tap.Switches[0].AtMs, 10_000, 10_000 + MeshTiming.TickMs);
        Assert.Equal((0, 3), (forced.Outcome.PowerKw, expired.Outcome.PowerKw));
    }

    [Fact]
    public void An_override_between_proposal_and_commit_wins_and_the_result_says_so()
    {
        var (mesh, fleet) = Start(new Device("heater", 3, 1));
        tap.OnSending = (from, message) =>
        {
            if (message is Commit commit)
            {
                from.Far.Enqueue(new OverrideOrder(commit.Epoch, commit.Run + 1, "heater", DeviceMode.Off, null));
            }

            return message;
        };

        var result = mesh.Run(fleet.Request());

        Assert.Equal([Choice.On | Choice.Switched | Choice.Held], result.Shares[0].Choices);
        Assert.Empty(tap.Switches);
    }

    [Theory]
    [InlineData(nameof(RelayFault.Offline))]
    [InlineData(nameof(RelayFault.NoDraw))]
    public void The_next_dispatch_makes_up_for_a_faulty_relay(string fault)
    {
        var isOffline = fault == nameof(RelayFault.Offline);
        var fleet = new GeneratedFleet([new Device("cheap", 3, 1) { IsOn = !isOffline }, new Device("dear", 3, 2)], 3, 100);
        var mesh = new InMemoryMesh(fleet.Devices, agentCount: 1, newDriver: own => new ModelDriver(own, new(), new(), 1));
        var relay = mesh.Network.Agents[0].Driver!.Relays["cheap"];
        relay.IsDeaf = isOffline;
        relay.LoadKw = 0;
        mesh.Wait(new RelayTiming().ExpiryMs + 1000);

        var result = mesh.Run(fleet.Request());

        Assert.Equal((3, 2), (result.Outcome.PowerKw, result.Outcome.Cost));
        Assert.Equal([false, true], mesh.StatesOf(result));
    }

    [Fact]
    public void A_device_returns_to_the_last_commit_when_its_override_ends_and_is_in_doubt_just_before()
    {
        var (mesh, fleet) = Start(new Device("heater", 3, 1));
        mesh.Run(fleet.Request());
        mesh.Tell(new OverrideAsked("heater", DeviceMode.Off, 20_000));

        mesh.Wait(10_000);
        var early = mesh.View().Agents[0].Range;
        mesh.Wait(9000);
        var late = mesh.View().Agents[0].Range;
        mesh.Wait(2000);

        Assert.Equal((0, 3), (early.MaxKw, late.MaxKw));
        Assert.Equal([SwitchCause.Commit, SwitchCause.Override, SwitchCause.Resume], tap.Switches.Select(entry => entry.Action.Cause));
    }

    [Fact]
    public void A_release_ends_although_a_mode_opposes_a_fallback_and_that_device_follows_later()
    {
        var (mesh, fleet) = Start(new Device("heater", 3, 1) { Fallback = Fallback.Off, Mode = DeviceMode.On });
        mesh.Run(fleet.Request());

        mesh.Tell(new ReleaseAsked("a test", Origin: null));
        mesh.Wait(Timing.StaggerMs + 1000);
        Assert.True(mesh.View().Agents[0].Status is { UnderCommand: false, Releasing: false });
        Restart(mesh);
        mesh.Tell(new OverrideAsked("heater", DeviceMode.Auto, null));
        mesh.Wait(1000);

        Assert.Equal([SwitchCause.Commit, SwitchCause.Fallback], tap.Switches.Select(entry => entry.Action.Cause));
    }

    [Fact]
    public void Without_the_dispatcher_devices_fall_back_after_the_lease_at_spread_times()
    {
        var mesh = StartAllOn();

        mesh.Network.Dispatcher.Crash();
        var lostAtMs = mesh.NowMs;
        mesh.Wait(Timing.LeaseMs + Timing.StaggerMs + 1000);

        AssertStaggered(lostAtMs + Timing.LeaseMs - Timing.HeartbeatMs);
    }

    [Fact]
    public void A_release_is_staggered_too()
    {
        var mesh = StartAllOn();

        var releasedAtMs = mesh.NowMs;
        mesh.Tell(new ReleaseAsked("a test", Origin: null));
        mesh.Wait(Timing.StaggerMs + 1000);

        AssertStaggered(releasedAtMs);
    }

    [Fact]
    public void Restarts_alone_flip_nothing()
    {
        var mesh = StartAllOn();

        Restart(mesh);
        mesh.Wait(2 * (Timing.LeaseMs + Timing.StaggerMs));

        Assert.Empty(tap.Switches);
    }

    [Fact]
    public void An_agent_that_was_never_commanded_leaves_its_devices_alone()
    {
        var (mesh, _) = Start(new Device("pump", 3, 1) { IsOn = true, Fallback = Fallback.Off });

        mesh.Network.Dispatcher.Crash();
        mesh.Wait(2 * (Timing.LeaseMs + Timing.StaggerMs));

        Assert.Empty(tap.Switches);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_constant_target_switches_nothing_after_the_first_step(bool onePrice)
    {
        var fleet = FleetFamily.Homes.Generate(1000, 4).With(device => device with { Cost = onePrice ? 0.2 * device.PowerKw : device.Cost, MinOnSeconds = 6 });
        var mesh = new InMemoryMesh(fleet.Devices, observer: tap);
        mesh.Run(fleet.Request() with { Warm = true });
        tap.Switches.Clear();

        for (var step = 1ul; step <= 8; step++)
        {
            mesh.Wait(2000);
            Assert.InRange(mesh.Run(fleet.Request() with { Warm = true, Seed = step }).Effort.Rounds, 0, 20);
        }

        Assert.Empty(tap.Switches);
    }

    private static void Restart(InMemoryMesh mesh)
    {
        foreach (var process in mesh.Network.Processes)
        {
            process.Crash();
            mesh.Wait(1000);
            process.Start();
        }

        mesh.Wait(1000);
    }

    private (InMemoryMesh, GeneratedFleet) Start(params Device[] devices) => (new InMemoryMesh(devices, observer: tap), new GeneratedFleet(devices, 3, 100));

    private InMemoryMesh StartAllOn()
    {
        var fleet = FleetFamily.Homes.Generate(400, 1).With(device => device with { Fallback = Fallback.Off }) with { TargetKw = 1e5 };
        var mesh = new InMemoryMesh(fleet.Devices, observer: tap);
        mesh.Run(fleet.Request());
        tap.Switches.Clear();
        return mesh;
    }

    private void AssertStaggered(long fromMs)
    {
        Assert.Equal(400, tap.Switches.Count);
        Assert.All(tap.Switches, entry => Assert.True(entry is { Action: { IsOn: false, Cause: SwitchCause.Fallback } } && entry.AtMs >= fromMs));
        Assert.InRange(tap.Switches.CountBy(entry => entry.AtMs / 1000).Max(second => second.Value), 1, 30);
    }
}
