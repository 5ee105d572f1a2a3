using System.Xml.Linq;
using NNNMesh.Cli.Reproducing;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Reproducing;

public class ReproduceTests
{
    private static readonly string[] Tables = ["equilibria", "run-times", "scores", "trajectories", "trials"];

    private static readonly string[] Pictures =
        ["equilibria-flow", "equilibria-gradient", "gaps", "run-times", "scores-families", "scores-paper", "trajectory-nnn-c", "trajectory-nnn-d"];

    [Fact]
    public async Task A_quick_run_writes_every_table_and_picture()
    {
        using var scratch = new ScratchFolder();
        var folder = scratch.PathOf("new folder");
        string[][] Rows(string name) => [.. File.ReadLines(Path.Combine(folder, $"{name}.csv")).Skip(1).Select(line => line.Split(','))];

        var json = (await ToolRun.Of("reproduce", "--quick", "--trials", "1", "--json", "--out", folder)).Json;

        Assert.Equal(Tables.Select(name => $"{name}.csv").Concat(Pictures.Select(name => $"{name}.svg")).Order(), Directory.GetFiles(folder).Select(Path.GetFileName).Order());
        Assert.All(Tables, name => Assert.NotEmpty(Rows(name)));
        Assert.All(Pictures, name => Assert.Contains(XDocument.Load(Path.Combine(folder, $"{name}.svg")).Descendants(), element => element.Name.LocalName == "text"));

        // Shared ranks sum to half the number of methods: seven on the paper's family, and nnn-d-fast besides on the others.
        var isAdaptive = json.GetProperty("scores").EnumerateArray().ToLookup(row => $"{row.GetProperty("method")}".EndsWith(" adaptive", StringComparison.Ordinal));
        Assert.Equal(6, isAdaptive[true].Count(row => row.GetProperty("q").GetDouble() > 0.5));
        var tables = isAdaptive[false].GroupBy(row => row.GetProperty("table").GetString());
        Assert.Equal([3.5, 3.5, 4, 4, 4], tables.Select(table => Math.Round(table.Select(row => row.GetProperty("q")).Sum(q => q.GetRawText() == "null" ? 0 : q.GetDouble()), 9)));
        Assert.All(Rows("trials"), row => Assert.InRange(double.Parse(row[5], null), 0, double.MaxValue));
        Assert.Equal(12, Rows("run-times").DistinctBy(row => row[0]).Count());
        Assert.All(Rows("trajectories").GroupBy(row => row[0], (_, rows) => rows.Last()), end =>
            Assert.True(end[1] == "15" && double.Parse(end[2], null) > 0.99 && double.Parse(end[3], null) < 0.01, string.Join(',', end)));
    }

    [Fact]
    public void The_median_of_an_even_count_lies_between_the_middle_two() => Assert.Equal((2, 3), (Median.Of([9, 1, 2]), Median.Of([9, 1, 4, 2])));

    [Theory]
    [InlineData("--trials", "0", "--trials must be a whole number")]
    [InlineData("--curvature", "-1,-2", "one for each of the 50")]
    [InlineData("--seed", "1", "Cannot write")]
    public async Task Bad_input_is_refused_before_any_work(string flag, string value, string cause)
    {
        using var scratch = new ScratchFolder();

        var run = await ToolRun.Of("reproduce", "--out", scratch.Write("a file", "kept"), flag, value);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
        Assert.Equal("kept", File.ReadAllText(scratch.PathOf("a file")));
    }
}
