using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Methods;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>
/// Chargers of 7 kW behind one fuse, on one agent or each on its own. The relays take up to a second to obey.
/// </summary>
public sealed class CircuitGuardTests
{
    private static readonly Circuit ForOne = new("fuse", 10);
    private static readonly Circuit MeteredForThree = new("fuse", 24) { BaseKw = 1, Meter = "house/power" };

    private readonly List<string> switches = [];
    private InMemoryMesh mesh = null!;
    private Device[] devices = [Charger("cheap", 1), Charger("dear", 3), Charger("middling", 2)];
    private double peakKw;

    public static TheoryData<int> AgentCounts => [1, 3];

    private double TrueKw => mesh.Network.Agents.Sum(agent => agent.TruePowerKw);

    private string[] Running => [.. devices.Where(device => RelayOf(device.Id).IsOn).Select(device => device.Id)];

    private CircuitView Fuse => mesh.View().Circuits!.Circuits[0];

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void A_swap_switches_on_only_once_off_is_confirmed(int agentCount)
    {
        Start(ForOne, agentCount);
        Dispatch(7);
        Redefine("cheap", cost: 9);

        var result = Dispatch(7);

        Assert.Equal(["cheap on", "cheap off", "middling on"], switches);
        Assert.Equal((7, 7, 0), (peakKw, result.Delivery.AcknowledgedPowerKw, result.Delivery.UnacknowledgedCount));
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void Nothing_takes_the_room_of_a_relay_that_will_not_open(int agentCount)
    {
        Start(ForOne, agentCount);
        Dispatch(7);
        RelayOf("cheap").IsJammed = true;
        Redefine("cheap", cost: 9);

        var result = Dispatch(7);
        mesh.Wait(60_000);

        Assert.Equal(["cheap on"], switches);
        Assert.Equal(1, result.Delivery.UnacknowledgedCount);
        Assert.Equal(1, Fuse.WaitingCount);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void Of_two_overrides_that_do_not_fit_the_second_waits_for_the_first_to_end(int agentCount)
    {
        Start(ForOne, agentCount);
        Override("dear", DeviceMode.On);
        Override("cheap", DeviceMode.On);
        Assert.Equal(["dear"], Running);

        Override("dear", DeviceMode.Off);

        Assert.Equal(["cheap"], Running);
        Assert.Equal(7, peakKw);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void The_owner_gets_the_room_of_a_dispatched_device(int agentCount)
    {
        Start(ForOne, agentCount);
        mesh.Run(new DispatchRequest(7) { Gamma = 100, HoldMs = 600_000 });
        mesh.Wait(3000);

        Override("dear", DeviceMode.On);
        mesh.Wait(3000);

        Assert.Equal(["cheap on", "cheap off", "dear on"], switches);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void Without_the_dispatcher_only_the_fallbacks_that_fit_come_on(int agentCount)
    {
        devices = Array.ConvertAll(devices, device => device with { Fallback = Fallback.On });
        Start(new Circuit("fuse", 15), agentCount);
        Dispatch(0);

        mesh.Network.Dispatcher.Crash();
        mesh.Wait(120_000);

        Assert.Equal((14, 14), (TrueKw, peakKw));
    }

    [Theory]
    [InlineData(1, 21)]
    [InlineData(20, 0)]
    public void An_allowance_shrinks_by_what_the_base_load_rises_while_its_agent_is_alone(double baseKw, double expectedKw)
    {
        devices = Array.ConvertAll(devices, device => device with { Fallback = Fallback.On });
        Start(MeteredForThree, agentCount: 3);
        Dispatch(0);
        mesh.Network.Dispatcher.Crash();

        Meter(baseKw, forMs: 120_000);

        Assert.Equal(expectedKw, peakKw);
    }

    [Fact]
    public void A_missing_agent_keeps_its_room_through_a_restart_of_the_dispatcher()
    {
        devices[0] = devices[0] with { Fallback = Fallback.Off };
        Start(ForOne, agentCount: 3);
        Dispatch(7);
        mesh.Network.Agents[0].Crash();
        mesh.Network.Dispatcher.Crash();
        mesh.Network.Dispatcher.Start();
        mesh.Wait(120_000);

        var result = Dispatch(7);

        Assert.Equal(0, result.Delivery.OnCount);
        Assert.Equal(["cheap on"], switches);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void Chargers_that_are_on_without_a_car_count_in_full(int agentCount)
    {
        devices = Array.ConvertAll(devices, device => device with { MinOnSeconds = 3600 });
        Start(ForOne, agentCount);
        Array.ForEach(devices, device => RelayOf(device.Id).LoadKw = 0);

        for (var step = 0; step < 5; step++)
        {
            Dispatch(7);
            mesh.Wait(20_000);
        }

        Assert.Equal(["cheap"], Running);
    }

    [Fact]
    public void A_load_that_has_drawn_little_still_takes_its_listed_room()
    {
        Start(new Circuit("fuse", 15), agentCount: 1);
        Array.ForEach(devices, device => RelayOf(device.Id).LoadKw = 4);

        for (var step = 0; step < 5; step++)
        {
            Assert.Equal(0, Dispatch(12).Delivery.UnacknowledgedCount);
            mesh.Wait(20_000);
        }

        Assert.Equal(["cheap", "middling"], Running);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void A_rise_of_the_base_load_sheds_the_dearest_without_the_dispatcher(int agentCount)
    {
        Start(MeteredForThree, agentCount);
        Dispatch(21);
        mesh.Network.Dispatcher.Crash();

        Meter(baseKw: 8, forMs: 3000);
        Assert.Equal(["cheap", "middling"], Running);

        Meter(baseKw: 15, forMs: 3000);
        Assert.Equal(["cheap"], Running);

        Meter(baseKw: 1, forMs: CircuitGuard.ShedRestMs / 2);
        Assert.Equal(["cheap"], Running);

        Meter(baseKw: 1, forMs: CircuitGuard.ShedRestMs);
        Assert.Equal(21, TrueKw);
    }

    [Fact]
    public void What_a_minimum_time_keeps_on_is_an_alarm_until_it_can_be_shed()
    {
        devices = Array.ConvertAll(devices, device => device with { MinOnSeconds = device.Id == "cheap" ? 0 : 40 });
        Start(MeteredForThree, agentCount: 1);
        Dispatch(21);

        Meter(baseKw: 15, forMs: 3000);
        Assert.Equal(["dear", "middling"], Running);
        Assert.Equal(5, Assert.Single(mesh.Network.Agents[0].Node!.Overloads).ExcessKw, 1e-6);
        Assert.True(Fuse.IsOverloaded);

        Meter(baseKw: 15, forMs: 45_000);
        Assert.Equal(7, TrueKw);
        Assert.Empty(mesh.Network.Agents[0].Node!.Overloads);
        Assert.False(Fuse.IsOverloaded);
    }

    [Fact]
    public void A_stale_meter_is_named_and_gives_way_to_the_stated_load()
    {
        Start(MeteredForThree, agentCount: 3);
        Meter(baseKw: 12, forMs: 2000);
        Assert.Equal((12, false), (Fuse.BaseKw, Fuse.MeterIsStale));
        Assert.Equal(7, Dispatch(21).Outcome.PowerKw);

        mesh.Wait(CircuitRooms.DefaultMeterTimeoutMs);

        Assert.Equal((1, true), (Fuse.BaseKw, Fuse.MeterIsStale));
        Assert.Equal(21, Dispatch(21).Outcome.PowerKw);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void The_room_up_is_what_the_fuse_leaves(int agentCount)
    {
        Start(new Circuit("fuse", 15), agentCount);
        Dispatch(7);

        var power = mesh.View().Agents.Select(agent => agent.Power).Aggregate((one, other) => one.Add(other));

        Assert.Equal((7, 7), (power.RoomUpKw, power.RoomDownKw));
    }

    [Fact]
    public void Agents_that_disagree_stop_all_dispatches_until_they_agree()
    {
        Start(ForOne with { Line = 2 }, agentCount: 3);
        var raised = CircuitTree.Of([new Circuit("fuse", 15) { Line = 4 }]);
        Rewire(mesh.Network.Agents[1], raised);

        var refused = mesh.Ask(new DispatchRequest(14), null, TestContext.Current.CancellationToken);

        Assert.Equal(FailureKind.Invalid, refused.Failure);
        Assert.Contains("10 on line 2 of the circuits of 'agent-0', but 15 on line 4", refused.Reason, StringComparison.Ordinal);
        Assert.Empty(switches);

        Rewire(mesh.Network.Agents[0], raised);
        Rewire(mesh.Network.Agents[2], raised);
        Dispatch(14);
        Assert.Equal(14, TrueKw);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void A_limit_that_is_lowered_sheds(int agentCount)
    {
        Start(new Circuit("fuse", 21), agentCount);
        Dispatch(21);

        mesh.Network.Agents.ToList().ForEach(agent => Rewire(agent, CircuitTree.Of([ForOne])));
        mesh.Wait(5000);

        Assert.InRange(TrueKw, 0, 7);
        Assert.False(Fuse.IsOverloaded);
    }

    [Theory]
    [MemberData(nameof(AgentCounts))]
    public void A_load_waits_for_the_generator_that_offsets_it_and_stops_before_it(int agentCount)
    {
        devices = [Charger("cheap", 1), Charger("dear", 3), Charger("generator", 5) with { PowerKw = -5 }];
        Start(ForOne, agentCount);

        Dispatch(9);
        Dispatch(7);

        Assert.Equal(["generator on", "dear on", "dear off", "generator off"], switches.Where(each => each != "cheap on"));
        Assert.Equal(9, peakKw);
    }

    [Fact]
    public void The_papers_methods_are_refused()
    {
        Start(ForOne, agentCount: 3);

        var refused = mesh.Ask(new DispatchRequest(7) { Method = Method.NnnDDa }, null, TestContext.Current.CancellationToken);

        Assert.Equal("The method nnn-d-da cannot keep to circuits. Use nnn-d-fast, which does.", refused.Reason);
    }

    private static Device Charger(string id, double cost) => new(id, 7, cost) { Circuit = "fuse" };

    private void Start(Circuit fuse, int agentCount)
    {
        var slow = new RelayTroubles { LateShare = 1, MostLateMs = 1000 };
        mesh = new InMemoryMesh(
            devices,
            agentCount,
            linkDelayMs: 5,
            observer: new Tap(),
            newDriver: own => new ModelDriver(own, slow, new RelayTiming(), seed: 1),
            circuits: CircuitTree.Of([fuse]));
        mesh.Wait(1000);
        foreach (var device in devices)
        {
            RelayOf(device.Id).OnSwitch = (isOn, _) =>
            {
                switches.Add($"{device.Id} {(isOn ? "on" : "off")}");
                peakKw = Math.Max(peakKw, TrueKw);
            };
        }
    }

    private DispatchResult Dispatch(double targetKw)
    {
        var result = mesh.Run(new DispatchRequest(targetKw) { Gamma = 100 });
        mesh.Wait(2000);
        return result;
    }

    private void Override(string id, DeviceMode mode)
    {
        mesh.Tell(new OverrideAsked(id, mode, DurationMs: null));
        mesh.Wait(4000);
    }

    private void Redefine(string id, double cost)
    {
        var agent = AgentOf(id);
        agent.Node!.ReplaceDevices([.. agent.Devices.Select(device => device.Id == id ? device with { Cost = cost } : device)], agent.Now);
    }

    private void Rewire(SimulatedAgent agent, CircuitTree circuits)
    {
        agent.Node!.ReplaceDevices(agent.Devices, agent.Now, circuits);
        mesh.Wait(500);
    }

    private void Meter(double baseKw, long forMs)
    {
        for (var waitedMs = 0; waitedMs < forMs; waitedMs += 1000)
        {
            mesh.Network.Agents.ToList().ForEach(agent => agent.Node!.HearMeter("fuse", baseKw, agent.Now));
            mesh.Wait(1000);
        }
    }

    private SimulatedAgent AgentOf(string id) => mesh.Network.Agents.First(agent => agent.Driver!.Relays.ContainsKey(id));

    private ModelRelay RelayOf(string id) => AgentOf(id).Driver!.Relays[id];
}
