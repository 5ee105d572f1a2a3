using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>The mesh as the page draws it. However large the fleet, it has a bounded number of nodes, links and devices.</summary>
/// <param name="Grouped">Each node is a run of agents, and there are no links.</param>
internal sealed record MeshPicture(IReadOnlyList<MeshNode> Nodes, IReadOnlyList<MeshLink> Links, bool Grouped, bool LinksLeftOut)
{
    public const int MaxLinks = 256;

    private const int MaxNodes = 64;
    private const int MaxMarks = 64;

    public static MeshPicture Of(FleetView fleet)
    {
        var agents = fleet.Agents;
        if (agents.Count > MaxNodes)
        {
            return new([.. agents.Chunk(((agents.Count - 1) / MaxNodes) + 1).Select(group => MeshNode.Of(group, withMarks: false))], [], true, true);
        }

        var withMarks = agents.Sum(agent => agent.Devices.Length) <= MaxMarks;
        var places = agents.Index().ToDictionary(agent => agent.Item.Name, agent => agent.Index);

        // Links that are down come first, so that they are never the ones left out.
        var links = fleet.Links.OrderBy(view => view.IsWorking).Take(MaxLinks)
            .Select(view => new MeshLink(places[view.Link.First], places[view.Link.Second], view.IsWorking, view.IsCarried));
        return new([.. agents.Select(agent => MeshNode.Of([agent], withMarks))], [.. links], false, fleet.Links.Count > MaxLinks);
    }
}

/// <summary>A link between two places in the picture's nodes.</summary>
internal sealed record MeshLink(int From, int To, bool Working, bool Carried);

/// <summary>One agent, or the agents from <paramref name="Name"/> to <paramref name="LastName"/>, with counts of their devices.</summary>
/// <param name="Marks">Each device, when the whole fleet is small.</param>
internal sealed record MeshNode(
    string Name, string LastName, int Agents, int LostAgents, int Devices, int On, int Locked, int Overridden, int Faulty, int Missing,
    double PowerKw, IReadOnlyList<DeviceStatus> Marks)
{
    public static MeshNode Of(AgentView[] agents, bool withMarks)
    {
        var totals = FleetMapping.TotalsOf(agents);
        return new(
            agents[0].Name, agents[^1].Name, agents.Length, agents.Count(agent => agent.Presence != Presence.Live),
            totals.Count, totals.OnCount, totals.LockedCount, totals.OverriddenCount, totals.RelayFaultCount, totals.MissingCount,
            DeliveredPower.KwOf(totals),
            withMarks ? [.. agents.SelectMany(agent => agent.Devices.Select((_, index) => FleetMapping.DeviceOf(agent, index)))] : []);
    }
}
