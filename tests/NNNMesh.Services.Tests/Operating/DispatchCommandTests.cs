using System.Globalization;
using System.Text.Json;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Operating;

public sealed class DispatchCommandTests : IDisposable
{
    private const string Header = "id,power_kw,cost\n";
    private const string Three = Header + "a,1,1\nb,2,1\nc,4,1\n";

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Cases => [.. ReferenceCase.Names];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Every_reference_case_ends_at_its_optimum(string name)
    {
        var result = await DispatchAsync(name, 1e-6);

        if (name.EndsWith("-50", StringComparison.Ordinal))
        {
            Assert.Equal(50, result.GetProperty("hosts").GetInt32());
            Assert.InRange(result.GetProperty("rounds").GetInt32(), 1, 100);
            Assert.InRange(result.GetProperty("messages").GetInt32(), 1000, 25_000);
            Assert.InRange(result.GetProperty("bytes").GetInt32(), 10_000, 2_000_000);
        }
    }

    [Fact]
    public Task A_ring_of_fifty_ends_at_the_optimum() => DispatchAsync("tight-50", 1e-6, "--hosts", "50", "--topology", "ring");

    [Fact]
    public Task The_papers_annealed_dynamics_end_within_a_percent() => DispatchAsync("paper-50", 0.01, "--hosts", "50", "--method", "nnn-d-da");

    [Theory]
    [InlineData(Header + "a,1,1\nb,NaN,1\n", null, "1", "line 3")]
    [InlineData(Header + "a,1,1\na,2,1\n", null, "1", "line 3")]
    [InlineData(Header, null, "1", "no devices")]
    [InlineData(Three, null, "0", "--gamma")]
    [InlineData(Three + "d,1,1\n", "from,to\na,b\nc,d\n", "1", "connected")]
    [InlineData(Three, "from,to\na,b\nb,c\nc,z\n", "1", "'z'")]
    public async Task Bad_input_exits_with_2_and_starts_nothing(string fleet, string? graph, string gamma, string place)
    {
        var run = await ToolRun.Of(
            "dispatch", folder.Write("fleet.csv", fleet), "--target", "3", "--gamma", gamma, "--data", folder.PathOf("data"), "--topology", graph is null ? "auto" : folder.Write("graph.csv", graph));

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(place, run.Error, StringComparison.OrdinalIgnoreCase);
        Assert.False(Path.Exists(folder.PathOf("data")));
    }

    [Theory]
    [InlineData("only,5,1", "5", 5)]
    [InlineData("a,0,-1\nb,0,1\nc,0,0", "0", 0)]
    [InlineData("a,2,1\nb,2,1\nc,2,1\nd,2,1", "4", 4)]
    [InlineData("a,-1,-3\nb,-2,1\nc,4,-1", "-3000W", -3)]
    public async Task Odd_fleets_are_dispatched(string rows, string target, double powerKw)
    {
        var result = (await ToolRun.Of("dispatch", folder.Write("fleet.csv", Header + rows), "--target", target, "--json")).Json;

        Assert.Equal((powerKw, true), (result.GetProperty("powerKw").GetDouble(), result.GetProperty("optimal").GetBoolean()));
    }

    [Fact]
    public async Task A_target_out_of_reach_is_no_error_and_the_host_column_is_followed()
    {
        var fleet = folder.Write("fleet.csv", "id,power_kw,cost,host\na,1,1,../east\nb,2,1,../EAST\nc,4,1,../east\n");

        var run = (await ToolRun.Of("dispatch", fleet, "--target", "10", "--data", folder.PathOf("data"), "--out", folder.PathOf("states.csv"))).Succeeded();

        Assert.Contains("3 kW short", run.Error);
        Assert.Contains("2 hosts", run.Output);
        Assert.Equal(["a,on,1,1", "b,on,2,1", "c,on,4,1"], File.ReadLines(folder.PathOf("states.csv")).Skip(1));
        Assert.Equal(2, Directory.GetDirectories(folder.PathOf("data/agents")).Length);
        var stored = (await ToolRun.Of("history", "--data", folder.PathOf("data"), "--json")).Json.GetProperty("dispatches");
        Assert.Equal(10, Assert.Single(stored.EnumerateArray()).GetProperty("targetKw").GetDouble());
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Checks the cost of the devices that the tool names, worked out here, against the known optimum.</summary>
    private static async Task<JsonElement> DispatchAsync(string name, double tolerance, params string[] flags)
    {
        var known = ReferenceCase.Load(name);
        var (target, gamma) = (known.TargetKw.ToString(CultureInfo.InvariantCulture), known.Gamma.ToString(CultureInfo.InvariantCulture));

        var run = await ToolRun.Of(["dispatch", known.Path, "--target", target, "--gamma", gamma, "--json", .. flags]);

        var (result, size) = (run.Json, Math.Abs(known.Optimum));
        var ids = result.GetProperty("on").EnumerateArray().Select(id => id.GetString()).ToHashSet();
        var on = known.ReadDevices().Where(device => ids.Contains(device.Id)).ToList();
        var cost = on.Sum(device => device.Cost) + (known.Gamma / 2 * Math.Pow(on.Sum(device => device.PowerKw) - known.TargetKw, 2));
        Assert.Equal(known.Optimum, cost, tolerance * size);
        Assert.Equal(cost, result.GetProperty("cost").GetDouble(), 1e-8 * size);
        Assert.True(result.GetProperty("lowerBound").GetDouble() <= known.Optimum + (1e-9 * size));
        Assert.Equal(0, result.GetProperty("missing").GetArrayLength());
        Assert.DoesNotMatch("warning: (?!The target is out of reach)", run.Error);
        return result;
    }
}
