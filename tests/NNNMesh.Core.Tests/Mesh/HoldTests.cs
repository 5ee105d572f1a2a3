using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Two loads of 3 kW on two agents, of which a target of 3 kW takes the cheap one if it can.</summary>
public sealed class HoldTests
{
    private const long HoldMs = 600_000;

    private static readonly DispatchRequest Held = new(3) { Gamma = 100, HoldMs = HoldMs };
    private static readonly OverrideAsked CheapOff = new("cheap", DeviceMode.Off, DurationMs: null);

    private readonly InMemoryMesh mesh = new([new Device("cheap", 3, 1), new Device("dear", 3, 2)], linkDelayMs: 5);

    private SimulatedAgent Cheap => mesh.Network.Agents[0];

    private SimulatedAgent Dear => mesh.Network.Agents[1];

    private int DispatchCount => mesh.Network.Dispatcher.Disk.Dispatches.Count();

    [Fact]
    public void A_fleet_that_does_not_change_gets_no_further_dispatch()
    {
        mesh.Run(Held);
        mesh.Wait(HoldMs / 2);

        Assert.Equal((1, 3), (DispatchCount, mesh.Status().Hold?.TargetKw));
    }

    [Fact]
    public void Another_device_makes_up_for_an_overridden_one_until_the_override_ends()
    {
        mesh.Run(Held);

        mesh.Tell(CheapOff with { DurationMs = 20_000 });
        mesh.Wait(3000);
        Assert.Equal((0, 3), (Cheap.TruePowerKw, Dear.TruePowerKw));

        mesh.Wait(20_000);
        Assert.Equal((3, 0), (Cheap.TruePowerKw, Dear.TruePowerKw));
    }

    [Fact]
    public void An_agent_that_returns_takes_part_again()
    {
        Cheap.Crash();
        mesh.Run(Held);
        Assert.Equal(3, Dear.TruePowerKw);

        Cheap.Start();
        mesh.Wait(3000);

        Assert.Equal((3, 0), (Cheap.TruePowerKw, Dear.TruePowerKw));
    }

    [Fact]
    public void A_cost_that_is_edited_at_the_agent_is_acted_on()
    {
        mesh.Run(Held);

        Cheap.Node!.ReplaceDevices([new Device("cheap", 3, 5)], Cheap.Now);
        mesh.Wait(3000);

        Assert.Equal((0, 3), (Cheap.TruePowerKw, Dear.TruePowerKw));
    }

    [Fact]
    public void A_load_whose_thermostat_opens_is_replaced_and_is_tried_again_after_its_rest()
    {
        var timing = new RelayTiming { RestMs = 60_000 };
        var metered = new InMemoryMesh(
            [new Device("cheap", 3, 1), new Device("dear", 3, 2)],
            newDriver: devices => new ModelDriver(devices, new RelayTroubles { MeterPeriodMs = 2000 }, timing, seed: 1));
        var heater = metered.Network.Agents[0].Driver!.Relays["cheap"];
        var spare = metered.Network.Agents[1].Driver!.Relays["dear"];
        metered.Run(Held);
        metered.Wait(20_000);

        heater.LoadKw = 0;
        metered.Wait(6000);
        Assert.Equal((false, 3), (heater.IsOn, spare.DrawKw));

        heater.LoadKw = 3;
        metered.Wait(timing.RestMs + 3000);
        Assert.Equal((3, 0), (heater.DrawKw, spare.DrawKw));
    }

    [Fact]
    public void A_minimum_time_that_ends_lets_the_target_be_reached()
    {
        var locked = new InMemoryMesh([new Device("heater", 3, 1) { MinOnSeconds = 30 }]);
        locked.Run(Held with { HoldMs = 0 });

        locked.Run(Held with { TargetKw = 0 });
        locked.Wait(29_000);
        Assert.Equal(3, locked.Network.Agents[0].TruePowerKw);

        locked.Wait(3000);
        Assert.Equal(0, locked.Network.Agents[0].TruePowerKw);
    }

    [Fact]
    public void A_hold_survives_a_restart_and_ends_at_the_same_time()
    {
        mesh.Run(Held);
        var endsAtMs = mesh.Status().Hold!.EndsAtMs;
        Restart();

        mesh.Tell(CheapOff);
        mesh.Wait(3000);

        Assert.Equal((3, endsAtMs), (Dear.TruePowerKw, mesh.Status().Hold?.EndsAtMs));
    }

    [Theory]
    [InlineData("time", false)]
    [InlineData("time", true)]
    [InlineData("release", false)]
    [InlineData("release", true)]
    [InlineData("target", false)]
    [InlineData("target", true)]
    public void A_hold_ends_for_good(string endedBy, bool restarts)
    {
        mesh.Run(Held);
        switch (endedBy)
        {
            case "time":
                mesh.Wait(HoldMs);
                break;
            case "release":
                mesh.Tell(new ReleaseAsked("a test", Origin: null));
                break;
            default:
                mesh.Run(Held with { HoldMs = 0 });
                break;
        }

        mesh.Wait(100);
        if (restarts)
        {
            Restart();
        }

        mesh.Tell(CheapOff);
        mesh.Wait(5000);

        Assert.Equal((0, 0, null), (Cheap.TruePowerKw, Dear.TruePowerKw, mesh.Status().Hold));
    }

    [Fact]
    public void A_dry_run_and_a_dispatch_that_fails_leave_the_hold_as_it_is_also_on_the_disk()
    {
        mesh.Run(Held);
        mesh.Run(new DispatchRequest(6) { DryRun = true });
        mesh.Network.Dispatcher.Disk.StalledUntilMs = mesh.NowMs + 2000;

        var failed = mesh.Ask(Held with { TargetKw = 6, TimeoutMs = 1000 }, null, TestContext.Current.CancellationToken);
        mesh.Wait(2000);
        Restart();

        Assert.Equal((DispatchPhase.Failed, 3), (failed.Phase, mesh.Status().Hold?.TargetKw));
    }

    private void Restart()
    {
        mesh.Network.Dispatcher.Crash();
        mesh.Network.Dispatcher.Start();
        mesh.Wait(2000);
    }
}
