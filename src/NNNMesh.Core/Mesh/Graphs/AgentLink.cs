namespace NNNMesh.Core.Mesh.Graphs;

/// <summary>A link between two agents, with the names in ordinal order.</summary>
internal readonly record struct AgentLink
{
    public AgentLink(string one, string other)
    {
        var isInOrder = string.CompareOrdinal(one, other) <= 0;
        First = isInOrder ? one : other;
        Second = isInOrder ? other : one;
    }

    public string First { get; }

    public string Second { get; }

    /// <summary>Each agent's neighbours, in the order of the links.</summary>
    public static ILookup<string, string> NeighboursIn(IEnumerable<AgentLink> links) => links
        .SelectMany(link => new[] { (Agent: link.First, Neighbour: link.Second), (Agent: link.Second, Neighbour: link.First) })
        .ToLookup(end => end.Agent, end => end.Neighbour);
}
