using System.Globalization;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Tests.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Tests.Signals;

public sealed class TimeLayoutTests
{
    /// <param name="times">The cells before the value, with a bar between rows.</param>
    [Theory]
    [InlineData("Date,HE", "2025-02-03,23|2025-02-03,24|2025-02-04,1", 3600)]
    [InlineData("Date,Hour", "2025-02-03T00:00:00,22|2025-02-03T00:00:00,23|2025-02-04T00:00:00,0", 3600)]
    [InlineData("Hour Ending", "HE23|HE24|HE01", 3600)]
    [InlineData("Date,Hours", "03/02/2025,22 - 23|03/02/2025,23 - 00|04/02/2025,00 - 01", 3600)]
    [InlineData("Year,Month,Day,Hour,Minute", "2025,1,31,23,0|2025,1,31,23,30|2025,2,1,0,0", 1800)]
    [InlineData("Year,Month,Day,Period", "2025,1,31,23|2025,1,31,24|2025,2,1,1", 3600)]
    [InlineData("DeliveryDate,DeliveryHour,DeliveryInterval", "02/03/2025,1,3|02/03/2025,1,4|02/03/2025,2,1", 900)]
    [InlineData("Settlement Date,Settlement Period", "2025-02-03,47|2025-02-03,48|2025-02-04,1", 1800)]
    [InlineData("Settlement Date,Settlement Period", "2025-10-26,49|2025-10-26,50|2025-10-27,1", 1800)]
    [InlineData("Settlement Date,Settlement Period", "2025-03-30,45|2025-03-30,46|2025-03-31,1", 1800)]
    [InlineData("date,Quarter hour", "20250203,5|20250203,6|20250203,7", 900)]
    [InlineData("Minutes since start", "0|5|10", 300)]
    [InlineData("minute of day", "0|5|10", 300)]
    [InlineData("time_us", "0|2000000|4000000", 2)]
    [InlineData("Time [min:sec]", "59:58|60:00|60:02", 2)]
    [InlineData("time", "00:59.5|01:00.0|01:00.5", 0.5)]
    [InlineData("time", "00:00|00:05|00:10", 300)]
    [InlineData("Time (hhmm)", "945|1000|1015", 900)]
    [InlineData("time", "2330|2345|0000", 900)]
    [InlineData("time", "105956|105958|110000", 2)]
    [InlineData("time", "100|200|300", 100)]
    [InlineData("time", "202502032345|202502040000|202502040015", 900)]
    [InlineData("time", "2025020322|2025020323|2025020400", 3600)]
    [InlineData("stamp", "20250203T235958Z|20250204T000000Z|20250204T000002Z", 2)]
    [InlineData("time_s", "2025020320|2025020321|2025020322", 1)]
    [InlineData("MTU", "03/02/2025 23:30:00 - 03/02/2025 23:45:00|03/02/2025 23:45:00 - 04/02/2025 00:00:00|04/02/2025 00:00:00 - 04/02/2025 00:15:00", 900)]
    [InlineData("Date,Time", "2025-02-03,00:00-00:15|2025-02-03,00:15-00:30|2025-02-03,00:30-00:45", 900)]
    [InlineData("when", "2025-02-03T10:00Z/PT5M|2025-02-03T10:05Z/PT5M|2025-02-03T10:10Z/PT5M", 300)]
    [InlineData("Time Stamp,Time Zone", "11/02/2025 01:55:00,EDT|11/02/2025 01:00:00,EST|11/02/2025 01:05:00,EST", 300)]
    [InlineData("time,UTC offset", "2025-10-26 02:30,+02:00|2025-10-26 02:00,+01:00|2025-10-26 02:30,+01:00", 1800)]
    [InlineData("time,tz", "2025-10-26 02:00,Europe/Oslo|2025-10-26 02:00,Europe/Oslo|2025-10-26 03:00,Europe/Oslo", 3600)]
    [InlineData("time", "2025-10-26 02:45 CEST|2025-10-26 02:00 CET|2025-10-26 02:15 CET", 900)]
    [InlineData("MTU (CET/CEST)", "26.10.2025 02:45 - 26.10.2025 03:00|26.10.2025 02:00 - 26.10.2025 02:15|26.10.2025 02:15 - 26.10.2025 02:30", 900)]
    [InlineData("Date,HourEnding,DSTFlag", "11/02/2025,02:00,N|11/02/2025,02:00,Y|11/02/2025,03:00,N", 3600)]
    [InlineData("Date,Hour Ending", "11/02/2025,02|11/02/2025,02X|11/02/2025,03", 3600)]
    public void A_layout_gives_its_step(string header, string times, double step) =>
        Assert.Equal([0, step, 2 * step],
            Read(header, times, new(TimeColumn: header.Contains("inute") && !header.Contains(',') ? "1" : null)).TimesSeconds);

