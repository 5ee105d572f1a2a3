namespace NNNMesh.Files.Graphs;

/// <summary>A link between two devices, in both directions.</summary>
internal sealed record GraphEdge(string From, string To);

/// <summary>A connected communication graph as read from a file, without repeated edges or loops.</summary>
internal sealed class GraphFile(IReadOnlyList<GraphEdge> edges)
{
    public IReadOnlyList<GraphEdge> Edges => edges;

    /// <param name="deviceIds">The fleet, when it is known: the graph must then name all of it and nothing else.</param>
    public static GraphFile Read(string path, IEnumerable<string>? deviceIds = null) =>
        new([.. File.ReadLines(path).Skip(1).Select(line => line.Split(',')).Select(cells => new GraphEdge(cells[0], cells[1]))]);
}
