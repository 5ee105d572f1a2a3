using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Loads of 3 kW, each on its own agent and each dearer than the last. A target of 6 kW takes the first two.</summary>
public sealed class HoldAloneTests
{
    private const long HoldMs = 600_000;
    private const long SettleMs = 20_000;
    private const long StaggerMs = 30_000;
    private const long LeaseMs = 60_000;

    private readonly Tap tap = new();
    private InMemoryMesh mesh = null!;

    private SimulatedDispatcher Dispatcher => mesh.Network.Dispatcher;

    private string Running =>
        string.Concat(mesh.Network.Agents.SelectMany(agent => agent.Available.Where(load => agent.Relays[load.Id])).Select(load => load.Id));

    [Fact]
    public void The_cheapest_free_device_makes_up_for_one_that_drops_out_until_it_is_back()
    {
        StartAlone(Loads());

        SetAvailable("a", false);
        Assert.Equal("bc", Running);

        SetAvailable("a", true);
        Assert.Equal(("ab", 2), (Running, tap.Switches.Count));
    }

    [Theory]
    [InlineData("homes")]
    [InlineData("tight")]
    [InlineData("signed")]
    public void An_undisturbed_fleet_switches_nothing_and_sends_less_than_a_message_a_second_on_each_link(string family)
    {
        var fleet = FleetFamily.All.Single(each => each.Name == family).Generate(200, seed: 3);
        StartAlone([.. fleet.Devices], fleet.TargetKw, agentCount: 40);
        var sent = new List<StreamEnd>();
        tap.OnSending = (from, message) =>
        {
            sent.Add(from);
            return message;
        };

        mesh.Wait(100_000);

        Assert.Empty(tap.Switches);
        Assert.All(mesh.Network.Agents, agent => Assert.True(agent.Node!.HoldsAlone));
        Assert.InRange(sent.CountBy(stream => stream).Max(count => count.Value), 1, 100);
    }

    [Fact]
    public void Equal_devices_make_up_for_each_other_one_for_one()
    {
        StartAlone([.. Enumerable.Range(0, 50).Select(i => new Device($"d{i:00}", 4, 1))], targetKw: 80);

        foreach (var agent in mesh.Network.Agents.Where(agent => agent.TruePowerKw > 0).Take(3))
        {
            agent.SetAvailable(agent.Devices[0].Id, isAvailable: false);
        }

        mesh.Wait(SettleMs);
        Assert.Equal((80, 3), (mesh.Network.Agents.Sum(agent => agent.TruePowerKw), tap.Switches.Count));
    }

    [Fact]
    public void Without_a_hold_nothing_makes_up_and_the_lease_ends_as_ever()
    {
        StartAlone(Loads(), holdMs: 0);

        SetAvailable("a", false);
        Assert.Equal("b", Running);

        mesh.Wait(LeaseMs + StaggerMs);
        Assert.Equal("", Running);
    }

    [Fact]
    public void The_fallbacks_wait_for_the_end_of_the_hold_and_are_then_staggered()
    {
        StartAlone(Loads());

        mesh.Wait(HoldMs + StaggerMs);

        Assert.Equal("", Running);
        Assert.All(tap.Switches, made => Assert.InRange(made.AtMs, HoldMs, HoldMs + StaggerMs + 2000));
        Assert.True(Math.Abs(tap.Switches[0].AtMs - tap.Switches[1].AtMs) > 1000);
    }

    [Fact]
    public void An_island_keeps_the_share_that_it_had_when_its_links_broke()
    {
        StartAlone(Loads()[..5]);
        SetAvailable("a", false);

        Cut([Owner("c"), Owner("e")], mesh.Network.Agents.Except([Owner("c"), Owner("e")]));
        SetAvailable("c", false);

        Assert.Equal("be", Running);
    }

    [Fact]
    public void A_minimum_time_binds_and_its_end_is_used()
    {
        StartAlone([.. Loads().Take(3).Select(load => load with { IsOn = true, MinOffSeconds = 120 })]);

        SetAvailable("a", false);
        Assert.Equal("b", Running);

        mesh.Wait(120_000);
        Assert.Equal("bc", Running);
    }

    [Fact]
    public void A_device_that_its_owner_keeps_off_or_its_fuse_has_no_room_for_is_passed_over()
    {
        var loads = Loads();
        loads[2] = loads[2] with { Mode = DeviceMode.Off };
        loads[3] = loads[3] with { Circuit = "fuse" };
        StartAlone(loads, circuits: CircuitTree.Of([new Circuit("fuse", 2)]));

        SetAvailable("a", false);

        Assert.Equal("be", Running);
    }

    [Fact]
    public void A_need_that_falls_due_runs_and_the_dearest_other_device_gives_way()
    {
        var need = new Need("f", 200_000, 300_000, 100) { Unit = NeedUnit.Seconds };
        StartAlone(Loads(), needs: NeedTable.Of([need], [], UtcZone.Instance));

        mesh.Wait(250_000 - mesh.NowMs);
        Assert.Equal("af", Running);

        mesh.Wait(80_000);
        Assert.Equal("ab", Running);
    }

