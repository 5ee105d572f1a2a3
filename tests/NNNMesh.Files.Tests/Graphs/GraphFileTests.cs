using NNNMesh.Files.Graphs;

namespace NNNMesh.Files.Tests.Graphs;

public sealed class GraphFileTests
{
    [Theory]
    [InlineData("from,to\na,b\nb,c\n")]
    [InlineData("a,b\nb,c\n")]
    [InlineData("u,v\na,b\nb,c\n")]
    [InlineData("a;b\r\nb;a\r\nc;c\r\nb;c\r\n")]
    [InlineData("# links of the site\na b {}\nb   c {}\n")]
    [InlineData("Links\nid\tTarget\tSource\tweight\n1\tb\ta\t0.5\n2\tc\tb\t1\n")]
    [InlineData("""[["a","b"],["b","c"]]""")]
    [InlineData("""{"nodes":[{"id":"a"}],"links":[{"source":"a","target":"b"},{"source":"b","target":"c"}]}""")]
    public void A_graph_is_read_with_or_without_the_fleet(string text)
    {
        GraphEdge[] expected = [new("a", "b"), new("b", "c")];

        Assert.Equal(expected, Reading.Graph(text).Edges);
        Assert.Equal(expected, Reading.Graph(text, "a", "b", "c").Edges);
    }

    [Fact]
    public void Ids_stay_text() => Assert.Equal([new GraphEdge("007", "Pump 1"), new GraphEdge("Pump 1", "=x")], Reading.Graph("007,Pump 1\nPump 1,'=x\n").Edges);

    [Fact]
    public void One_device_needs_no_edge() => Assert.Empty(Reading.Graph("from,to\n", "a").Edges);

    [Theory]
    [InlineData("from,to\na,b\nb,x\n", "line 3, column 2 (to)", "unknown device: 'x'")]
    [InlineData("a,b\nc,d\n", "line 2", "disconnected")]
    [InlineData("a,b\nb,c\n", "'d' is on no line", "disconnected")]
    [InlineData("a,b,c\nc,d\n", "line 1, column 3", "one edge")]
    [InlineData("from,to\na,\n", "line 2, column 2", "missing")]
    public void A_fault_is_located(string text, string place, string cause) => Reading.Refused(() => Reading.Graph(text, "a", "b", "c", "d"), place, cause);

    [Fact]
    public void A_disconnected_graph_is_refused_without_the_fleet() =>
        Reading.Refused(() => Reading.Graph("from,to\na,b\nb,c\nd,e\n"), "line 4", "disconnected", "'d'");
}
