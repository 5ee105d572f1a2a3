using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Graphs;

/// <summary>The graph and spanning tree of a run: the connected part with the most devices, rooted near its centre.</summary>
internal sealed class Layout
{
    private readonly Dictionary<string, List<string>> neighbours;

    /// <param name="deviceCounts">The hosts that may take part; at least one.</param>
    public Layout(IReadOnlyDictionary<string, int> deviceCounts, IReadOnlyList<AgentLink> links)
    {
        Links = links;
        neighbours = deviceCounts.Keys.ToDictionary(host => host, _ => new List<string>());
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
        Places = tree.ToDictionary(
            node => node.Key,
            node => new Place(
                [.. neighbours[node.Key].Select(other => new Neighbour(other, Math.Min(deviceCounts[node.Key], deviceCounts[other])))],
                node.Value,
                [.. neighbours[node.Key].Where(other => tree[other] == node.Key)]));
        DeviceCount = tree.Keys.Sum(host => deviceCounts[host]);
        MaxDegree = Places.Values.Max(place => place.Neighbours.Count);
        MeanDegree = Places.Values.Average(place => place.Neighbours.Count);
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
        foreach (var host in deviceCounts.Keys.Order(StringComparer.Ordinal).Where(host => !seen.Contains(host)))
        {
            parts.Add(Search(host));
            seen.UnionWith(parts[^1].Keys);
        }

        return parts.MaxBy(part => part.Keys.Sum(host => deviceCounts[host]))!;
    }

    /// <summary>The middle of a longest shortest path, as two searches find it. A sweep takes as many hops as the tree is deep.</summary>
    private string Centre(OrderedDictionary<string, string?> part)
    {
        var fromEdge = Search(part.GetAt(part.Count - 1).Key);
        var path = new List<string>();
        for (var host = fromEdge.GetAt(fromEdge.Count - 1).Key; host is not null; host = fromEdge[host])
        {
            path.Add(host);
        }

        return path[path.Count / 2];
    }

    /// <summary>Breadth first: each host reached, in order of distance, with its parent.</summary>
    private OrderedDictionary<string, string?> Search(string start)
    {
        var parents = new OrderedDictionary<string, string?> { [start] = null };
        for (var i = 0; i < parents.Count; i++)
        {
            var host = parents.GetAt(i).Key;
            foreach (var other in neighbours[host])
            {
                parents.TryAdd(other, host);
            }
        }

        return parents;
    }
}
