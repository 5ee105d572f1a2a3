using NNNMesh.Core.Input;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Graphs;

/// <summary>The rule that says which agents are neighbours.</summary>
internal sealed class Topology
{
    /// <summary>No process keeps more streams to peers than this.</summary>
    public const int MaxPeers = 128;

    private const int AutoDegree = 4;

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
    /// <exception cref="InputException">An agent would have too many peers.</exception>
    public IReadOnlyList<AgentLink> Links(IReadOnlyList<string> agents, Func<string, string?> agentOf)
    {
        if (this == Complete && agents.Count > MaxPeers + 1)
        {
            throw new InputException(
                $"The complete topology takes at most {MaxPeers + 1} hosts, but there are {agents.Count}. Use auto.", "topology");
        }

        AgentLink[] links = [.. Draw(agents, agentOf).Where(link => link.First != link.Second).Distinct()];
        if (AgentLink.NeighboursIn(links).FirstOrDefault(neighbours => neighbours.Count() > MaxPeers) is { } crowded)
        {
            throw new InputException(
                $"The graph gives agent '{crowded.Key}' {crowded.Count()} neighbours; the limit is {MaxPeers}.", "topology");
        }

        return links;
    }

    private IEnumerable<AgentLink> Draw(IReadOnlyList<string> agents, Func<string, string?> agentOf)
    {
        if (deviceEdges is not null)
        {
            return BetweenAgents(deviceEdges, [.. agents], agentOf);
        }

        if (this == Ring)
        {
            return Cycle(agents);
        }

        if (this == Complete || agents.Count <= AutoDegree + 1)
        {
            return agents.SelectMany((agent, i) => agents.Skip(i + 1).Select(other => new AgentLink(agent, other)));
        }

        return Cycle(Shuffled(agents, seed: 1)).Concat(Cycle(Shuffled(agents, seed: 2)));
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

    private static IEnumerable<AgentLink> Cycle(IReadOnlyList<string> agents) =>
        agents.Select((agent, i) => new AgentLink(agent, agents[(i + 1) % agents.Count]));
}
