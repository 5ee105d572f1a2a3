using System.Globalization;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Needs;

namespace NNNMesh.Files.Tests.Needs;

public sealed class NeedTimeTests
{
    [Theory]
    [InlineData("Europe/Berlin", "2027-07-01T12:00", "2027-07-01T10:00")]
    [InlineData("Europe/Berlin", "2027-03-28T02:30", "2027-03-28T01:00")]
    [InlineData("Europe/Berlin", "2027-10-31T02:30", "2027-10-31T00:30")]
    [InlineData("Europe/Berlin", "2027-10-31T03:00", "2027-10-31T02:00")]
    [InlineData("Australia/Lord_Howe", "2027-10-03T02:15", "2027-10-02T15:30")]
    [InlineData("Pacific/Apia", "2011-12-30T12:00", "2011-12-30T10:00")]
    public void A_local_time_is_the_first_moment_that_shows_it_or_a_later_one(string zone, string local, string utc) =>
        Assert.Equal(MsOf(utc), TimeZones.Find(zone)!.ToUnixMs(MsOf(local)));

    [Fact]
    public void A_zone_works_past_the_end_of_the_calendar()
    {
        var zone = TimeZones.Parse("asia/tokyo");

        Assert.Equal("Asia/Tokyo", zone.Id);
        Assert.Equal(Need.LatestMs + Need.DayMs, zone.ToUnixMs(zone.ToLocalMs(Need.LatestMs + Need.DayMs)));
    }

    [Fact]
    public void An_unknown_zone_is_refused_with_advice()
    {
        Assert.Null(TimeZones.Find("Mars/Olympus"));
        Reading.Refused(() => TimeZones.Parse("new york"), "'new york' is not known", "Did you mean America/New_York?");
        Reading.Refused(() => TimeZones.Parse("+01:00"), "Give an IANA name");
    }

    [Fact]
    public void The_local_zone_can_be_found_by_its_name() => Assert.NotNull(TimeZones.Find(TimeZones.Parse(null).Id));

    [Theory]
    [InlineData("07:00", "2027-03-27T05:00", "2027-03-27T06:00")]
    [InlineData("07:00", "2027-03-27T06:00", "2027-03-28T05:00")]
    [InlineData("24:00", "2027-03-27T12:00", "2027-03-27T23:00")]
    [InlineData("2027-03-01T07:00", "2027-03-27T12:00", "2027-03-01T06:00")]
    public void A_typed_clock_time_is_the_next_one(string typed, string nowUtc, string utc)
    {
        var zone = TimeZones.Parse("Europe/Berlin");

        Assert.Equal(MsOf(utc), NeedText.ParseTime(typed, zone, "--by").NextUnixMs(zone, MsOf(nowUtc)));
    }

    [Fact]
    public void Typed_amounts_take_units()
    {
        Assert.Equal(
            [12, 12, 0.8, 1001],
            Array.ConvertAll(["12", "12kWh", "800 wh", "1.001MWh"], text => NeedText.ParseKwh(text, "")));
        Assert.Equal(
            [90, 90, 5400, 5400],
            Array.ConvertAll(["90", "90s", "90 min", "1.5h"], text => NeedText.ParseSeconds(text, "")));
    }

    [Theory]
    [InlineData("12kW", "must be a number of kWh")]
    [InlineData("2h", "must be a number of kWh")]
    [InlineData("NaN", "must be a number of kWh")]
    [InlineData("1e999", "must be a finite number")]
    [InlineData("-1", "must not be negative")]
    [InlineData("1,5", "a comma can mean two things")]
    public void A_bad_energy_is_refused(string text, string message) =>
        Reading.Refused(() => NeedText.ParseKwh(text, "--energy"), "--energy", message);

    private static long MsOf(string stamp) =>
        DateTimeOffset.Parse($"{stamp}Z", CultureInfo.InvariantCulture).ToUnixTimeMilliseconds();
}
