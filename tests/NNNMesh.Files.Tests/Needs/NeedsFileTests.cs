using System.Globalization;
using System.Text;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Tests.Formats;

namespace NNNMesh.Files.Tests.Needs;

public sealed class NeedsFileTests
{
    private const long HourMs = 3_600_000;
    private const string Windows = "id,from,by,energy_kwh,run_s,kind\n";
    private const string Stores = "id,kind,low,high,sensor,from\n";

    private static readonly Device[] Fleet =
    [
        new("007", 7.4, 1),
        new("pump", 1, 1),
        new("tank", 3, 1),
        new("idle", 3, 1) { Mode = DeviceMode.Off },
    ];

    private static readonly NeedsReadOptions Berlin = new(TimeZones.Parse("Europe/Berlin")) { NowMs = MsOf("2027-01-01T00:00Z") };

    private static readonly Need[] CarAndPump =
    [
        new("007", MsOf("2027-03-24T17:00Z"), MsOf("2027-03-25T06:00Z"), 12.5),
        new("pump", 22 * HourMs, 0, 5400) { Unit = NeedUnit.Seconds, Kind = NeedKind.Minimum, IsDaily = true },
    ];

    [Theory]
    [InlineData(Windows + "007,2027-03-24T18:00,2027-03-25T07:00,12.5,,\npump,22:00,24:00,,5400,minimum")]
    [InlineData(Windows + "pump,10:00 PM,12:00 AM,,1:30:00,Minimum\n"
        + "007,2027-03-24T17:00:00Z,2027-03-25 08:00+02:00,12500 Wh,,session")]
    [InlineData("Site 4\n\nDevice;Arrival;Departure;Energy (Wh);Run time [h];Type\n"
        + "007;24.03.2027 18:00;25.03.2027 07:00;12.500;;\npump;22:00;0:00;;1,5;minimum")]
    [InlineData("id\tfrom\tby\tenergy\trun\tkind\tNotes\n\t\t\tkWh\tmin\t\t\n"
        + "007\t3/24/2027 6:00 PM\t3/25/2027 7:00 AM\t12.5\t\t\tnew\npump\t22:00:00\t00:00:00\t\t90\tminimum\t")]
    [InlineData("""
        {"needs":[{"id":"007","from":"2027-03-24T18:00","by":"2027-03-25T07:00","energyKwh":12.5},
        {"id":"pump","from":"22:00","by":"24:00","run_s":5400,"kind":"minimum"}]}
        """)]
    public void Every_form_gives_the_same_needs(string text)
    {
        var file = Read(text);

        Assert.Equal(CarAndPump, file.Table.Needs);
        Assert.Empty(file.Warnings);
        Assert.Matches("^Read 2 needs of 2 devices, .* Local times are in Europe/Berlin.$", file.Summary);
    }

    [Fact]
    public void A_workbook_holds_real_dates_and_times_beside_its_fleet()
    {
        string Stamp(int day, int hour) => Xlsx.Styled(new DateTime(2027, 3, day, hour, 0, 0).ToOADate(), Xlsx.Stamp);
        string Clock(double hours) => Xlsx.Styled(hours / 24, Xlsx.Clock);
        var fleet = Xlsx.Sheet(["id", "power_kw", "cost"], ["pump", 1, 1]);
        var needs = Xlsx.Sheet(
            ["id", "from", "by", "energy_kwh", "run_s", "kind"],
            [Xlsx.Styled(7, Xlsx.ThreeDigits), Stamp(24, 18), Stamp(25, 7), 12.5],
            ["pump", Clock(22), Clock(24), null, Clock(1.5), "minimum"]);

        var file = Reading.Needs(Xlsx.Of([("Fleet", fleet), ("Needs", needs)]), Fleet, Berlin);

        Assert.Equal(CarAndPump, file.Table.Needs);
    }

    [Fact]
    public void Stores_need_no_columns_of_windows()
    {
        var file = Read("id;kind;Low (°C);High (°C);sensor\ntank;heating;45;60,5;tank/temp\npump;cooling;-22;-18;");

        Assert.Equal(
            [new Store("pump", -22, -18) { IsCooling = true }, new Store("tank", 45, 60.5) { Sensor = "tank/temp" }],
            file.Table.Stores);
    }

    [Fact]
    public void Plain_numbers_count_from_the_signals_origin()
    {
        var options = Berlin with { SignalOriginMs = 10_000, NowMs = 0 };

        var file = Read("id,from,by_min,run_s\npump,-1.5,10,60\npump,600,2 h,60", options);

        Assert.Equal([(8500, 610_000), (610_000, 7_210_000)], file.Table.Needs.Select(need => (need.FromMs, need.ByMs)));
        Assert.True(file.HasSignalTimes);
    }