    [Theory]
    [InlineData("Date,Trading period", "2025-02-03,1|2025-02-03,2|2025-02-03,3", 1800)]
    [InlineData("Date,Time", "2025-02-03,1|2025-02-03,2|2025-02-03,3", 900)]
    [InlineData("Interval", "7|8|9", 300)]
    [InlineData("Time (ticks)", "0|50|100", 2)]
    [InlineData("Elapsed", "00:00|00:02|00:04", 2)]
    [InlineData("Elapsed", "00:00|00:02|00:04", 120)]
    [InlineData("time", "0000|0015|0030", 900)]
    [InlineData("time", "0000|0015|0030", 15)]
    public void A_step_that_cannot_be_known_is_asked_for_and_obeyed(string header, string times, double step)
    {
        Reading.Refused(() => Read(header, times, new()), "--step");

        Assert.Equal([0, step, 2 * step], Read(header, times, new(StepSeconds: step)).TimesSeconds);
    }

    [Theory]
    [InlineData("Date,Hour Ending", "2025-02-03,1|2025-02-03,2|2025-02-03,3", "2025-02-03T00:00Z", false)]
    [InlineData("Date,Hour Ending", "2025-02-03,01:00|2025-02-03,02:00|2025-02-03,03:00", "2025-02-03T00:00Z", false)]
    [InlineData("time,Time Zone", "2025-02-03 10:00,EST|2025-02-03 10:01,EST|2025-02-03 10:02,EST", "2025-02-03T15:00Z", true)]
    [InlineData("time,Time Zone", "2025-02-03 10:00,CST|2025-02-03 10:01,CST|2025-02-03 10:02,CST", "2025-02-03T10:00Z", false)]
    public void The_signal_begins_where_its_first_interval_does(string header, string times, string begin, bool isUtc)
    {
        var seconds = DateTimeOffset.Parse(begin, CultureInfo.InvariantCulture).ToUnixTimeSeconds();

        Assert.Equal(new SignalBegin(isUtc ? StampKind.Zoned : StampKind.Local, seconds), Read(header, times, new()).Begin);
    }

    [Fact]
    public void The_hour_that_spring_skips_may_be_listed_without_a_value()
    {
        const string Text = "Time (CET/CEST),signal\n30.03.2025 01:00,1\n30.03.2025 02:00,VALUE\n30.03.2025 03:00,0";

        Assert.Equal([0, 3600], Reading.Signal(Text.Replace("VALUE", "n/e", StringComparison.Ordinal)).TimesSeconds);
        Reading.Refused(() => Reading.Signal(Text.Replace("VALUE", "1", StringComparison.Ordinal)), "line 3", "never occurs");
    }

    [Theory]
    [InlineData("unknown")]
    [InlineData("NaN")]
    [InlineData("#N/A")]
    [InlineData("NULL")]
    [InlineData("None")]
    [InlineData("-")]
    [InlineData("\\N")]
    [InlineData("-9999")]
    public void A_mark_for_a_missing_value_is_a_gap(string mark)
    {
        var signal = Reading.Signal($"t,level\n0,0.5\n2,{mark}\n4,{mark}\n6,{mark}\n8,1");

        Assert.Equal([0, 8], signal.TimesSeconds);
        Assert.Contains("line 6: A gap of 8 s", signal.Warnings[^1]);
    }

    [Fact]
    public void So_is_a_workbooks_not_available()
    {
        var book = Xlsx.Of(Xlsx.Sheet(["t", "signal"], [0, 0.5], [2, "<c r='@' t='e'><v>#N/A</v></c>"], [4, 1]));

        Assert.Equal([0, 4], Reading.Signal(book).TimesSeconds);
    }

    [Fact]
    public void A_column_under_a_spreadsheets_date_is_named_by_the_date() =>
        Assert.Equal([-1, 0], Reading.Signal(",2025-02-03T00:00:00,2025-02-04T00:00:00\n0,1,-1\n2,1,0", new("2025-02-04")).Values);

    [Fact]
    public void Among_powers_a_row_of_nines_is_a_value() => Assert.Equal([-850, -999], Reading.Signal("t,kW\n0,-850\n2,-999").Values);

    private static SignalFile Read(string header, string times, SignalReadOptions options) =>
        Reading.Signal($"{header},signal\n{times.Replace("|", ",0.5\n", StringComparison.Ordinal)},0.5", options);
}
