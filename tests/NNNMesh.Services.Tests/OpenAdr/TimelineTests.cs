using System.Text;
using System.Text.Json;
using NNNMesh.Core.Input;
using NNNMesh.Files.Formats;
using NNNMesh.Hosting.Settings;
using NNNMesh.OpenAdr;
using NNNMesh.OpenAdr.Events;
using NNNMesh.OpenAdr.Reports;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>Events with no socket and no clock. Times are minutes from noon, when they are first seen.</summary>
public sealed class TimelineTests
{
    private const string Noon = "'start':'2027-03-04T12:00:00Z'";
    private const string Hourly = "'intervalPeriod':{" + Noon + ",'duration':'PT1H'}";
    private const string Program = """
        {"id":"p","payloadDescriptors":[{"payloadType":"DISPATCH_SETPOINT","units":"KW"},
        {"payloadType":"IMPORT_CAPACITY_LIMIT","units":"KW"},{"payloadType":"IMPORT_CAPACITY_SUBSCRIPTION","units":"KW"},
        {"payloadType":"EXPORT_CAPACITY_LIMIT","units":"KW"}]}
        """;

    private static readonly long NoonMs = new DateTimeOffset(2027, 3, 4, 12, 0, 0, TimeSpan.Zero).ToUnixTimeMilliseconds();

    private readonly List<string> remarks = [];
    private VenSettings settings = SettingsOf();

    [Theory]
    [InlineData(Hourly + ",'intervals':[{S:1},{S:2}]", "0 hold 1 kW; 60 hold 2 kW; 120 release")]
    [InlineData("'intervalPeriod':{'start':'2027-03-04T11:30:00+01:00','duration':'P0Y0M0DT1H0M0S'},'intervals':[{S:1},{S:2}]", "0 hold 2 kW; 30 release")]
    [InlineData(Hourly + ",'intervals':[{S:1,'intervalPeriod':{'duration':'PT15M'}},{S:2}]", "0 hold 1 kW; 15 hold 2 kW; 75 release")]
    [InlineData(Hourly + ",'intervals':[{S:1},{S:2,'intervalPeriod':{'start':'2027-03-04T14:00:00Z'}},{S:3}]", "0 hold 1 kW; 60 release; 120 hold 2 kW; 180 hold 3 kW; 240 release")]
    [InlineData(Hourly + ",'intervals':[{S:1},{S:2,'intervalPeriod':{'start':'2027-03-04T12:10:00Z','duration':'PT5M'}}]", "0 hold 1 kW; 10 hold 2 kW; 15 hold 1 kW; 60 release")]
    [InlineData("'intervalPeriod':{'start':'0001-01-01','duration':'P9999Y'},'intervals':[{S:1}]", "0 hold 1 kW")]
    [InlineData("'intervals':[{S:1,'intervalPeriod':{'start':'0001-01-01T00:00:00','duration':'P1W'}}]", "0 hold 1 kW; 10080 release")]
    [InlineData("'intervalPeriod':{" + Noon + ",'duration':'P1M'},'intervals':[{S:1}]", "0 hold 1 kW; 44640 release")]
    [InlineData("'intervalPeriod':{'start':'0001-01-01','duration':'PT0S'},'intervals':[{S:1}]", "0 release")]
    [InlineData(Hourly + ",'intervals':[{S:1,2,3}],'duration':'PT50M'", "0 hold 1 kW; 20 hold 2 kW; 40 hold 3 kW; 50 release")]
    [InlineData(Hourly + ",'intervals':[{S:1},{S:2}],'duration':'PT3H30M'", "0 hold 1 kW; 60 hold 2 kW; 120 hold 1 kW; 180 hold 2 kW; 210 release")]
    [InlineData(Hourly + ",'intervals':[{S:1},{S:1}],'duration':'PT0S'", "0 hold 1 kW; 120 release")]
    [InlineData(Hourly + ",'intervals':[{S:1.5}],'payloadDescriptors':[{'payloadType':'DISPATCH_SETPOINT','units':'MW'}]", "0 hold 1500 kW; 60 release")]
    [InlineData(Hourly + ",'intervals':[{EXPORT_CAPACITY_LIMIT:4}]", "0 at least -4 kW; 60 release")]
    [InlineData(Hourly + ",'intervals':[{SIMPLE:0},{SIMPLE:1},{SIMPLE:2}]", "0 release; 60 at most 80 kW; 120 hold 40 kW; 180 release")]
    public void An_event_runs_as_its_periods_say(string fields, string expected)
    {
        Assert.Equal(expected, Told(fields));
        Assert.Empty(remarks);
    }

