using NNNMesh.Core.Needs;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

internal enum TimeForm
{
    /// <summary>A time of day, such as 07:00.</summary>
    Clock,

    /// <summary>A date and a time.</summary>
    Stamp,

    /// <summary>Seconds on a signal's clock.</summary>
    Signal,
}

/// <summary>The start or the end of a window, as it was written.</summary>
/// <param name="Ms">The local time of day for a clock time, in which 24:00 is 0. Otherwise Unix time.</param>
internal readonly record struct NeedTime(TimeForm Form, long Ms)
{
    private const string Advice = "Write 07:00 or 2027-03-04T07:00, with an offset such as +01:00 after a date if you like.";

    /// <summary>Today's time may be past, and a change of the clock may swallow a whole day.</summary>
    private const int DaysToTry = 3;

    public bool IsClock => Form == TimeForm.Clock;

    /// <summary>Reads a clock time or a stamp. Returns null, or else the rest of a sentence that begins with the text.</summary>
    /// <param name="zone">Of a stamp that has no offset.</param>
    public static string? Read(ReadOnlySpan<char> text, ITimeZone zone, out NeedTime time)
    {
        time = default;
        if (ClockText.TryParse(text, out var seconds))
        {
            time = new NeedTime(TimeForm.Clock, MsOf(seconds) % Need.DayMs);
            return MsOf(seconds) > Need.DayMs ? "is no time of day: the latest is 24:00." : null;
        }

        if (!TimeStamp.TryParse(text, out var stamp))
        {
            return $"is no time. {Advice}";
        }

        if (FaultOf(stamp, text) is { } fault)
        {
            return fault;
        }

        var writtenMs = MsOf(double.IsNaN(stamp.DayFirst) ? stamp.MonthFirst : stamp.DayFirst);
        var unixMs = writtenMs;
        var localFault = stamp.Kind == StampKind.Zoned ? null : LocalMoment.Fault(writtenMs, zone, out unixMs);
        time = new NeedTime(TimeForm.Stamp, unixMs);
        return localFault ?? (unixMs is < 0 or >= Need.LatestMs ? "must lie in the years 1970 to 9999." : null);
    }

    /// <summary>A stamp's own moment, or the first after a given one at which the clock shows a clock time.</summary>
    public long NextUnixMs(ITimeZone zone, long afterUnixMs)
    {
        if (!IsClock)
        {
            return Ms;
        }

        var todayMs = (zone.ToLocalMs(afterUnixMs) / Need.DayMs * Need.DayMs) + Ms;
        var moments = Enumerable.Range(0, DaysToTry).Select(day => zone.ToUnixMs(todayMs + (day * Need.DayMs)));
        return moments.First(unixMs => unixMs > afterUnixMs);
    }

    private static long MsOf(double seconds) => (long)Math.Round(1000 * seconds);

    private static string? FaultOf(TimeStamp stamp, ReadOnlySpan<char> text)
    {
        if (stamp.Kind == StampKind.Clock)
        {
            return "has an offset but no date. Leave the offset out, and give --time-zone.";
        }

        var colon = text.IndexOf(':');
        var clockStart = colon < 0 ? text.Length : text[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        var hasTwoReadings = Math.Abs(stamp.DayFirst - stamp.MonthFirst) > 0;
        return !HasFullYear(text[..clockStart]) ? "needs its year in four digits, as in 2027-03-04."
            : hasTwoReadings ? "is ambiguous: the day or the month could come first. Write the date as year-month-day."
            : colon >= 0 && text[clockStart..colon] is ['2', > '4'] or [> '2', _] or [_, _, _, ..] ? $"is no time. {Advice}"
            : null;
    }

    private static bool HasFullYear(ReadOnlySpan<char> date)
    {
        var digits = 0;
        for (var i = 0; i < date.Length && digits < 4; i++)
        {
            digits = char.IsAsciiDigit(date[i]) ? digits + 1 : 0;
        }

        return digits == 4;
    }
}
