using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Tests.Mesh;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Faults;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Core.Tests.Faults;

public sealed class IsolationTests
{
    private static readonly GeneratedFleet Fleet = FleetFamily.Tight.Generate(24, 5);

    private readonly Tap tap = new();
    private readonly InMemoryMesh mesh;

    public IsolationTests() => mesh = new InMemoryMesh(Fleet.Devices, 12, linkDelayMs: 2, observer: tap);

    public static TheoryData<string, bool> Misbehaviours => [.. Enum.GetNames<Misbehaviour>().SelectMany(name => new[] { (name, true), (name, false) })];

    [Theory]
    [MemberData(nameof(Misbehaviours))]
    public void A_misbehaving_agent_alone_is_left_out_and_named_and_is_let_back_when_it_mends(string name, bool isRoot)
    {
        var culprit = Pick(isRoot);
        mesh.Run(Fleet.Request());
        tap.OnSending = (from, message) => from.Owner == culprit ? Enum.Parse<Misbehaviour>(name).Apply(from, message) : message;
        mesh.Wait(500);

        AssertLeftOutAlone(culprit, mesh.Run(Fleet.Request()));

        tap.OnSending = (_, message) => message;
        mesh.Wait(Penalty.LongestMs + 1000);
        Assert.Empty(mesh.Run(Fleet.Request()).Missing());
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void An_agent_that_dies_or_freezes_in_mid_dispatch_costs_less_than_a_signal_period(bool isRoot, bool freezes)
    {
        var (victim, startedAtMs) = (Pick(isRoot), mesh.NowMs);
        mesh.Run(Fleet.Request());
        var usualMs = mesh.NowMs - startedAtMs;
        mesh.Network.Scheduler.After(50, freezes ? () => victim.IsPaused = true : victim.Crash);

        var result = mesh.Run(Fleet.Request());

        AssertLeftOutAlone(victim, result);
        Assert.Equal(victim.Devices.Where(device => victim.Relays[device.Id]).Sum(device => device.PowerKw), result.Delivery.AssumedPowerKw);
        Assert.InRange(mesh.NowMs - startedAtMs - (2 * usualMs), 0, 2000);
    }

    [Fact]
    public void A_slow_agent_is_left_out()
    {
        var slow = Pick(isRoot: false);
        mesh.Network.DelayMs = (from, _) => from == slow ? 700 : 2;
        var startedAtMs = mesh.NowMs;

        var result = mesh.Run(Fleet.Request());

        Assert.Contains("slower", AssertLeftOutAlone(slow, result));
        Assert.InRange(mesh.NowMs - startedAtMs, 0, 5000);
    }

    [Fact]
    public void A_network_that_is_slow_for_all_blames_nobody_and_the_deadline_gets_the_best_so_far()
    {
        mesh.Network.DelayMs = (_, _) => 250;
        var startedAtMs = mesh.NowMs;

        var result = mesh.Run(Fleet.Request() with { TimeoutMs = 15_000 });

        Assert.All(result.Shares, share => Assert.Equal(ShareOutcome.Acknowledged, share.Outcome));
        Assert.Equal(StopReason.TimeLimit, result.Outcome.StopReason);
        Assert.InRange(mesh.NowMs - startedAtMs, 0, 15_000);
    }

    [Fact]
    public void A_flapping_agent_is_left_out()
    {
        var flapping = Pick(isRoot: false);
        tap.OnSending = (from, message) =>
        {
            if (from.Owner == flapping && message is RoundValue { Round: 3 })
            {
                flapping.CrashCountdown = 0;
            }

            return message;
        };
        tap.OnCrashed = _ => mesh.Network.Scheduler.After(1, flapping.Start);

        var reasons = Enumerable.Range(0, 6).Select(_ =>
        {
            mesh.Wait(1000);
            return AssertLeftOutAlone(flapping, mesh.Run(Fleet.Request()));
        });

        Assert.Contains("keeps dropping out during dispatches", reasons);
    }

    [Fact]
    public void An_agent_that_accuses_everyone_is_itself_left_out()
    {
        var liar = Pick(isRoot: false);
        tap.OnSending = (from, message) =>
        {
            if (from.Far.Owner == liar && message is BeginRun begin)
            {
                from.Enqueue(new Complaint(begin.Epoch, begin.Place.Neighbours[0].Name, Misconduct.BadValue));
            }

            return message;
        };

        Assert.Contains("accuses", AssertLeftOutAlone(liar, mesh.Run(Fleet.Request())));
    }

    [Fact]
    public void A_dead_link_is_routed_around_and_nobody_is_missing()
    {
        var link = mesh.View().Links[0].Link;
        mesh.Network.Cuts.Add((mesh.Network.Agent(link.First), mesh.Network.Agent(link.Second)));

        var result = mesh.Run(Fleet.Request());

        Assert.Empty(result.Missing());
        result.AssertOptimalFor(Fleet);
    }

    [Fact]
    public void When_a_fixed_graph_splits_the_largest_part_dispatches()
    {
        var fleet = FleetFamily.Homes.Generate(7, 1);
        var path = new InMemoryMesh(fleet.Devices, 7, Topology.OfDevices([.. fleet.Devices.Zip(fleet.Devices.Skip(1), (one, next) => (one.Id, next.Id))]));
        path.Network.Agent("agent-2").Crash();

        var result = path.Run(fleet.Request());

        Assert.Equal(["agent-0", "agent-1", "agent-2"], result.Missing().Select(share => share.Agent));
        result.AssertOptimalFor(fleet);
    }

    [Fact]
    public void A_missing_agent_is_assumed_to_have_fallen_back_once_its_lease_is_over()
    {
        var fleet = FleetFamily.Homes.Generate(3, 1).With(device => device with { Fallback = Fallback.Off }) with { TargetKw = 100 };
        var small = new InMemoryMesh(fleet.Devices);
        small.Run(fleet.Request());
        small.Network.Agents[0].Crash();

        var soon = small.Run(fleet.Request());
        small.Wait(new MeshTiming().LeaseMs + new MeshTiming().StaggerMs);
        var later = small.Run(fleet.Request());

        Assert.Equal((fleet.Devices[0].PowerKw, 0), (soon.Delivery.AssumedPowerKw, later.Delivery.AssumedPowerKw));
    }

    [Fact]
    public void A_commit_that_is_lost_shows_as_not_applied_and_one_that_is_late_switches_nothing()
    {
        var victim = Pick(isRoot: false);
        tap.OnSending = (from, message) =>
        {
            if (message is not Commit || from.Far.Owner != victim)
            {
                return message;
            }

            mesh.Network.Scheduler.After(new MeshTiming().GraceMs + 1, () => from.Far.Enqueue(message));
            return null;
        };

        var result = mesh.Run((Fleet with { TargetKw = 1e6 }).Request());
        mesh.Wait(5000);

        Assert.Equal([victim.Name], result.Shares.Where(share => share.Outcome == ShareOutcome.NotApplied).Select(share => share.Agent));
        Assert.DoesNotContain(true, victim.Relays.Values);
    }

    [Fact]
    public void An_agent_cannot_claim_anothers_device()
    {
        var stolen = new DeviceEntry(Fleet.Devices[0].Id, 1, Fallback.Hold);

        mesh.Tell(new ReportArrived("thief", new Hello("thief", "nowhere", 1, [stolen], new DeviceStatus([DeviceFlags.None], [], [], false), "")));

        Assert.DoesNotContain("thief", mesh.View().Agents.Select(agent => agent.Name));
    }

    private static string AssertLeftOutAlone(SimulatedAgent agent, DispatchResult result)
    {
        var missing = Assert.Single(result.Missing());
        Assert.Equal(agent.Name, missing.Agent);
        result.AssertOptimalFor(Fleet);
        return missing.Reason;
    }

    private SimulatedAgent Pick(bool isRoot) => mesh.Network.Agents.First(agent => agent.Name == mesh.View().Root == isRoot);
}