    [Fact]
    public void Equal_clock_times_are_a_whole_day_and_an_offset_settles_a_repeated_time()
    {
        var needs = Read(Windows + "pump,07:00,07:00,1\n007,2027-10-31T02:30+02:00,2027-10-31T02:30+01:00,1").Table.Needs;

        Assert.Equal([HourMs, 24 * HourMs], needs.Select(need => need.LengthMs));
    }

    [Theory]
    [InlineData(Windows + "car,18:00,07:00,1", "line 2, column 1 (id): The fleet has no device 'car'.")]
    [InlineData(Windows + ",18:00,07:00,1", "line 2, column 1 (id): The id is missing.")]
    [InlineData(Windows + "pump,2027-03-25T07:00,2027-03-24T18:00,1", "line 2, column 3 (by): The window ends before it starts.")]
    [InlineData(Windows + "pump,2027-03-25T07:00,2027-03-25T07:00,1", "line 2, column 3 (by): The window ends when it starts.")]
    [InlineData(Windows + "pump,18:00,07:00,-1", "line 2, column 4 (energy_kwh): '-1' is negative")]
    [InlineData(Windows + "pump,18:00,07:00,1e31", "line 2: The energy must lie between")]
    [InlineData(Windows + "pump,18:00,07:00,3 kW", "line 2, column 4 (energy_kwh): '3 kW' must be in Wh, kWh or MWh.")]
    [InlineData(Windows + "pump,18:00,07:00,,1:30", "line 2, column 5 (run_s): '1:30' could be hours or minutes.")]
    [InlineData(Windows + "pump,18:00,07:00,1,60", "line 2: The row has both an energy and a running time.")]
    [InlineData(Windows + "pump,18:00,07:00", "line 2: The row has no energy and no running time.")]
    [InlineData(Windows + "pump,,07:00,1", "line 2, column 2 (from): The row has no 'from'.")]
    [InlineData(Windows + "pump,18:00,2027-03-25T07:00,1", "line 2, column 3 (by): 'from' is a clock time, but 'by' is a date.")]
    [InlineData(Windows + "pump,0,3600,1", "'0' is a plain number. Seconds on a signal's clock work only under track.")]
    [InlineData(Windows + "pump,18:00,24:01,1", "line 2, column 3 (by): '24:01' is no time of day")]
    [InlineData(Windows + "pump,18:00Z,07:00Z,1", "line 2, column 2 (from): '18:00Z' has an offset but no date.")]
    [InlineData(Windows + "pump,03/04/2027 18:00,2027-05-01T07:00,1", "line 2, column 2 (from): '03/04/2027 18:00' is ambiguous")]
    [InlineData(Windows + "pump,27-03-24 18:00,2027-05-01T07:00,1", "'27-03-24 18:00' needs its year in four digits")]
    [InlineData(Windows + "pump,2027-02-30T18:00,2027-05-01T07:00,1", "line 2, column 2 (from): '2027-02-30T18:00' is no time.")]
    [InlineData(Windows + "pump,2027-02-03T31:00,2027-05-01T07:00,1", "line 2, column 2 (from): '2027-02-03T31:00' is no time.")]
    [InlineData(Windows + "pump,1969-02-03T01:00,2027-05-01T07:00,1", "must lie in the years 1970 to 9999.")]
    [InlineData(Windows + "pump,2027-03-28T02:30,2027-03-28T07:00,1", "line 2, column 2 (from): '2027-03-28T02:30' never occurs")]
    [InlineData(Windows + "pump,2027-10-31T02:00,2027-10-31T07:00,1", "Add +02:00 for the first, or +01:00 for the second.")]
    [InlineData(Windows + "pump,06:00,08:00,1\n007,1:00,2:00,1\npump,18:00,07:00,1", "line 4: Device 'pump': The window")]
    [InlineData(Windows + "pump,2027-03-25T06:00,2027-03-25T08:00,1\npump,18:00,07:00,1", "The other row is on line 2.")]
    [InlineData(Windows + "pump,06:00,08:00,1\npump,18:00,19:00,1,,minimum", "line 3: Device 'pump': A device's needs are all")]
    [InlineData(Windows + "pump,18:00,07:00,1,,car", "line 2, column 6 (kind): 'car' must be session, minimum, heating or")]
    [InlineData(Stores + "tank,heating,60,45", "line 2: The low mark must be below the high one.")]
    [InlineData(Stores + "tank,heating,45", "line 2, column 4 (high): The row has no 'high'.")]
    [InlineData(Stores + "tank,heating,20%,80%", "line 2, column 3 (low): '20%' must be a plain number")]
    [InlineData(Stores + "tank,heating,45,60,tank/#", "line 2, column 5 (sensor): The topic 'tank/#' has an MQTT wildcard")]
    [InlineData(Stores + "tank,heating,45,60,,18:00", "line 2, column 6 (from): A store has no window")]
    [InlineData(Stores + "tank,,45,60", "line 2, column 3 (low): Only a store has this.")]
    [InlineData(Stores + "tank,heating,45,60\ntank,cooling,1,2", "line 3: Device 'tank': A device has only one store.")]
    [InlineData("id,from,energy_kwh\npump,18:00,1", "line 1: The header has no column by.")]
    [InlineData("id,from,by\npump,18:00,07:00", "line 1: The header has no column energy_kwh or run_s.")]
    [InlineData("id,from,by,energy_kw\npump,18:00,07:00,1", "line 1, column 4 (energy_kw): An energy must be in Wh, kWh or MWh.")]
    [InlineData("id,from,by,run_s,kidn\npump,18:00,07:00,1,minimum", "line 1, column 5 (kidn): This looks like a misspelt kind.")]
    [InlineData("id,from,by,energy_wh,energy_kwh\npump,18:00,07:00,1,1", "More than one column could be energy_kwh")]
    public void A_fault_is_refused_with_its_place(string text, string message) =>
        Reading.Refused(() => Read(text), "f, line", message);

