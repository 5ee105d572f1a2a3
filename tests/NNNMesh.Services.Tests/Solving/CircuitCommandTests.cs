using System.Text.Json;
using NNNMesh.Hosting.Serving;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Solving;

/// <summary>check, solve, compare and generate with circuits.</summary>
public sealed class CircuitCommandTests : IDisposable
{
    // The garage takes only one of its two cheap chargers, and the shed's fixed pump already overloads it.
    private const string Fleet = """
        id,power_kw,cost,mode,circuit
        car-1,4,0.4,auto,garage
        car-2,4,0.8,auto,garage
        heater,4,2,auto,
        boiler,4,2,auto,
        pump,3,0,on,shed
        saw,4,0.1,auto,shed
        """;

    private const string Circuits = "id,max_kw,base_kw\ngarage,7,1\nshed,3.5,1";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Solve_proves_a_reference_case_in_process_and_on_a_server()
    {
        var (reference, optimum) = CircuitCase.Reference("street", 0);
        var fleet = Repository.SharedFile("cases/circuits/street.csv");
        var circuits = Repository.SharedFile("cases/circuits/street-circuits.csv");
        await using var solver = await RunningSolver.StartAsync();
        string[] args =
            ["solve", fleet, "--circuits", circuits, "--target", $"{reference.TargetKw}", "--gamma", "10", "--json"];

        var local = (await ToolRun.Of(args)).Json;
        var remote = (await ToolRun.Of([.. args, "--server", $"{solver.App.Address()}"])).Json;

        Assert.Equal(optimum, local.GetProperty("cost").GetDouble(), 1e-9 * optimum);
        Assert.Equal(optimum, remote.GetProperty("cost").GetDouble(), 1e-9 * optimum);
        Assert.NotEmpty(local.GetProperty("circuits").EnumerateArray());
        Assert.Equal(local.GetProperty("circuits").GetRawText(), remote.GetProperty("circuits").GetRawText());
    }

    [Fact]
    public async Task The_result_names_the_circuits_that_are_exceeded_and_those_that_bind()
    {
        var json = (await RunAsync("solve --target 11 --gamma 10 --json")).Json;
        var text = (await RunAsync("solve --target 11 --gamma 10")).Succeeded();

        JsonElement[] uses = [.. json.GetProperty("circuits").EnumerateArray()];
        Assert.Equal([("shed", 4, 3.5, true), ("garage", 5, 7, false)], uses.Select(Figures));

        // A kW more would go to car-2 at 0.2, in place of the heater at 0.5.
        Assert.Equal(0.3, uses[1].GetProperty("worthPerKw").GetDouble(), 1e-9);
        Assert.Matches("Exceeded +shed carries 4 kW, above its limit of 3.5 kW", text.Output);
        Assert.Matches("Binding +garage carries 5 kW, limit 7 kW: a kW more room is worth 0.3", text.Output);
        Assert.Contains("'shed' carries 4 kW", text.Error);

        static (string?, double, double, bool) Figures(JsonElement use) => (
            use.GetProperty("id").GetString(),
            use.GetProperty("loadKw").GetDouble(),
            use.GetProperty("limitKw").GetDouble(),
            use.GetProperty("exceeded").GetBoolean());
    }

    [Fact]
    public async Task Without_circuits_the_list_is_empty_and_the_unread_column_is_named()
    {
        var run = await ToolRun.Of("solve", folder.Write("fleet.csv", Fleet), "--target", "11", "--json");

        Assert.Empty(run.Json.GetProperty("circuits").EnumerateArray());
        Assert.Contains("saw", run.Json.GetProperty("on").EnumerateArray().Select(id => id.GetString()));
        Assert.Contains("not read without --circuits", run.Error);
    }

