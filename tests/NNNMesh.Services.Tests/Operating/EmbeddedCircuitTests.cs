using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Operating;

/// <summary>--circuits on the commands that start a mesh. Each device has an agent, and the lamp's has no circuit.</summary>
public sealed class EmbeddedCircuitTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string fleet;
    private readonly string circuits;

    public EmbeddedCircuitTests()
    {
        fleet = folder.Write("fleet.csv", "id,power_kw,cost,circuit\nboiler,3,1,fuse\ncharger,4,2,fuse\nlamp,0.5,0.1,\n");
        circuits = folder.Write("circuits.csv", "id,max_kw\nfuse,5\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Dispatch_keeps_to_the_circuits_also_when_the_devices_move_to_other_agents()
    {
        string[] args = ["dispatch", fleet, "--circuits", circuits, "--data", folder.PathOf("data"), "--json"];

        var first = (await ToolRun.Of([.. args, "--target", "3", "--hosts", "1"])).Json;
        var second = (await ToolRun.Of([.. args, "--target", "7.5"])).Json;

        Assert.Equal(["boiler"], first.Texts("on"));
        Assert.Equal(["charger", "lamp"], second.Texts("on"));
        Assert.Equal(4.5, second.Number("acknowledgedPowerKw"));
    }

    [Fact]
    public async Task Track_swaps_within_each_step_and_never_overloads()
    {
        var signal = folder.Write("signal.csv", "time_s,signal\n0,0.3\n2,1\n4,0.3\n6,0.4\n");
        var log = folder.PathOf("switches.csv");

        var run = await ToolRun.Of(
            "track", signal, "--fleet", fleet, "--circuits", circuits, "--base", "0", "--range", "10", "--speed", "max",
            "--switch-log", log);

        run.Succeeded();
        Assert.Equal(
            ["0,boiler,on", "2,boiler,off", "2,charger,on", "4,charger,off", "4,boiler,on", "6,boiler,off", "6,charger,on"],
            File.ReadLines(log).Skip(1).Where(line => !line.Contains("lamp", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task Up_follows_edits_of_the_circuits()
    {
        await using var up = ServiceProcess.Start("nnnmesh", "up", fleet, "--circuits", circuits, "--port", "0");
        var server = (await up.WaitForAsync(new System.Text.RegularExpressions.Regex(@"--server (\S+) "))).Groups[1].Value;
        async Task<double> PowerKwAsync() =>
            (await ToolRun.Of("dispatch", "--server", server, "--target", "7.5", "--json")).Json.Number("powerKw");
        Assert.Equal(4.5, await PowerKwAsync());

        folder.Write("circuits.csv", "id,parent,max_kw\nmain,,20\nfuse,main,8\n");

        await MeshProbes.EventuallyAsync(async () => Assert.Equal(7.5, await PowerKwAsync()));
    }

    [Theory]
    [InlineData("dispatch FLEET --target 3 --method nnn-d", "Use nnn-d-fast")]
    [InlineData("dispatch FLEET --target 3 --no-polish", "cannot be left out")]
    [InlineData("track - --fleet FLEET --base 3 --range 1 --method nnn-d-da", "Use nnn-d-fast")]
    public async Task An_unfit_method_is_refused_before_any_agent_starts(string command, string complaint)
    {
        var data = folder.PathOf("data");
        var args = command.Split(' ').Select(word => word == "FLEET" ? fleet : word);

        var run = await ToolRun.Of([.. args, "--circuits", circuits, "--data", data]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(complaint, run.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(data));
    }

    [Theory]
    [InlineData("dispatch --target 3")]
    [InlineData("track - --base 3 --range 1")]
    public async Task A_running_mesh_takes_no_circuits_from_the_tool(string command)
    {
        var run = await ToolRun.Of(
            [.. command.Split(' '), "--circuits", circuits, "--server", $"127.0.0.1:{ServiceProcess.FreePort()}"]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains("the agents of a running mesh hold the circuits", run.Error, StringComparison.Ordinal);
    }
}
