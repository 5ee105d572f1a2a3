using System.Diagnostics;
using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Signals;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Tracking;

public sealed class TrackCommandTests : IDisposable
{
    private static readonly Device[] Homes = [.. FleetFamily.Homes.Generate(1000, seed: 1).Devices.Select(device => device with { MinOnSeconds = 120, MinOffSeconds = 120 })];
    private static readonly Device[] Pair = [new("small", 1, 1), new("large", 2, 1)];

    private readonly ScratchFolder folder = new();

    private string Response => folder.PathOf("response.csv");

    private string Switches => folder.PathOf("switches.csv");

    private string[] Outputs => ["--out", Response, "--switch-log", Switches, "--json"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public Task A_thousand_homes_follow_five_minutes_of_a_fast_signal() =>
        FollowsAsync(Signal(FastSignal.Generate(150, 2, FastSignal.UsualMileage, seed: 1)));

    [Fact]
    public Task A_thousand_homes_follow_the_five_minutes_of_a_real_signal_around_midnight()
    {
        var lines = File.ReadAllLines(Repository.SharedFile("data/pjm-regulation/2017-08.csv"));
        var midnight = Array.FindIndex(lines, line => line.StartsWith("23:59:58", StringComparison.Ordinal));
        File.WriteAllLines(folder.PathOf("pjm.csv"), [lines[0], .. lines.Skip(midnight - 148).Take(150)]);
        return FollowsAsync(folder.PathOf("pjm.csv"), "--column", "8/2/2017");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_constant_target_switches_nothing_after_the_first_step(bool allAlike)
    {
        Device[] fleet = [.. Homes.Take(200).Select(device => new Device(device.Id, allAlike ? 3.5 : device.PowerKw, allAlike ? 0.7 : device.Cost))];

        var result = await TrackAsync(fleet, Signal(Enumerable.Repeat(0.13, 30)));

        var times = File.ReadLines(Switches).Skip(1).Select(line => line.Split(',')[0]).ToList();
        Assert.Equal(["0"], times.Distinct());
        Assert.Equal(times.Count, result.GetProperty("switches").GetInt32());
    }

    [Fact]
    public async Task A_running_mesh_follows_live_lines_and_holds_through_a_bad_one()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(rig.Options("a", Pair[0]), rig.Options("b", Pair[1]));
        using var tool = Process.Start(ToolRun.StartInfo(["track", "-", "--server", rig.Address.ToString(), "--base", "2", "--range", "1", .. Outputs]))!;
        var cancellation = TestContext.Current.CancellationToken;

        foreach (var (line, powerKw) in new[] { ("-1", 1), ("oops", 1), ("1", 3), ("0", 2) })
        {
            await tool.StandardInput.WriteLineAsync(line);
            await AgentRig.UntilAsync(async () => (await rig.StatusAsync()).Devices.CommandedPowerKw == powerKw, $"the fleet follows {line}");
        }

        tool.StandardInput.Close();
        Assert.Contains("line 2: 'oops'", await tool.StandardError.ReadToEndAsync(cancellation), StringComparison.Ordinal);
        await tool.WaitForExitAsync(cancellation);
        Assert.Equal(2, tool.ExitCode);
        Assert.Equal(["id,state", "small,on", "large,on", "small,off"], File.ReadLines(Switches).Select(line => line.Split(',', 2)[1]));
        Assert.Empty(SwitchAudit.Faults(Pair, Switches, Response));
    }

    [Fact]
    public async Task Targets_that_come_too_fast_are_superseded_and_the_last_one_is_met()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(rig.Options("a", Pair));

        var result = (await ToolRun.Of(["track", Signal([.. Enumerable.Repeat(-1.0, 2000), 1]), "--server", rig.Address.ToString(), "--base", "2", "--range", "1", "--speed", "1e9", .. Outputs])).Json;

        Assert.Equal((2001, 2001), (result.GetProperty("steps").GetInt32(), result.GetProperty("lateSteps").GetInt32()));
        Assert.Equal("4000,3,3", File.ReadLines(Response).Last());
        var history = await rig.Client.ListDispatchesAsync(new() { PageSize = 1000 }, cancellationToken: TestContext.Current.CancellationToken);
        Assert.InRange(history.Dispatches.Count, 1, 999);
    }

