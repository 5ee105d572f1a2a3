using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Simulation;

namespace NNNMesh.Core.Tests.Mesh;

public sealed class GraphTests
{
    private static readonly string[] Thousand = [.. Enumerable.Range(0, 1000).Select(i => $"agent-{i}").Order(StringComparer.Ordinal)];

    [Fact]
    public void The_automatic_graph_has_degree_four_and_a_shallow_tree()
    {
        var layout = new Layout(Thousand.ToDictionary(host => host, _ => 1), Topology.Auto.Links(Thousand, _ => null));

        int Depth(string host) => layout.Places[host].Parent is { } parent ? 1 + Depth(parent) : 0;
        Assert.Equal(1000, layout.Places.Count);
        Assert.Equal(4, layout.MaxDegree);
        Assert.InRange(Thousand.Max(Depth), 6, 9);
    }

    [Fact]
    public void A_host_that_leaves_costs_at_most_two_new_links() =>
        Assert.InRange(Topology.Auto.Links(Thousand[1..], _ => null).Except(Topology.Auto.Links(Thousand, _ => null)).Count(), 1, 2);

    [Fact]
    public void Too_many_peers_are_refused_with_the_limit() =>
        Assert.Contains("129", Assert.Throws<InputException>(() => Topology.Complete.Links(Thousand, _ => null)).Message);

    [Fact]
    public void An_agent_sends_state_only_to_its_neighbours_in_the_users_graph()
    {
        var fleet = FleetFamily.Tight.Generate(9, 1);
        var path = Topology.OfDevices([.. fleet.Devices.Zip(fleet.Devices.Skip(1), (one, next) => (one.Id, next.Id))]);
        var used = new HashSet<AgentLink>();
        var tap = new Tap();
        tap.OnSending = (from, message) =>
        {
            used.UnionWith(message is NeighbourMessage ? [new AgentLink(from.Owner.Name, from.Far.Owner.Name)] : []);
            return message;
        };

        new InMemoryMesh(fleet.Devices, 9, path, observer: tap).Run(fleet.Request()).AssertOptimalFor(fleet);

        Assert.Equal(Enumerable.Range(0, 8).Select(i => new AgentLink($"agent-{i}", $"agent-{i + 1}")).ToHashSet(), used);
    }

    [Fact]
    public void The_answer_does_not_depend_on_the_order_in_which_messages_arrive()
    {
        var fleet = FleetFamily.Homes.Generate(60, 2);
        var (prompt, jittery) = (new InMemoryMesh(fleet.Devices, 12), new InMemoryMesh(fleet.Devices, 12));
        var random = new Randomness.SeededRandom(1);
        jittery.Network.DelayMs = (_, _) => random.Next(30);

        var (first, second) = (prompt.Run(fleet.Request() with { Polish = false }), jittery.Run(fleet.Request() with { Polish = false }));

        Assert.Equal(prompt.StatesOf(first), jittery.StatesOf(second));
        Assert.Equal(first.Outcome with { SolveSeconds = 0 }, second.Outcome with { SolveSeconds = 0 });
    }
}
