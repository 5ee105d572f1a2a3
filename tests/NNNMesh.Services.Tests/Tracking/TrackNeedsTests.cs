using System.Globalization;
using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Tracking;

/// <summary>What a device got is worked out from the switch log, and the tool's own report is held against that.</summary>
public sealed class TrackNeedsTests : IDisposable
{
    private const double DaySeconds = 86_400;
    private const string Car = "id,power_kw,cost\ncar,6,1";

    private readonly ScratchFolder folder = new();

    private string Switches => folder.PathOf("switches.csv");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_garage_charges_every_car_inside_its_window_and_the_fuse_and_does_so_alike_each_time()
    {
        const double ChargerKw = 7.4;
        var command = await ExampleAsync("garage", "", "-circuits", "-needs", "-signal");

        var result = (await ToolRun.Of([.. command, "--hosts", "5"])).Json;

        var log = File.ReadAllLines(Switches);
        var runs = RunsUntil(15 * 3600);
        foreach (var need in Rows(folder.PathOf("garage-needs.csv")))
        {
            var fromSeconds = SecondsAfter("17:00", need[1]);
            var bySeconds = SecondsAfter("17:00", need[2]);
            Assert.All(runs[need[0]], run => Assert.True(run.From >= fromSeconds && run.To <= bySeconds, $"{need[0]} ran {run}"));
            var extraSeconds = runs[need[0]].Sum(run => run.To - run.From) - (3600 * Number(need[3]) / ChargerKw);
            Assert.InRange(extraSeconds, -0.001, 300);
        }

        var running = 0;
        Assert.All(Rows(Switches), row => Assert.InRange(ChargerKw * (running += row[2] == "on" ? 1 : -1), 0, 45));
        Assert.Equal((20, 0, 0), CountsOf(result));
        Assert.Equal(runs.Sum(device => device.Count()), result.GetProperty("starts").GetInt32());
        var askedKwh = Rows(folder.PathOf("garage-needs.csv")).Sum(need => Number(need[3]));
        Assert.Equal(askedKwh, result.GetProperty("energyDeliveredKwh").GetDouble());
        Assert.Equal(result.ToString(), (await ToolRun.Of([.. command, "--hosts", "5"])).Json.ToString());
        Assert.Equal(log, File.ReadAllLines(Switches));
    }

    [Fact]
    public async Task The_heaters_get_their_running_times_while_they_follow_the_signal()
    {
        var result = (await ToolRun.Of(await ExampleAsync("heaters", "", "-needs", "-signal"))).Json;

        var runs = RunsUntil(7200);
        Assert.All(Rows(folder.PathOf("heaters-needs.csv")), need =>
            Assert.InRange(runs[need[0]].Sum(run => run.To - Math.Max(0, run.From)), Number(need[3]), 7200));
        Assert.Equal((200, 0, 0), CountsOf(result));
        Assert.InRange(result.GetProperty("precision").GetDouble(), 0.98, 1);
        Assert.InRange(result.GetProperty("meanMoneyCost").GetDouble(), 0, result.GetProperty("meanCost").GetDouble() - 1);
    }

    // The signal is the three hours from 00:00 UTC on the night that Berlin's clocks go forward, and asks for nothing.
    [Theory]
    [InlineData("seconds", "1800,7200")]
    [InlineData("stamps", "1800,7200")]
    [InlineData("stamps", "2027-03-28T01:30,2027-03-28T04:00")]
    [InlineData("stamps", "01:30,04:00")]
    [InlineData("unix", "01:30,04:00")]
    [InlineData("seconds", "01:30,04:00", "--start", "2027-03-28T01:00")]
    [InlineData("seconds", "2027-03-28T01:30,2027-03-28T04:00", "--start", "01:00")]
    [InlineData("seconds", "2027-03-28T01:00,2027-03-28T04:00")]
    [InlineData("gap", "1800,7200")]
    public async Task Against_the_target_a_need_is_met_late_in_its_window(string times, string window, params string[] more)
    {
        var start = new DateTimeOffset(2027, 3, 28, 0, 0, 0, TimeSpan.Zero);
        var rows = Enumerable.Range(0, 18).Where(step => times != "gap" || step is < 3 or > 14).Select(step => times switch
        {
            "stamps" => $"{start.AddSeconds(600 * step):O},0\n",
            "unix" => $"{start.ToUnixTimeSeconds() + (600 * step)},0\n",
            _ => $"{600 * step},0\n",
        });

        var run = await TrackAsync(string.Concat(rows), $"car,{window},3", ["--time-zone", "Europe/Berlin", .. more]);

        Assert.Equal([(4800, 6600)], RunsUntil(10_800)["car"]);
        Assert.Equal((1, 0, 0), CountsOf(run.Json));
        Assert.Equal(times == "gap" ? 6 : 18, run.Json.GetProperty("steps").GetInt32());
    }