    [Theory]
    [InlineData("time_s,signal\n0,1\n4,0\n2,1\n", "", "line 4")]
    [InlineData("time_s,signal\n0,1\n2,high\n4,1\n", "", "line 3")]
    [InlineData("time_s,signal\n0,1\n", "--speed 0", "--speed")]
    public async Task Bad_input_switches_nothing(string signal, string flags, string complaint)
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(rig.Options("a", Pair));

        var run = await ToolRun.Of(
            ["track", folder.Write("signal.csv", signal), "--server", rig.Address.ToString(), "--base", "2", "--range", "1", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(complaint, run.Error, StringComparison.Ordinal);
        Assert.Equal(0, (await rig.StatusAsync()).Devices.OnCount);
    }

    [Fact]
    public async Task A_dry_run_decides_and_switches_nothing()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(rig.Options("a", Pair));

        var run = await ToolRun.Of("track", Signal([1]), "--server", rig.Address.ToString(), "--base", "2", "--range", "1", "--dry-run");

        run.Succeeded();
        Assert.Equal(3, Assert.Single(await rig.Client.ListAllAsync()).Outcome.PowerKw);
        Assert.Equal(0, (await rig.StatusAsync()).Devices.OnCount);
    }

    [Theory]
    [InlineData("0,a,on\n118,a,off", "0,1,1\n118,0,0", "a went off at 118 s")]
    [InlineData("0,a,on", "0,1,1\n2,0,0", "At 2 s")]
    public void The_audit_finds_a_broken_minimum_time_and_a_false_response(string switches, string response, string fault)
    {
        var faults = SwitchAudit.Faults([new Device("a", 1, 1) { MinOnSeconds = 120 }], folder.Write("s.csv", $"header\n{switches}"), folder.Write("r.csv", $"header\n{response}"));

        Assert.StartsWith(fault, Assert.Single(faults), StringComparison.Ordinal);
    }

    private async Task FollowsAsync(string signal, params string[] flags)
    {
        var result = await TrackAsync(Homes, signal, [.. flags, "--lead-in", "120", "--plot", folder.PathOf("plot.svg")]);

        Assert.Equal(150, result.GetProperty("steps").GetInt32());
        Assert.InRange(result.GetProperty("precision").GetDouble(), 0.98, 1);
        Assert.Equal(JsonValueKind.Null, result.GetProperty("measuredPrecision").ValueKind);
        Assert.InRange(result.GetProperty("score").GetDouble(), 0.98, 1);
        Assert.InRange(result.GetProperty("meanRounds").GetDouble(), 0, 20);
        Assert.Empty(SwitchAudit.Faults(Homes, Switches, Response));
        Assert.Contains(File.ReadLines(Switches).GroupBy(line => line.Split(',')[1]), device => device.Count() > 1);
        Assert.Contains("Target and delivered power", File.ReadAllText(folder.PathOf("plot.svg")), StringComparison.Ordinal);
    }

    private async Task<JsonElement> TrackAsync(Device[] fleet, string signal, params string[] flags)
    {
        FleetWriter.Write(folder.PathOf("fleet.csv"), fleet);
        var sizeKw = fleet.Sum(device => device.PowerKw);
        return (await ToolRun.Of(["track", signal, "--fleet", folder.PathOf("fleet.csv"), "--base", $"{0.5 * sizeKw}", "--range", $"{0.15 * sizeKw}", "--speed", "max", .. Outputs, .. flags])).Json;
    }

    private string Signal(IEnumerable<double> values) => folder.Write("signal.csv", string.Join('\n', ["time_s,signal", .. values.Select((value, i) => $"{2 * i},{value}")]));
}
