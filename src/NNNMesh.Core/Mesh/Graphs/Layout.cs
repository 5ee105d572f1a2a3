using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Graphs;

/// <summary>The graph and spanning tree of a run: the connected part with the most devices, rooted near its centre.</summary>
internal sealed class Layout
{
    private readonly Dictionary<string, List<string>> neighbours;

    /// <param name="deviceCounts">The agents that may take part; at least one.</param>
    public Layout(IReadOnlyDictionary<string, int> deviceCounts, IReadOnlyList<AgentLink> links)
    {
        Links = links;
        neighbours = deviceCounts.Keys.ToDictionary(agent => agent, _ => new List<string>());
        foreach (var link in links)
        {
            neighbours[link.First].Add(link.Second);
            neighbours[link.Second].Add(link.First);
        }

        foreach (var list in neighbours.Values)
        {
            list.Sort(StringComparer.Ordinal);
        }

        Root = Centre(LargestPart(deviceCounts));
        var tree = Search(Root);
        Places = tree.Keys.ToDictionary(agent => agent, PlaceOf);
        DeviceCount = tree.Keys.Sum(agent => deviceCounts[agent]);
        MaxDegree = Places.Values.Max(place => place.Neighbours.Count);
        MeanDegree = Places.Values.Average(place => place.Neighbours.Count);

        Place PlaceOf(string agent)
        {
            var weighted = neighbours[agent].Select(other => new Neighbour(other, Math.Min(deviceCounts[agent], deviceCounts[other])));
            var children = neighbours[agent].Where(other => tree[other] == agent);
            return new Place([.. weighted], Parent: tree[agent], [.. children]);
        }
    }

    /// <summary>The links that it was made from, in any part.</summary>
    public IReadOnlyList<AgentLink> Links { get; }

    public string Root { get; }

    public IReadOnlyDictionary<string, Place> Places { get; }

    public int DeviceCount { get; }

    public int MaxDegree { get; }

    public double MeanDegree { get; }

    private OrderedDictionary<string, string?> LargestPart(IReadOnlyDictionary<string, int> deviceCounts)
    {
        var seen = new HashSet<string>();
        var parts = new List<OrderedDictionary<string, string?>>();
        foreach (var agent in deviceCounts.Keys.Order(StringComparer.Ordinal).Where(agent => !seen.Contains(agent)))
        {
            parts.Add(Search(agent));
            seen.UnionWith(parts[^1].Keys);
        }

        return parts.MaxBy(part => part.Keys.Sum(agent => deviceCounts[agent]))!;
    }

    /// <summary>The middle of a longest shortest path, as two searches find it. A sweep takes as many hops as the tree is deep.</summary>
    private string Centre(OrderedDictionary<string, string?> part)
    {
        var fromEdge = Search(part.GetAt(part.Count - 1).Key);
        var path = new List<string>();
        for (var agent = fromEdge.GetAt(fromEdge.Count - 1).Key; agent is not null; agent = fromEdge[agent])
        {
            path.Add(agent);
        }

        return path[path.Count / 2];
    }

    /// <summary>Breadth first: each agent reached, in order of distance, with its parent.</summary>
    private OrderedDictionary<string, string?> Search(string start)
    {
        var parents = new OrderedDictionary<string, string?> { [start] = null };
        for (var i = 0; i < parents.Count; i++)
        {
            var agent = parents.GetAt(i).Key;
            foreach (var other in neighbours[agent])
            {
                parents.TryAdd(other, agent);
            }
        }

        return parents;
    }
}
