using System.CommandLine;
using System.Globalization;
using NNNMesh.Cli.Operating;
using NNNMesh.Files.Needs;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Operating;

public sealed class NeedCommandTests
{
    // Berlin's clocks go forward in the night to 28 March 2027, and back in the night to 31 October.
    [Theory]
    [InlineData("2027-03-04T20:00Z", "--by 07:00", null, "2027-03-05T06:00Z")]
    [InlineData("2027-03-04T22:00Z", "--from 22:00 --by 07:00", "2027-03-04T21:00Z", "2027-03-05T06:00Z")]
    [InlineData("2027-03-27T12:00Z", "--from 22:00 --by 07:00", "2027-03-27T21:00Z", "2027-03-28T05:00Z")]
    [InlineData("2027-10-30T12:00Z", "--from 07:00 --by 07:00", "2027-10-30T05:00Z", "2027-10-31T06:00Z")]
    [InlineData("2027-03-04T12:00Z", "--from 2027-03-10T18:00 --by 07:00", "2027-03-10T17:00Z", "2027-03-11T06:00Z")]
    public void Clock_times_make_the_window_that_ends_next(string now, string args, string? start, string end)
    {
        var command = new Command("need");
        var flags = new NeedFlags(command);
        var nowMs = TimeOf(now).ToUnixTimeMilliseconds();

        var need = flags.Read(command.Parse($"--run 1h {args}"), TimeZones.Parse("Europe/Berlin"), nowMs);

        Assert.Equal(start is null ? null : TimeOf(start), need.Dated.StartTime?.ToDateTimeOffset());
        Assert.Equal(TimeOf(end), need.Dated.EndTime.ToDateTimeOffset());

        static DateTimeOffset TimeOf(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
    }

    [Fact]
    public async Task A_need_is_set_shown_listed_and_cleared()
    {
        await using var mesh = await Yard.StartAsync();

        var set = await mesh.ToolAsync("need", "van", "--energy", "500kWh", "--by", "07:00", "--time-zone", "Asia/Tokyo");
        var status = (await mesh.ToolAsync("status")).Succeeded().Output;
        var atRisk = (await mesh.ToolAsync("need", "--at-risk", "--json")).Json.Items("needs");
        var daily = await mesh.ToolAsync(
            "need lamp --run 2h --by 06:00 --daily --kind minimum --time-zone Asia/Tokyo --json".Split(' '));
        var list = (await mesh.ToolAsync("need")).Succeeded().Output;
        var skipped = (await mesh.ToolAsync("need", "car", "--clear")).Succeeded().Output;

        Assert.Matches(@"Window .* to \d{4}-\d\d-\d\d 07:00 Asia/Tokyo", set.Succeeded().Output);
        Assert.Matches("van can get only .*Wh of its 500 kWh", set.Error);
        Assert.Matches("Can hold +this power for ", status);
        Assert.Matches("At risk +van", status);
        Assert.Equal(
            [("van", "short", 500)], atRisk.Select(need => (need.Text("id"), need.Text("state"), need.Number("energyKwh"))));
        Assert.Equal(
            (7200, true, "minimum"), (daily.Json.Number("runSeconds"), daily.Json.Flag("daily"), daily.Json.Text("kind")));
        Assert.EndsWith("T21:00:00.000Z", daily.Json.Text("by"));
        Assert.Matches("tank .* no reading, for 45 to 60", list);
        Assert.Contains("this window is cleared", skipped);
    }

    [Theory]
    [InlineData("van --energy 12kWh", "has a deadline")]
    [InlineData("van --energy 12kWh --run 2h --by 07:00", "not both")]
    [InlineData("van --run 2h --by 2030-01-01T07:00 --daily", "clock times")]
    [InlineData("--energy 12kWh --by 07:00", "set on a device")]
    public async Task Flags_that_make_no_need_are_refused(string args, string message)
    {
        await using var mesh = await TestMesh.StartAsync();

        var run = await mesh.ToolAsync(["need", .. args.Split(' ')]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public async Task A_dispatch_with_needs_parts_the_cost_and_warns_of_a_risk()
    {
        using var folder = new ScratchFolder();
        var start = $"{DateTime.UtcNow.AddMinutes(-1):s}Z";
        var end = $"{DateTime.UtcNow.AddHours(3):s}Z";
        var fleet = folder.Write("fleet.csv", "id,power_kw,cost\ncar,6,1.2\nvan,4,1\nheater,6,1");
        var needs = folder.Write("needs.csv", $"id,from,by,energy_kwh\ncar,{start},{end},12\nvan,{start},{end},50");
        var data = folder.PathOf("data");

        var run = await ToolRun.Of("dispatch", fleet, "--needs", needs, "--target", "4", "--data", data, "--json");
        var stored = (await ToolRun.Of("history", run.Json.Text("id"), "--data", data)).Succeeded().Output;

        Assert.Equal(["van"], run.Json.Texts("on"));
        Assert.Equal(1, run.Json.Number("moneyCost"), 1e-9);
        Assert.Equal(run.Json.Number("cost") - 1, run.Json.Number("urgency"), 1e-9);
        Assert.Contains("The need of van is at risk: too little time is left", run.Error);
        Assert.Matches("Money +1\nUrgency +[0-9.]*[1-9]", stored.ReplaceLineEndings("\n"));
    }
}