    [Theory]
    [InlineData("'priority':2,{S:1}", "'priority':1,{S:2}", "hold 2 kW")]
    [InlineData("'priority':900,{S:1}", "'priority':null,{S:2}", "hold 1 kW")]
    [InlineData("'modificationDateTime':'2027-01-01T00:00:00Z',{S:1}", "'modificationDateTime':'2027-01-02T00:00:00Z',{S:2}", "hold 2 kW")]
    [InlineData("'priority':0,{S:90}", "'priority':9,{IMPORT_CAPACITY_LIMIT:50}", "hold 50 kW, at most 50 kW")]
    [InlineData("'priority':0,{IMPORT_CAPACITY_SUBSCRIPTION:20}", "'priority':9,{IMPORT_CAPACITY_LIMIT:50}", "at most 50 kW")]
    [InlineData("'priority':0,{IMPORT_CAPACITY_SUBSCRIPTION:20}", "'priority':9,{S:5}", "hold 5 kW, at most 20 kW")]
    [InlineData("'priority':1,{S:5}", "'priority':0,{SIMPLE:2}", "hold 40 kW")]
    [InlineData("'priority':1,{SIMPLE:2}", "'priority':0,{SIMPLE:0}", "release")]
    public void Of_two_events_the_right_one_wins(string one, string other, string expected)
    {
        static string Whole(string brief) => $"{Hourly},{brief.Replace("{", "'intervals':[{", StringComparison.Ordinal)}]";

        Assert.StartsWith($"0 {expected};", Told(Whole(one), Whole(other)));
    }

    [Theory]
    [InlineData(Hourly + ",'intervals':[{DISPATCH_SETPOINT_RELATIVE:1}]", "'DISPATCH_SETPOINT_RELATIVE' is not supported")]
    [InlineData(Hourly + ",'intervals':[{SIMPLE:3}]", "level 3 has no meaning here")]
    [InlineData(Hourly + ",'intervals':[{EXPORT_CAPACITY_SUBSCRIPTION:3}]", "has no unit, and is ignored. --power-unit")]
    [InlineData(Hourly + ",'intervals':[{S:1}],'payloadDescriptors':[{'payloadType':'DISPATCH_SETPOINT','units':'KVA'}]", "is in 'KVA'")]
    [InlineData(Hourly + ",'intervals':[{S:1}],'targets':[{'type':'GROUP','values':['south']}]", "It is for 'south'")]
    [InlineData(Hourly + ",'reportDescriptors':[{'payloadType':'BASELINE'}]", "The report 'BASELINE' that it asks for is not supported")]
    [InlineData(Hourly + ",'intervals':[{S:1},{S:'high'}]", "The DISPATCH_SETPOINT of its intervals[1] must have numbers")]
    [InlineData(Hourly + ",'intervals':[{SIMPLE:1.5}]", "must be 0, 1, 2 or 3")]
    [InlineData("'intervalPeriod':{'start':'2027-03-04T12:00:00','duration':'PT1H'},'intervals':[{S:1}]", "a time with its zone")]
    [InlineData("'intervalPeriod':{" + Noon + ",'duration':'-PT1H'},'intervals':[{S:1}]", "intervalPeriod.duration must be")]
    [InlineData("'intervalPeriod':{" + Noon + "},'intervals':[{S:1}]", "duration must be given")]
    [InlineData("'intervalPeriod':{'duration':'PT1H'},'intervals':[{S:1}]", "first interval must be given a start")]
    public void What_cannot_be_followed_is_named_and_never_guessed_at(string fields, string remark)
    {
        Assert.Equal("0 release", Told(fields));
        Assert.Contains(remark, Assert.Single(remarks));
    }

    [Fact]
    public void In_version_3_0_a_setpoint_with_no_length_holds_until_the_next()
    {
        settings = SettingsOf("--protocol=3.0");

        var told = Told("'intervals':[{S:1,'intervalPeriod':{" + Noon + "}},{S:2,'intervalPeriod':{'start':'2027-03-04T13:00:00Z','duration':'PT0S'}}]");

        Assert.Equal("0 hold 1 kW; 60 hold 2 kW", told);
    }

    [Fact]
    public void A_random_start_is_even_over_clients_moves_all_intervals_and_is_the_same_each_time()
    {
        const string Fields = "'intervalPeriod':{" + Noon + ",'duration':'PT1H','randomizeStart':'PT10M'},'intervals':[{S:1},{S:2}]";
        var offsets = new List<double>();
        for (var client = 0; client < 400; client++)
        {
            settings = SettingsOf($"--client-name=ven-{client}");
            var intervals = EventOf(Fields).Intervals;
            Assert.Equal((intervals[0].StartMs + 3_600_000, intervals[0].StartMs), (intervals[1].StartMs, EventOf(Fields).StartMs));
            offsets.Add((intervals[0].StartMs - NoonMs) / 60_000.0);
        }

        var quarters = offsets.CountBy(minutes => Math.Floor(minutes / 5)).OrderBy(quarter => quarter.Key).ToList();
        Assert.Equal([-2, -1, 0, 1], quarters.Select(quarter => quarter.Key));
        Assert.All(quarters, quarter => Assert.InRange(quarter.Value, 70, 130));
    }

    [Fact]
    public void Now_stays_where_it_was_through_polls_and_edits_until_the_event_is_over_and_edited_again()
    {
        static JsonElement[] Listing(int kw) =>
            [JsonOf($"'intervalPeriod':{{'start':'0001-01-01','duration':'PT1H'}},'intervals':[{{S:{kw}}}]", 0)];
        KnownProgram? known = null;
        long EndAfter(int minutes, int kw)
        {
            known = KnownProgram.After(
                known, JsonElement.Parse(Program), Listing(kw), settings, NoonMs + (60_000L * minutes), remarks.Add);
            return (known.TimelineFor(settings).Events[0].EndMs - NoonMs) / 60_000;
        }

        Assert.Equal([60, 60, 60, 60, 160], [EndAfter(0, 1), EndAfter(10, 1), EndAfter(20, 2), EndAfter(90, 2), EndAfter(100, 3)]);
    }

    [Theory]
    [InlineData("", "0-5@360")]
    [InlineData("'historical':false", "0-5@0")]
    [InlineData("'startInterval':1,'numIntervals':3", "1-3@240")]
    [InlineData("'startInterval':1,'numIntervals':2,'frequency':2,'repeat':3", "0-1@120 2-3@240 4-5@360")]
    [InlineData("'frequency':4,'repeat':-1", "0-3@240 4-5@360")]
    [InlineData("'numIntervals':2", "4-5@360")]
    [InlineData("'frequency':0", "0-5@360")]
    [InlineData("'startInterval':0,'numIntervals':3,'frequency':1,'repeat':3,'historical':false", "0-2@0 1-3@60 2-4@120")]
    public void Reports_cover_the_intervals_that_their_descriptor_names(string descriptor, string expected)
    {
        var asker = EventOf($"{Hourly},'intervals':[{{S:1}},{{}},{{}},{{}},{{}},{{}}],'reportDescriptors':[{{'payloadType':'DEMAND',{descriptor}}}]");
        var told = new List<string>();
        var done = -1L;
        for (var minutes = -60; minutes <= 600; minutes += 30)
        {
            foreach (var report in asker.Requests[0].DueAfter(asker, done, NoonMs + (60_000L * minutes)))
            {
                told.Add($"{report.First}-{report.Last}@{minutes}");
                done = report.Number;
            }
        }

        Assert.Equal(expected, string.Join(' ', told));
    }

    [Fact]
    public void A_report_gives_the_measured_mean_and_marks_what_was_not_watched()
    {
        var asker = EventOf($"{Hourly},'reportDescriptors':[{{'payloadType':'DEMAND','numIntervals':3,'repeat':-1}}]");
        var book = new ReportBook([], []);
        book.Add([asker], new FleetSample(10, 0, 0, IsMeasured: true, Level: 0), NoonMs, NoonMs + 2_700_000);
        book.Add([asker], new FleetSample(30, 0, 0, IsMeasured: true, Level: 0), NoonMs + 2_700_000, NoonMs + 4_000_000);

        var report = Assert.Single(book.Due(asker, asker.Requests[0], NoonMs + (4 * 3_600_000)));
        var body = ReportBody.Of(report, interval => book.TallyOf(asker, interval), "p", settings);

        var values = Site.IntervalsOf(body)
            .Select(interval => string.Join(' ', interval!["payloads"]!.AsArray().Select(each => each!["values"]![0])));
        Assert.Equal(["15", "30 ESTIMATED", "MISSING"], values);
    }

    [Fact]
    public void No_damaged_event_throws_or_gives_a_timeline_that_stands_still()
    {
        var sound = Encoding.UTF8.GetBytes(JsonOf(
            "'priority':1,'duration':'P2D','intervalPeriod':{" + Noon + ",'duration':'PT1H','randomizeStart':'PT5M'},"
            + "'intervals':[{S:1,2},{SIMPLE:2,'intervalPeriod':{'duration':'P1M2DT3.5S'}}],"
            + "'reportDescriptors':[{'payloadType':'USAGE','startInterval':1,'numIntervals':2,'frequency':1,'repeat':-1}]",
            number: 0).GetRawText());
        var random = new Random(19);
        var followed = 0;
        for (var run = 0; run < 20_000; run++)
        {
            JsonElement[] listed = PeerJson.Parse(Mutation.Of(sound, random)) is { } json ? [json] : [];
            var timeline =
                KnownProgram.After(null, JsonElement.Parse(Program), listed, settings, NoonMs, _ => { }).TimelineFor(settings);
            Assert.All(timeline.From(NoonMs).Take(3), stretch =>
                Assert.True(stretch.UntilMs > stretch.FromMs && !(stretch.Goal.TargetKw < 0)));
            foreach (var asker in timeline.Events)
            {
                followed++;
                var due = asker.Requests.SelectMany(request => request.DueAfter(asker, -1, NoonMs + 200_000_000)).Take(1);
                Assert.All(due, report => Assert.NotEmpty(Site.IntervalsOf(ReportBody.Of(report, _ => null, "p", settings))));
            }
        }

        Assert.InRange(followed, 5000, 19_000);
    }

    [Theory]
    [InlineData("--vtn=http://vtn.example.com", "Plain http is only for loopback")]
    [InlineData("--token-url=https://user:pa55@vtn.example.com/token", "--token-url")]
    [InlineData("--client-id=ven", "NNNMESH_CLIENT_SECRET) is required")]
    [InlineData("--levels=4=10kW", "has '4=10kW'")]
    [InlineData("--power-unit=kVA", "must be W, kW, MW or GW")]
    public void A_wrong_setting_is_named(string flag, string message)
    {
        var error = Assert.Throws<InputException>(() => SettingsOf(flag));

        Assert.Contains(message, error.Message);
        Assert.DoesNotContain("pa55", error.Message);
    }

    private static VenSettings SettingsOf(params string[] flags)
    {
        string[] usual = ["--vtn=https://vtn.example.com", "--program=peak", "--levels=1=max:80,2=40kW"];
        var values = new SettingValues(VenSettings.All, [.. usual, .. flags], new Dictionary<string, string>());
        var read = VenSettings.Read(values);
        values.ThrowIfWrong();
        return read;
    }

    /// <summary>An interval that begins as {TYPE:values has that one payload. S stands for a setpoint.</summary>
    private static JsonElement JsonOf(string fields, int number)
    {
        var named = fields.Replace("{S:", "{DISPATCH_SETPOINT:", StringComparison.Ordinal).Replace(",}", "}", StringComparison.Ordinal);
        var whole = System.Text.RegularExpressions.Regex.Replace(
            named, @"\{([A-Z_]+):('high'|[\d.]+(,\d)*)", "{'payloads':[{'type':'$1','values':[$2]}]");
        return JsonElement.Parse($"{{'id':'e{number}',{whole}}}".Replace('\'', '"'));
    }

    private Timeline TimelineOf(params string[] events) =>
        KnownProgram.After(null, JsonElement.Parse(Program), events.Select(JsonOf), settings, NoonMs, remarks.Add)
            .TimelineFor(settings);

    private VtnEvent EventOf(string fields) => TimelineOf(fields).Events.Single();

    private string Told(params string[] events) => string.Join(
        "; ", TimelineOf(events).From(NoonMs).Select(stretch => $"{(stretch.FromMs - NoonMs) / 60_000.0} {stretch.Goal}"));
}