    [Fact]
    public void An_agent_that_restarts_goes_on_with_its_share_and_its_neighbours()
    {
        StartAlone(Loads());
        SetAvailable("a", false);

        Owner("c").Crash();
        Owner("c").Start();
        mesh.Wait(LeaseMs + StaggerMs);
        Assert.Equal(("bc", 1), (Running, tap.Switches.Count));

        SetAvailable("c", false);
        Assert.Equal("bd", Running);
    }

    [Fact]
    public void A_dispatcher_that_returns_switches_nothing_and_records_what_was_done()
    {
        var id = StartAlone(Loads());
        SetAvailable("a", false);

        Dispatcher.Start();
        mesh.Wait(SettleMs);

        var made = Assert.Single(Dispatcher.Disk.Spells.Values.SelectMany(spell => spell.Switches));
        Assert.Equal(("c", true, SwitchCause.Hold), (made.DeviceId, made.IsOn, made.Cause));
        Assert.Equal(Enumerable.Repeat(id, 6), Dispatcher.Disk.Spells.Values.Select(spell => spell.DispatchId));
        Assert.Equal(("bc", 1, 2), (Running, tap.Switches.Count, Dispatcher.Disk.Dispatches.Count()));
        Assert.All(mesh.Network.Agents, agent => Assert.Empty(agent.Node!.Memory().Holds!.Spells));
    }

    [Fact]
    public void A_dispatcher_that_reaches_only_some_allows_for_what_the_others_have_handed_over()
    {
        StartAlone(Loads());
        SetAvailable("a", false);

        Cut([Dispatcher], [Owner("a")]);
        Dispatcher.Start();
        mesh.Wait(LeaseMs + StaggerMs);

        var taken = Dispatcher.Disk.Dispatches.Last().Result!;
        Assert.Equal((1, "bc", 1), (taken.Delivery.MissingCount, Running, tap.Switches.Count));
        Assert.Equal(0, taken.Delivery.AssumedPowerKw, 0.1);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_release_or_a_new_target_reaches_agents_by_way_of_their_neighbours(bool isRelease)
    {
        Start(Loads(), targetKw: 6, HoldMs, topology: Topology.Ring);
        Cut([Dispatcher], mesh.Network.Agents.Except([Owner("e")]));
        mesh.Wait(LeaseMs + StaggerMs);
        Assert.Equal("ab", Running);

        mesh.Tell(isRelease ? new ReleaseAsked("the operator", Origin: null) : new DispatchAsked(new DispatchRequest(0), Origin: null));
        mesh.Wait(StaggerMs + 2000);

        Assert.Equal("", Running);
        Assert.All(mesh.Network.Agents, agent => Assert.False(agent.Node!.HoldsAlone));
    }

    [Fact]
    public void An_island_that_nobody_can_reach_holds_until_its_time_is_over()
    {
        Start(Loads(), targetKw: 6, HoldMs);
        Cut([Owner("a"), Owner("b")], mesh.Network.Processes.Except([Owner("a"), Owner("b")]));

        mesh.Tell(new ReleaseAsked("the operator", Origin: null));
        mesh.Wait(HoldMs - 5000);
        Assert.Equal("ab", Running);

        mesh.Wait(StaggerMs + 10_000);
        Assert.Equal("", Running);
    }

    [Fact]
    public void A_neighbours_unsound_offers_move_nothing()
    {
        StartAlone(Loads());
        tap.OnSending = (from, message) => message is HoldOffer offer && from.Owner == Owner("a")
            ? offer with { Offer = offer.Offer with { FlowKw = double.NaN } }
            : message;

        SetAvailable("a", false);
        Assert.Equal("b", Running);

        tap.OnSending = (_, message) => message;
        mesh.Wait(SettleMs);
        Assert.Equal("bc", Running);
    }

    private static Device[] Loads() => [.. "abcdef".Select((id, i) => new Device($"{id}", 3, 1 + i) { Fallback = Fallback.Off })];

    private SimulatedAgent Owner(string id) => mesh.Network.Agents.Single(agent => agent.Devices[0].Id == id);

    private string Start(
        Device[] fleet,
        double targetKw,
        long holdMs,
        int? agentCount = null,
        Topology? topology = null,
        CircuitTree? circuits = null,
        NeedTable? needs = null)
    {
        mesh = new InMemoryMesh(fleet, agentCount ?? fleet.Length, topology, linkDelayMs: 5, tap, circuits: circuits, needs: needs);
        var entry = mesh.Ask(new DispatchRequest(targetKw) { HoldMs = holdMs }, null, TestContext.Current.CancellationToken);
        tap.Switches.Clear();
        return entry.Id;
    }

    private string StartAlone(
        Device[] fleet, double targetKw = 6, long holdMs = HoldMs, int? agentCount = null, CircuitTree? circuits = null, NeedTable? needs = null)
    {
        var id = Start(fleet, targetKw, holdMs, agentCount, topology: null, circuits, needs);
        Dispatcher.Crash();
        mesh.Wait(5000);
        return id;
    }

    private void SetAvailable(string id, bool isAvailable)
    {
        Owner(id).SetAvailable(id, isAvailable);
        mesh.Wait(SettleMs);
    }

    private void Cut(IEnumerable<Process> near, IEnumerable<Process> far) => mesh.Network.Cut(near, far);
}
