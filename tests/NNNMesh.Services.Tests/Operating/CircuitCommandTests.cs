using System.Text.Json;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Services.Tests.WebConsole;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Operating;

public sealed class CircuitCommandTests
{
    [Fact]
    public async Task A_dispatch_its_history_and_its_watch_give_the_same_circuits()
    {
        using var folder = new ScratchFolder();
        await using var mesh = await TestMesh.StartAsync(Street.Devices, new EmbeddedMeshOptions(), Street.Circuits);

        var run = await mesh.ToolAsync("dispatch", "--target", "14", "--json");
        var id = run.Json.Text("id");
        var history = await mesh.ToolAsync("history", "--json", "--out", folder.PathOf("all.csv"));
        var stored = history.Json.Items("dispatches")[0];
        var watched = (await mesh.ToolAsync("watch", id, "--no-stages", "--json")).Json;

        var circuits = run.Json.Items("circuits");
        Assert.Equal(
            [("shed", 3.0, 2.0, true), ("007", 7, 7, false)],
            circuits.Select(use => (use.Text("id"), use.Number("loadKw"), use.Number("limitKw"), use.Flag("exceeded"))));
        Assert.True(circuits[1].Number("worthPerKw") > 0);
        Assert.Contains("1 circuit exceeded, 1 circuit binding", (await mesh.ToolAsync("history")).Output);
        Assert.Contains("The circuit 'shed' carries 3 kW", run.Error);
        Assert.True(JsonElement.DeepEquals(run.Json.Field("circuits"), stored.Field("circuits")));
        Assert.True(JsonElement.DeepEquals(run.Json.Field("circuits"), watched.Field("circuits")));
        Assert.Single(File.ReadLines(folder.PathOf("all.csv")).Select(line => line.Split(',').Length).Distinct());
    }

    [Fact]
    public async Task The_status_the_tree_and_a_device_say_what_a_circuit_holds_back()
    {
        var circuits = Array.ConvertAll(Street.Circuits, one => one with { Meter = one.Id == "garage" ? "garage/kw" : null });
        await using var rig = await ConsoleMesh.StartAsync(Street.Devices, circuits: circuits);
        Task<ToolRun> ToolAsync(params string[] args) => ToolRun.Of([.. args, "--server", rig.Mesh.Address.ToString()]);

        var overridden = await ToolAsync("device", "saw", "--mode", "on", "--json");
        var status = (await ToolAsync("status")).Succeeded().Output;
        var tree = (await ToolAsync("circuits")).Succeeded().Output;
        var waiting = (await ToolAsync("device", "--only", "waiting", "--circuit", "shed")).Succeeded().Output;
        var troubled = (await ToolAsync("circuits", "--attention", "--json")).Json.Items("circuits");

        Assert.Contains("saw stays off until there is room on circuit shed", overridden.Error);
        Assert.Equal(("off", "barred"), (overridden.Json.Text("state"), overridden.Json.Text("circuitWait")));
        Assert.Contains("1 held back by a circuit", status);
        Assert.Matches("Overload +shed: 3 kW against a limit of 2 kW", status);
        Assert.Matches("Stale +garage: no reading on garage/kw", status);
        Assert.Matches("\n3 {10}shed +3 kW +2 kW +150% .*OVERLOADED, 1 device waiting", tree);
        Assert.Matches("saw .* kept off: no room on circuit shed", waiting);
        Assert.Equal(
            [("garage", true), ("shed", false)],
            troubled.Select(circuit => (circuit.Text("id"), circuit.Flag("meterStale"))));
    }

    [Fact]
    public async Task A_dispatch_says_when_a_device_waits_for_room_that_a_stalled_agent_has_not_given_up()
    {
        Device[] fleet =
            [new("car", 6, 1) { Circuit = "fuse", Host = "east" }, new("van", 5, 1) { Circuit = "fuse", Host = "west" }];
        var options = new EmbeddedMeshOptions { Timing = new MeshTiming { AgentTimeoutMs = 2000 } };
        await using var mesh = await TestMesh.StartAsync(fleet, options, [new("fuse", 10)]);
        await (await mesh.BeginAsync(6)).Ended;
        using var ended = new ManualResetEventSlim();
        mesh.OnSwitch = () => ended.Wait(TimeSpan.FromMinutes(1));

        var run = await mesh.ToolAsync("dispatch", "--target", "5", "--json");
        ended.Set();

        Assert.Equal((2, 1), (run.Json.Number("unacknowledgedCount"), run.Json.Number("waitingCount")));
        Assert.Contains("A circuit had no room for 1 commanded device", run.Error);
        Assert.Contains("1 device did not acknowledge", run.Error);
    }

    [Fact]
    public async Task A_mesh_without_circuits_has_the_fields_but_none_of_the_words()
    {
        await using var mesh = await TestMesh.StartAsync();
        await (await mesh.BeginAsync(5)).Ended;
        using var folder = new ScratchFolder();

        var status = (await mesh.ToolAsync("status", "--out", folder.PathOf("status.json"))).Succeeded();

        var json = JsonElement.Parse(File.ReadAllText(folder.PathOf("status.json")));
        Assert.DoesNotContain("circuit", status.Output, StringComparison.OrdinalIgnoreCase);
        Assert.Equal((0, ""), (json.Number("circuitCount"), json.Text("circuitFault")));
        Assert.Empty(json.Field("lastDispatch").Items("circuits"));
    }
}
