using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Graphs;

/// <summary>A link between two devices, in both directions.</summary>
internal sealed record GraphEdge(string From, string To);

/// <summary>A connected communication graph as read from a file, without repeated edges or loops.</summary>
internal sealed record GraphFile(IReadOnlyList<GraphEdge> Edges)
{
    /// <summary>Reads the graph, or throws an InputException that lists the file's errors with their places.</summary>
    /// <param name="deviceIds">The fleet, when it is known: the graph must then name all of it and nothing else.</param>
    public static GraphFile Read(string path, IEnumerable<string>? deviceIds = null) => FileErrors.Gather(path, errors =>
    {
        using var file = FileFormats.Open(path);
        return GraphReader.Read(file, deviceIds, errors);
    });
}
