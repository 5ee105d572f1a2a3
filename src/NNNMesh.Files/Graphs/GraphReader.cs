using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Graphs;

/// <summary>Turns a table with one edge a row into a graph. The header is optional.</summary>
internal static class GraphReader
{
    private const string FromNames = " from source src fromid sourceid fromdevice fromnode id device node id1 ida node1 nodea device1 devicea ";
    private const string ToNames = " to target dst dest destination toid targetid todevice tonode neighbour neighbor peer id2 idb node2 nodeb device2 deviceb ";
    private const string LetterPairs = " a,b u,v i,j x,y ";

    public static GraphFile Read(Stream file, IEnumerable<string>? deviceIds, FileErrors errors)
    {
        var graph = new GraphBuilder(deviceIds, errors);
        var table = Table.Open(file, new TableOptions(Separators: ",;\t| "), errors, rows => Locate(rows, graph));
        table.CheckLength(FileLimits.MaxEdges, "edges");
        var (from, to) = Ends(table.Names) ?? (0, 1);
        foreach (var row in table.Rows())
        {
            // NetworkX ends each line of an edge list with the edge's attributes.
            if (!table.HasHeader && row.Width > 2 && !row[2].StartsWith('{'))
            {
                errors.Add(row, 2, "A row must be one edge: two device ids. For more columns, add a header that names the two, such as from,to.");
            }
            else if (graph.Node(table.Text(row, from), row, from) is var first & graph.Node(table.Text(row, to), row, to) is var second && first >= 0 && second >= 0)
            {
                graph.Link(first, second);
            }
        }

        return graph.Finish(table.HeaderLine);
    }

    private static TableLayout Locate(List<Row> rows, GraphBuilder graph)
    {
        for (var i = 0; i < rows.Count; i++)
        {
            if (IsHeader(rows, i, graph))
            {
                return new TableLayout(i, i + 1, int.MaxValue, IsComplete: true);
            }
        }

        // The right separator gives pairs, and pairs of known devices are better still.
        var pairs = rows.FindAll(row => row.Width >= 2 && !Table.IsComment(row));
        var score = pairs.Sum(row => 1 + (row.Width == 2 ? 1 : 0) + (graph.Knows(row[0].ToString()) ? 2 : 0));
        return new TableLayout(-1, 0, score, IsComplete: false);
    }

    /// <summary>Devices may be called a and b, or node1 and node2. Then the row is an edge, and its ids come again or are in the fleet.</summary>
    private static bool IsHeader(List<Row> rows, int index, GraphBuilder graph)
    {
        var cells = rows[index].ToStrings();
        if (Ends(cells) is not var (from, to) || (graph.Knows(cells[from]) && graph.Knows(cells[to])))
        {
            return false;
        }

        var others = rows.Where((_, i) => i != index).SelectMany(row => row.ToStrings()).ToHashSet();
        var couldBeIds = cells[from].Length == 1 || char.IsAsciiDigit(cells[from][^1]);
        return !couldBeIds || (rows.Count > 1 && !others.Contains(cells[from]) && !others.Contains(cells[to]) && !graph.Knows(cells[from]) && !graph.Knows(cells[to])
            && (index == 0 || rows[index - 1].Width < 2));
    }

    private static (int From, int To)? Ends(string[] names)
    {
        var keys = Array.ConvertAll(names, ColumnFinder.Key);
        var to = Array.FindIndex(keys, key => key.Length > 0 && ToNames.Contains($" {key} ", StringComparison.Ordinal));

        // The names are listed best first, so that an edge's own id loses to its source.
        var from = FromNames.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => Array.IndexOf(keys, name)).FirstOrDefault(column => column >= 0, -1);
        return from >= 0 && to >= 0 ? (from, to) : keys.Length >= 2 && LetterPairs.Contains($" {keys[0]},{keys[1]} ", StringComparison.Ordinal) ? (0, 1) : null;
    }
}
