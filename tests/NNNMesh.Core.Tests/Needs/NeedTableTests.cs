using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Tests.Needs;

public sealed class NeedTableTests
{
    private const long Hour = 3_600_000;

    public static TheoryData<long, long, bool, long, long, bool, bool> Pairs => new()
    {
        { 1, 5, false, 5, 9, false, false },
        { 1, 5, false, 4, 9, false, true },
        { 1, 9, false, 4, 5, false, true },
        { 22, 6, true, 6, 22, true, false },
        { 22, 6, true, 5, 7, true, true },
        { 1, 2, true, 23, 3, true, true },
        { 7, 7, true, 1, 2, true, true },
        { 22, 6, true, 48 + 6, 48 + 22, false, false },
        { 22, 6, true, 48 + 5, 48 + 7, false, true },
    };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void Windows_that_overlap_are_refused_with_both_rows(
        long from, long by, bool isDaily, long otherFrom, long otherBy, bool otherIsDaily, bool overlap)
    {
        Need[] needs =
        [
            new("car", from * Hour, by * Hour, 1) { IsDaily = isDaily },
            new("another", 0, 100 * Hour, 1),
            new("car", otherFrom * Hour, otherBy * Hour, 1) { IsDaily = otherIsDaily },
        ];

        var error = Record.Exception(() =>
            NeedTable.Of(needs, [], UtcZone.Instance, fault => new InputException($"{fault.OtherRow} and {fault.Row}")));

        Assert.Equal(overlap ? "0 and 2" : null, error?.Message);
    }

    [Fact]
    public void The_next_window_is_the_first_to_end_of_the_daily_and_the_dated_ones()
    {
        Need[] needs = [new("car", 32 * Hour, 34 * Hour, 1), new("car", 22 * Hour, 6 * Hour, 2) { IsDaily = true }];
        var table = NeedTable.Of(needs, [], UtcZone.Instance);
        NeedWindow At(long hours) => table.Next(table.RowsOf("car"), hours * Hour)!.Value.Window;

        Assert.Equal(new NeedWindow(22 * Hour, 30 * Hour), At(29));
        Assert.Equal(new NeedWindow(32 * Hour, 34 * Hour), At(30));
        Assert.Equal(new NeedWindow(46 * Hour, 54 * Hour), At(34));
    }

    [Fact]
    public void An_outlook_gives_the_time_until_the_energy_runs_out_or_falls_due()
    {
        // A charger of 10 kW that needs one hour within the next four.
        var builder = new OutlookBuilder();
        builder.AddEarliest(10, 0, 3600);
        builder.AddLatest(10, 3 * 3600, 4 * 3600);
        builder.AddAllowed(10, 0, 4 * 3600);
        var outlook = builder.Build();

        Assert.InRange(outlook.HoldSeconds(10)!.Value, 0.84 * 3600, 3600);
        Assert.InRange(outlook.HoldSeconds(5)!.Value, 0.99 * 7200, 1.01 * 7200);
        Assert.InRange(outlook.HoldSeconds(0)!.Value, 0.84 * 3 * 3600, 3 * 3600);
        Assert.Equal(0, outlook.HoldSeconds(11));
        Assert.Null(Outlook.Steady(0, 10).HoldSeconds(10));
    }
}
