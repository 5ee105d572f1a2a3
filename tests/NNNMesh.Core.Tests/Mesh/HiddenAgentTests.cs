using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation;

namespace NNNMesh.Core.Tests.Mesh;

public sealed class HiddenAgentTests
{
    private static readonly GeneratedFleet Fleet = FleetFamily.Homes.Generate(120, 3);

    /// <summary>One open agent has room for 32 of the 39 others, and the rest join it in a graph of the usual kind.</summary>
    [Theory]
    [InlineData(0, 70, 80)]
    [InlineData(1, 1, 14)]
    [InlineData(2, 0, 0)]
    [InlineData(20, 0, 0)]
    public void Every_agent_takes_part_and_the_graph_settles_on_direct_links_where_there_is_room(int openCount, int leastCarried, int mostCarried)
    {
        var open = FleetSplit.Split(Fleet.Devices, 40).Select(part => part.Name).OrderBy(name => SeededRandom.Hash(9, name)).Take(openCount).ToList();
        var mesh = new InMemoryMesh(Fleet.Devices, 40, linkDelayMs: 10, isHidden: name => !open.Contains(name));
        Assert.Empty(mesh.Run(Fleet.Request()).Missing());

        mesh.Wait(30_000);
        var settled = mesh.View();
        mesh.Wait(60_000);

        Assert.Equal(settled.Epoch, mesh.View().Epoch);
        Assert.All(settled.Links, link => Assert.True(link.IsWorking));
        Assert.InRange(settled.Links.Count(link => link.IsCarried), leastCarried, mostCarried);
        var result = mesh.Run(Fleet.Request());
        Assert.Empty(result.Missing());
        result.AssertOptimalFor(Fleet);
    }

    [Fact]
    public void Carried_links_become_direct_within_half_a_minute_of_being_able_to()
    {
        var mesh = new InMemoryMesh(Fleet.Devices, 12, isHidden: _ => true);
        mesh.Wait(600_000);
        Assert.All(mesh.View().Links, link => Assert.True(link.IsCarried));

        mesh.Network.Hidden!.Clear();
        mesh.Wait(31_000);

        Assert.All(mesh.View().Links, link => Assert.Equal((true, false), (link.IsWorking, link.IsCarried)));
    }

    [Fact]
    public void A_hidden_agent_hangs_on_no_agent_of_the_first_version()
    {
        string[] agents = ["hidden", "new", "old-1", "old-2"];

        var links = Topology.Auto.Links(agents, _ => null, name => name[0] switch
        {
            'h' => AgentReach.Hidden,
            'n' => AgentReach.Open,
            _ => AgentReach.ForwardOnly,
        });

        Assert.Equal(["new"], AgentLink.NeighboursIn(links)["hidden"]);
    }

    [Fact]
    public void A_peer_of_the_first_version_is_only_ever_dialled_forward()
    {
        var second = new PeerRoutes(sortsFirst: false, new SeededRandom(1), nowMs: 0);
        var first = new PeerRoutes(sortsFirst: true, new SeededRandom(1), nowMs: 0);

        Assert.Null(second.TakeDue(canCarry: true, nowMs: 60_000));
        Assert.Equal([LinkRoute.Forward, null], [first.TakeDue(canCarry: true, nowMs: 60_000), first.TakeDue(canCarry: true, nowMs: 60_000)]);
        Assert.Equal([true, false, false], Enum.GetValues<LinkRoute>().Select(first.Admits));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_agent_that_is_left_out_of_dispatches_falls_back_after_a_lease(bool isDispatchedAgain)
    {
        var timing = new MeshTiming();
        var fleet = Fleet.With(device => device with { Fallback = Fallback.Off });
        var tap = new Tap();
        var mesh = new InMemoryMesh(fleet.Devices, 8, observer: tap);
        mesh.Run(fleet.Request());
        var agent = mesh.Network.Agents[3];
        var commandedKw = agent.TruePowerKw;
        tap.OnSending = (from, message) => from.Owner == agent && message is Pulse pulse ? pulse with { LinksUp = [] } : message;
        mesh.Wait(2 * timing.GraceMs);
        Assert.Equal(Presence.Isolated, mesh.View().Agents[3].Presence);
        Assert.True(!isDispatchedAgain || mesh.Run(fleet.Request()).Missing().Single().Agent == agent.Name);

        mesh.Wait(timing.LeaseMs - 1000);
        Assert.Equal((commandedKw, true), (agent.TruePowerKw, commandedKw > 0));
        mesh.Wait(timing.StaggerMs + 2000);

        Assert.Equal(isDispatchedAgain ? 0 : commandedKw, agent.TruePowerKw);
        Assert.Equal(agent.TruePowerKw, mesh.Run(fleet.Request()).Delivery.AssumedPowerKw, 1e-9);
    }
}
