using NNNMesh.Core.Input;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Graphs;

/// <summary>A link between two hosts, with the names in ordinal order.</summary>
internal readonly record struct AgentLink
{
    public AgentLink(string one, string other) => (First, Second) = string.CompareOrdinal(one, other) <= 0 ? (one, other) : (other, one);

    public string First { get; }

    public string Second { get; }
}

/// <summary>The rule that says which hosts are neighbours.</summary>
internal sealed class Topology
{
    /// <summary>No process keeps more streams to peers than this.</summary>
    public const int MaxPeers = 128;

    private const int AutoDegree = 4;

    private readonly IReadOnlyList<(string From, string To)>? deviceEdges;

    private Topology(IReadOnlyList<(string, string)>? deviceEdges) => this.deviceEdges = deviceEdges;

    /// <summary>Two random cycles laid over each other: degree 4, quick to mix, and a host that leaves costs only two new links.</summary>
    public static Topology Auto { get; } = new(null);

    public static Topology Ring { get; } = new(null);

    public static Topology Complete { get; } = new(null);

    /// <summary>The user's own graph of devices. Two hosts are linked when any of their devices are.</summary>
    public static Topology OfDevices(IReadOnlyList<(string From, string To)> edges) => new(edges);

    /// <summary>The topology called auto, ring or complete, or null for any other name.</summary>
    public static Topology? Named(string name) => name.ToUpperInvariant() switch { "AUTO" => Auto, "RING" => Ring, "COMPLETE" => Complete, _ => null };

    /// <param name="hosts">In ordinal order.</param>
    /// <param name="hostOf">The host of a device, or null when it is unknown.</param>
    /// <exception cref="InputException">A host would have too many peers.</exception>
    public IReadOnlyList<AgentLink> Links(IReadOnlyList<string> hosts, Func<string, string?> hostOf)
    {
        if (this == Complete && hosts.Count > MaxPeers + 1)
        {
            throw new InputException($"The complete topology takes at most {MaxPeers + 1} hosts, but there are {hosts.Count}. Use auto.", "topology");
        }

        var links = deviceEdges is not null ? BetweenHosts(deviceEdges, [.. hosts], hostOf)
            : this == Ring ? Cycle(hosts)
            : this == Complete || hosts.Count <= AutoDegree + 1 ? hosts.SelectMany((host, i) => hosts.Skip(i + 1).Select(other => new AgentLink(host, other)))
            : Cycle(Shuffled(hosts, 1)).Concat(Cycle(Shuffled(hosts, 2)));
        AgentLink[] distinct = [.. links.Where(link => link.First != link.Second).Distinct()];

        var crowded = distinct.SelectMany(link => new[] { link.First, link.Second }).CountBy(host => host).FirstOrDefault(degree => degree.Value > MaxPeers);
        return crowded.Key is null
            ? distinct
            : throw new InputException($"The graph gives agent '{crowded.Key}' {crowded.Value} neighbours; the limit is {MaxPeers}.", "topology");
    }

    private static IEnumerable<AgentLink> BetweenHosts(IReadOnlyList<(string From, string To)> edges, HashSet<string> hosts, Func<string, string?> hostOf)
    {
        foreach (var (from, to) in edges)
        {
            if (hostOf(from) is { } one && hostOf(to) is { } other && hosts.Contains(one) && hosts.Contains(other))
            {
                yield return new AgentLink(one, other);
            }
        }
    }

    private static string[] Shuffled(IReadOnlyList<string> hosts, ulong seed) => [.. hosts.OrderBy(host => SeededRandom.Hash(seed, host))];

    private static IEnumerable<AgentLink> Cycle(IReadOnlyList<string> hosts) => hosts.Select((host, i) => new AgentLink(host, hosts[(i + 1) % hosts.Count]));
}
