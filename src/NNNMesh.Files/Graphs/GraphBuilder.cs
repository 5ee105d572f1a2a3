using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Graphs;

/// <summary>Gathers edges, and checks that they join all the devices.</summary>
internal sealed class GraphBuilder
{
    private readonly Dictionary<string, int> indexes = [];
    private readonly List<Vertex> vertices = [];
    private readonly HashSet<(int, int)> links = [];
    private readonly List<GraphEdge> edges = [];
    private readonly bool knowsFleet;
    private readonly FileErrors errors;

    public GraphBuilder(IEnumerable<string>? deviceIds, FileErrors errors)
    {
        (knowsFleet, this.errors) = (deviceIds is not null, errors);
        foreach (var id in deviceIds ?? [])
        {
            Add(id);
        }
    }

    public bool Knows(string id) => indexes.ContainsKey(id);

    /// <summary>The device's index, or -1 after an error.</summary>
    public int Node(string? id, Row row, int column)
    {
        if (id is not null && (indexes.TryGetValue(id, out var index) || (!knowsFleet && id.Length is > 0 and <= Limits.MaxIdLength && (index = Add(id)) >= 0)))
        {
            vertices[index].FirstLine = vertices[index].FirstLine == 0 ? row.Line : vertices[index].FirstLine;
            return index;
        }

        if (id is not null)
        {
            errors.Add(row, column, id.Length == 0 ? "A device id is missing: each row is an edge between two devices."
                : knowsFleet ? $"The graph names an unknown device: {SafeText.Quote(id)} is not in the fleet."
                : $"The id is longer than the limit of {Limits.MaxIdLength} characters.");
        }

        return -1;
    }

    public void Link(int first, int second)
    {
        if (first != second && links.Add((Math.Min(first, second), Math.Max(first, second))))
        {
            edges.Add(new GraphEdge(vertices[first].Id, vertices[second].Id));
            vertices[Root(second)].Parent = Root(first);
        }
    }

    public GraphFile Finish(int headerLine)
    {
        if (errors.Any)
        {
            return new GraphFile(edges);
        }

        if (edges.Count == 0 && vertices.Count != 1)
        {
            throw new FileFault(headerLine, -1, "The graph has no edges, so it is disconnected.");
        }

        // Each part that is cut off from the largest is named once.
        var main = Enumerable.Range(0, vertices.Count).CountBy(Root).MaxBy(part => part.Value).Key;
        var named = new HashSet<int> { main };
        for (var i = 0; i < vertices.Count && !errors.IsFull; i++)
        {
            if (named.Add(Root(i)))
            {
                errors.Add(vertices[i].FirstLine, -1, vertices[i].FirstLine == 0
                    ? $"The graph is disconnected: the device {SafeText.Quote(vertices[i].Id)} is on no line."
                    : $"The graph is disconnected: no path leads from {SafeText.Quote(vertices[i].Id)} to {SafeText.Quote(vertices[main].Id)}.");
            }
        }

        return new GraphFile(edges);
    }

    private int Add(string id)
    {
        if (indexes.TryAdd(id, vertices.Count))
        {
            vertices.Add(vertices.Count < Limits.MaxDevices
                ? new Vertex(id) { Parent = vertices.Count }
                : throw new FileFault($"The graph has more than the limit of {Limits.MaxDevices:N0} devices."));
        }

        return indexes[id];
    }

    /// <summary>Union-find, halving the path as it goes.</summary>
    private int Root(int index)
    {
        while (vertices[index].Parent != index)
        {
            index = vertices[index].Parent = vertices[vertices[index].Parent].Parent;
        }

        return index;
    }

    private sealed class Vertex(string id)
    {
        public string Id => id;

        public int Parent { get; set; }

        public int FirstLine { get; set; }
    }
}