    [Fact]
    public async Task Check_counts_the_circuits_and_warns_only_of_those_that_are_overloaded()
    {
        var run = (await RunAsync("check",
            "id,max_kw,min_kw,base_kw\ngarage,7,2,1\nshed,3.5,,1\nroof,9,-4,-5")).Succeeded();

        Assert.Contains("Read 3 circuits", run.Error);
        Assert.Contains("'shed' carries 4 kW, above its limit of 3.5 kW", run.Error);
        Assert.Contains("'roof' carries -5 kW, below its lower limit of -4 kW", run.Error);
        Assert.DoesNotContain("garage", run.Error);
        Assert.Contains("car-1,4,0.4,auto,garage", run.Output);
    }

    [Theory]
    [InlineData("", "exact brute-force nnn-d-fast")]
    [InlineData(" --no-polish", "exact brute-force")]
    public async Task Compare_skips_the_methods_that_cannot_keep_to_circuits(string flags, string methods)
    {
        var json = (await RunAsync($"compare --target 11 --json{flags}")).Json;

        JsonElement[] results = [.. json.GetProperty("results").EnumerateArray()];
        JsonElement[] skipped = [.. json.GetProperty("skipped").EnumerateArray()];
        Assert.Equal(methods.Split(' '), results.Select(result => result.GetProperty("method").GetString()));
        Assert.All(results, result => Assert.Equal(2.4, result.GetProperty("cost").GetDouble(), 1e-9));
        Assert.Equal(10 - results.Length, skipped.Length);
        Assert.All(skipped, method => Assert.Contains("circuits", method.GetProperty("reason").GetString()));
    }

    [Theory]
    [InlineData("solve --target 1 --method greedy", Circuits, "greedy cannot keep to circuits. Use exact")]
    [InlineData("compare --target 1 --method exact,sdp", Circuits, "sdp cannot keep to circuits")]
    [InlineData("solve --target 1", "id,max_kw\ngarage,7", "fleet.csv, line 6, column 5 (circuit)")]
    [InlineData("check", "id,parent,max_kw\ngarage,shed,7\nshed,garage,7", "wiring.csv, line 2")]
    public async Task Bad_input_exits_with_2_and_says_why(string command, string circuits, string message)
    {
        var run = await RunAsync(command, circuits);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public async Task The_example_is_what_generate_writes_and_its_circuits_bind_at_the_printed_goal()
    {
        var fleet = folder.PathOf("street-300.csv");
        var circuits = folder.PathOf("street-300-circuits.csv");

        var goal = (await ToolRun.Of(
            "generate", "homes", "--devices", "300", "--out", fleet, "--circuits-out", circuits, "--json")).Json;
        var result = (await ToolRun.Of(
            "solve", fleet, "--circuits", circuits, "--target", $"{goal.GetProperty("targetKw")}", "--json")).Json;

        Assert.All([fleet, circuits], path =>
            Assert.Equal(
                File.ReadAllLines(Path.Combine(Repository.Root, "examples", Path.GetFileName(path))),
                File.ReadAllLines(path)));
        Assert.Equal(0, result.GetProperty("mismatchKw").GetDouble(), 0.2);
        Assert.NotEmpty(result.GetProperty("circuits").EnumerateArray());
    }

    [Theory]
    [InlineData("paper", "circuits.csv", "made for homes")]
    [InlineData("homes", "fleet.csv", "would overwrite")]
    public async Task Generate_refuses_circuits_that_make_no_sense(string family, string name, string message)
    {
        var run = await ToolRun.Of(
            "generate", family, "--out", folder.PathOf("fleet.csv"), "--circuits-out", folder.PathOf(name));

        Assert.Equal((2, false), (run.ExitCode, File.Exists(folder.PathOf("fleet.csv"))));
        Assert.Contains(message, run.Error);
    }

    private Task<ToolRun> RunAsync(string command, string circuits = Circuits) =>
        ToolRun.Of(
            [.. command.Split(' '), folder.Write("fleet.csv", Fleet), "--circuits", folder.Write("wiring.csv", circuits)]);
}