    [Theory]
    [InlineData(Windows + "007,06:00,07:00,8", "f, line 2: '007' needs 8 kWh, but its window allows only 7.4 kWh at 7.4 kW.")]
    [InlineData(Windows + "007,06:00,07:00,7.4\npump,23:00,01:00,,7201", "f, line 3: 'pump' needs 7201 s, but its window")]
    [InlineData(Windows + "idle,06:00,07:00,1\nidle,08:00,09:00,1", "f, line 2: The mode of 'idle' is off")]
    [InlineData(Windows + "pump,2020-01-01T06:00,2020-01-01T07:00,1", "f: Every dated window is over already")]
    [InlineData(Windows + "pump,2027-03-24,2027-03-25,1", "f, line 2: A date without a time is read as 00:00")]
    [InlineData("id,from,by,run\npump,06:00,07:00,30", "f, line 2: A number without a unit is read as seconds.")]
    [InlineData("id,from,by,run_s,owner\npump,06:00,07:00,30,Ann", "f, line 1: Columns not used: 'owner'.")]
    public void A_doubt_is_one_warning(string text, string message) =>
        Assert.StartsWith(message, Assert.Single(Read(text).Warnings));

    [Fact]
    public void Warnings_are_bounded()
    {
        var rows = Enumerable.Range(0, 23).Select(hour => $"pump,{hour}:00,{hour + 1}:00,5\n");

        var warnings = Read(Windows + string.Concat(rows)).Warnings;

        Assert.Equal((11, "f: 13 more warnings are not shown."), (warnings.Count, warnings[^1]));
    }

    [Fact]
    public void Rows_of_other_devices_may_be_left_out()
    {
        var file = Read(Windows + "car,18:00,07:00,1\npump,18:00,07:00,1", Berlin with { SkipsUnknownDevices = true });

        Assert.Equal("pump", Assert.Single(file.Table.Needs).DeviceId);
        Assert.EndsWith("Left out 1 row of other devices.", file.Summary);
    }

    [Theory]
    [InlineData(Windows)]
    [InlineData(Stores + "tank,heating,45,60,tank/temp\npump,cooling,-22.5,-18")]
    [InlineData("id,from,by,energy_kwh,run_s,kind,low,high\n007,2027-10-31T02:30:01.5+01:00,2027-11-01T07:00,1.125,,,,\n"
        + "pump,22:00:30,24:00,,60,minimum,,\ntank,,,,,heating,45,60")]
    public void What_is_written_reads_back_the_same(string text)
    {
        var table = Read(text).Table;
        using var bytes = new MemoryStream();

        NeedsWriter.Write(bytes, table);

        var again = Reading.Needs(bytes.ToArray(), Fleet, Berlin).Table;
        Assert.Equal(table.Needs, again.Needs);
        Assert.Equal(table.Stores, again.Stores);
    }

    [Fact]
    public void A_long_file_is_read_with_little_garbage()
    {
        const int Count = 100_000;
        Device[] fleet = [.. Enumerable.Range(0, Count).Select(i => new Device($"car-{i}", 7.4, 1))];
        var rows = fleet.Select(device => $"{device.Id},2027-03-24T18:00,2027-03-25T07:00,12.5\n");
        var bytes = Encoding.UTF8.GetBytes(Windows + string.Concat(rows));
        var before = GC.GetAllocatedBytesForCurrentThread();

        var table = Reading.Needs(bytes, fleet, Berlin).Table;

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 600 * Count);
        Assert.Equal(Count, table.Needs.Count);
    }

    private static long MsOf(string stamp) => DateTimeOffset.Parse(stamp, CultureInfo.InvariantCulture).ToUnixTimeMilliseconds();

    private static NeedsFile Read(string text, NeedsReadOptions? options = null) =>
        Reading.Needs(Encoding.UTF8.GetBytes(text), Fleet, options ?? Berlin);
}
