using NNNMesh.Core.Input;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Graphs;

/// <summary>How an agent can be linked, as far as is known.</summary>
internal enum AgentReach
{
    Open,

    /// <summary>Some peer could not dial it, as behind NAT.</summary>
    Hidden,

    /// <summary>It is of version 1.0, so a link to a hidden agent may not come up.</summary>
    ForwardOnly,
}

/// <summary>The rule that says which agents are neighbours.</summary>
internal sealed class Topology
{
    /// <summary>No process keeps more streams to peers than this.</summary>
    public const int MaxPeers = 128;

    private const int AutoDegree = 4;

    /// <summary>A hidden agent dials so many open ones, and an open one takes at most so many such links.</summary>
    private const int HubsPerAgent = 2;
    private const int MaxSpokes = 32;

    private readonly IReadOnlyList<(string From, string To)>? deviceEdges;

    private Topology(IReadOnlyList<(string, string)>? deviceEdges) => this.deviceEdges = deviceEdges;

    /// <summary>Two random cycles laid over each other: degree 4, quick to mix, and an agent that leaves costs only two new links.</summary>
    public static Topology Auto { get; } = new(null);

    public static Topology Ring { get; } = new(null);

    public static Topology Complete { get; } = new(null);

    /// <summary>The user's own graph of devices. Two agents are linked when any of their devices are.</summary>
    public static Topology OfDevices(IReadOnlyList<(string From, string To)> edges) => new(edges);

    /// <summary>The topology called auto, ring or complete, or null for any other name.</summary>
    public static Topology? Named(string name) => name.ToUpperInvariant() switch
    {
        "AUTO" => Auto,
        "RING" => Ring,
        "COMPLETE" => Complete,
        _ => null,
    };

    /// <param name="agents">In ordinal order.</param>
    /// <param name="agentOf">The agent of a device, or null when it is unknown.</param>
    /// <param name="reachOf">Only <see cref="Auto"/> goes by it.</param>
    /// <exception cref="InputException">An agent would have too many peers.</exception>
    public IReadOnlyList<AgentLink> Links(IReadOnlyList<string> agents, Func<string, string?> agentOf, Func<string, AgentReach>? reachOf = null)
    {
        if (this == Complete && agents.Count > MaxPeers + 1)
        {
            throw new InputException(
                $"The complete topology takes at most {MaxPeers + 1} hosts, but there are {agents.Count}. Use auto.", "topology");
        }

        var spokes = this == Auto && reachOf is not null ? Spokes(agents, reachOf) : [];
        string[] others = [.. agents.Except(spokes.Select(spoke => spoke.Agent))];
        var drawn = Draw(others, agentOf).Concat(spokes.Select(spoke => new AgentLink(spoke.Agent, spoke.Hub)));
        AgentLink[] links = [.. drawn.Where(link => link.First != link.Second).Distinct()];
        if (AgentLink.NeighboursIn(links).FirstOrDefault(neighbours => neighbours.Count() > MaxPeers) is { } crowded)
        {
            throw new InputException(
                $"The graph gives agent '{crowded.Key}' {crowded.Count()} neighbours; the limit is {MaxPeers}.", "topology");
        }

        return links;
    }

    private IEnumerable<AgentLink> Draw(string[] agents, Func<string, string?> agentOf)
    {
        if (deviceEdges is not null)
        {
            return BetweenAgents(deviceEdges, [.. agents], agentOf);
        }

        if (this == Ring)
        {
            return Cycle(agents);
        }

        if (this == Complete || agents.Length <= AutoDegree + 1)
        {
            return agents.SelectMany((agent, i) => agents.Skip(i + 1).Select(other => new AgentLink(agent, other)));
        }

        return Cycle(Shuffled(agents, seed: 1)).Concat(Cycle(Shuffled(agents, seed: 2)));
    }

    /// <summary>
    /// Hangs hidden agents on open ones while those have room, since a link between two hidden ones is carried. Each takes the
    /// next ones on a ring of hashes, so an agent that comes or goes moves few others.
    /// </summary>
    private static List<(string Agent, string Hub)> Spokes(IReadOnlyList<string> agents, Func<string, AgentReach> reachOf)
    {
        var spokes = new List<(string Agent, string Hub)>();
        string[] hidden = [.. agents.Where(agent => reachOf(agent) == AgentReach.Hidden)];
        var hubs = Shuffled(hidden.Length == 0 ? [] : [.. agents.Where(agent => reachOf(agent) == AgentReach.Open)], seed: 1);
        var places = Array.ConvertAll(hubs, hub => SeededRandom.Hash(1, hub));
        var counts = new int[hubs.Length];
        foreach (var agent in Shuffled(hidden, seed: 2).Take(hubs.Length * MaxSpokes))
        {
            var found = Array.BinarySearch(places, SeededRandom.Hash(1, agent));
            var next = Enumerable.Range(found < 0 ? ~found : found, hubs.Length).Select(place => place % hubs.Length);

            // When room is short, one direct link for each comes before a second for any.
            var wanted = hidden.Length * HubsPerAgent <= hubs.Length * MaxSpokes ? HubsPerAgent : 1;
            foreach (var hub in next.Where(hub => counts[hub] < MaxSpokes).Take(wanted))
            {
                counts[hub]++;
                spokes.Add((agent, hubs[hub]));
            }
        }

        return spokes;
    }

    private static IEnumerable<AgentLink> BetweenAgents(
        IReadOnlyList<(string From, string To)> edges,
        HashSet<string> agents,
        Func<string, string?> agentOf)
    {
        foreach (var (from, to) in edges)
        {
            if (agentOf(from) is { } one && agentOf(to) is { } other && agents.Contains(one) && agents.Contains(other))
            {
                yield return new AgentLink(one, other);
            }
        }
    }

    private static string[] Shuffled(IReadOnlyList<string> agents, ulong seed) =>
        [.. agents.OrderBy(agent => SeededRandom.Hash(seed, agent))];

    private static IEnumerable<AgentLink> Cycle(string[] agents) =>
        agents.Select((agent, i) => new AgentLink(agent, agents[(i + 1) % agents.Length]));
}