    [Fact]
    public async Task The_last_step_counts_but_not_what_begins_as_it_ends()
    {
        var run = await TrackAsync("0,0\n600,0\n1200,0", "car,0,600,2\ncar,1200,1800,1\ncar,1800,2400,1");

        Assert.Equal(["0,car,on", "600,car,off", "1200,car,on"], File.ReadAllLines(Switches).Skip(1));
        Assert.Equal((1, 1, 0), CountsOf(run.Json));
        Assert.Equal(3, run.Json.GetProperty("energyAskedKwh").GetDouble());
        Assert.Equal(2, run.Json.GetProperty("energyDeliveredKwh").GetDouble());
        Assert.Contains("needs.csv, line 2: 'car' needs 2 kWh", run.Error);
    }

    [Fact]
    public async Task The_speed_does_not_change_the_result()
    {
        const string Signal = "0,0\n600,0\n1200,1\n1800,0";
        await TrackAsync(Signal, "car,0,2400,2");
        var atMost = File.ReadAllLines(Switches);

        await TrackAsync(Signal, "car,0,2400,2", speed: "300");

        Assert.Equal(atMost, File.ReadAllLines(Switches));
        Assert.True(atMost.Length > 1);
    }

    [Fact]
    public async Task A_running_mesh_tells_of_its_own_needs_and_takes_no_others()
    {
        await using var rig = await AgentRig.StartAsync();
        var needs = NeedTable.Of([new Need("car", 0, Need.LatestMs - 1, 5)], [], UtcZone.Instance);
        await rig.JoinAsync(rig.Options("a", new Device("car", 6, 1)) with { Needs = needs });
        var signal = folder.Write("signal.csv", "time_s,signal\n0,1");
        string[] command = ["track", signal, "--server", rig.Address.ToString(), "--base", "0", "--range", "6", "--json"];

        var result = (await ToolRun.Of(command)).Json;
        var refused = await ToolRun.Of([.. command, "--needs", signal]);

        Assert.Equal((0, 0, 1), CountsOf(result));
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("cannot go with --server", refused.Error);
    }

    [Theory]
    [InlineData("car,0,3600,1", 0, "Those work only under track.")]
    [InlineData("bus,18:00,07:00,1", 2, "needs.csv, line 2, column 1 (id): The fleet has no device 'bus'.")]
    public async Task Check_reads_a_needs_file(string row, int exitCode, string message)
    {
        var needs = folder.Write("needs.csv", $"id,from,by,energy_kwh\n{row}");

        var run = await ToolRun.Of("check", folder.Write("fleet.csv", Car), "--needs", needs);

        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string[][] Rows(string path) => [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];

    private static double SecondsAfter(string start, string clock)
    {
        var apart = TimeSpan.Parse(clock, CultureInfo.InvariantCulture) - TimeSpan.Parse(start, CultureInfo.InvariantCulture);
        return (apart.TotalSeconds + DaySeconds) % DaySeconds;
    }

    private static (int Met, int Missed, int Open) CountsOf(JsonElement result) => (
        result.GetProperty("needsMet").GetInt32(),
        result.GetProperty("needsMissed").GetInt32(),
        result.GetProperty("needsOpen").GetInt32());

    /// <summary>Generates an example, checks that the committed one is the same, and returns the printed command.</summary>
    private async Task<string[]> ExampleAsync(string name, params string[] suffixes)
    {
        var run = (await ToolRun.Of("generate", name, "--out", folder.PathOf($"{name}.csv"))).Succeeded();
        Assert.All(suffixes.Select(suffix => $"{name}{suffix}.csv"), file =>
            Assert.Equal(
                File.ReadAllLines(Path.Combine(Repository.Root, "examples", file)),
                File.ReadAllLines(folder.PathOf(file))));
        var printed = run.Output.Split("Run it with: nnnmesh ")[1].Trim().Split(' ');
        return [.. printed, "--time-zone", "UTC", "--switch-log", Switches, "--json"];
    }

    private ILookup<string, (double From, double To)> RunsUntil(double endSeconds)
    {
        var runs = new List<(string Id, double From, double To)>();
        var onSince = new Dictionary<string, double>();
        foreach (var row in Rows(Switches))
        {
            if (row[2] == "on")
            {
                onSince.Add(row[1], Number(row[0]));
            }
            else
            {
                Assert.True(onSince.Remove(row[1], out var since));
                runs.Add((row[1], since, Number(row[0])));
            }
        }

        runs.AddRange(onSince.Select(each => (each.Key, each.Value, endSeconds)));
        return runs.ToLookup(run => run.Id, run => (run.From, run.To));
    }

    private async Task<ToolRun> TrackAsync(string signal, string needs, string[]? more = null, string speed = "max")
    {
        string[] command =
        [
            "track", folder.Write("signal.csv", $"time,signal\n{signal}"),
            "--fleet", folder.Write("fleet.csv", Car),
            "--needs", folder.Write("needs.csv", $"id,from,by,energy_kwh\n{needs}"),
            "--base", "0", "--range", "6", "--speed", speed, "--switch-log", Switches, "--json", .. more ?? [],
        ];
        return (await ToolRun.Of(command)).Succeeded();
    }
}
