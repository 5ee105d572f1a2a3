using System.Globalization;

namespace NNNMesh.Files.Text;

internal enum StampKind
{
    Clock,
    Date,

    /// <summary>A date and a time with no offset from UTC. The machine's time zone is never assumed.</summary>
    Local,
    Zoned,
}

/// <summary>A written moment, in seconds from 1970. 01/02/2024 has two readings; one that the text does not allow is NaN.</summary>
internal readonly record struct TimeStamp(StampKind Kind, double DayFirst, double MonthFirst)
{
    private const int LongestStamp = 64;
    private const int DaysBefore1970 = 719_162;

    public static bool TryParse(ReadOnlySpan<char> text, out TimeStamp stamp)
    {
        stamp = default;
        var colon = text.IndexOf(':');
        var clockStart = colon < 0 ? text.Length : text[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        var date = text[..clockStart].TrimEnd("T ,_");
        var clock = WithoutZone(text[clockStart..], out var offsetSeconds);
        double seconds = 0;
        if (text.Length is 0 or > LongestStamp || (colon >= 0 && !ClockText.TryParse(clock, out seconds)))
        {
            return false;
        }

        seconds -= offsetSeconds ?? 0;
        var (dayFirst, monthFirst) = date.IsEmpty && colon >= 0 && clockStart == 0 ? (0, 0) : Days(date);
        var kind = date.IsEmpty ? StampKind.Clock : colon < 0 ? StampKind.Date : offsetSeconds is null ? StampKind.Local : StampKind.Zoned;
        stamp = new TimeStamp(kind, (dayFirst * 86_400) + seconds, (monthFirst * 86_400) + seconds);
        return !double.IsNaN(dayFirst) || !double.IsNaN(monthFirst);
    }

    private static ReadOnlySpan<char> WithoutZone(ReadOnlySpan<char> clock, out double? offsetSeconds)
    {
        offsetSeconds = null;
        var rest = clock;
        if (rest.LastIndexOfAny('+', '-') is > 0 and var sign)
        {
            var digits = rest[(sign + 1)..].ToString().Replace(":", "", StringComparison.Ordinal);
            if (digits.Length is not (2 or 4) || !int.TryParse(digits.PadRight(4, '0'), NumberStyles.None, CultureInfo.InvariantCulture, out var hhmm) || hhmm > 1500)
            {
                return clock;
            }

            offsetSeconds = (rest[sign] == '-' ? -60 : 60) * ((hhmm / 100 * 60) + (hhmm % 100));
            rest = rest[..sign].TrimEnd();
        }

        var nameLength = rest is [.., 'Z' or 'z'] ? 1 : rest is [.., 'U', 'T', 'C'] or [.., 'G', 'M', 'T'] ? 3 : 0;
        offsetSeconds ??= nameLength > 0 ? 0 : null;
        return rest[..^nameLength].TrimEnd();
    }

    private static (double DayFirst, double MonthFirst) Days(ReadOnlySpan<char> date)
    {
        Span<Range> parts = stackalloc Range[4];
        if (date.SplitAny(parts, "-/.") == 3 && IsWhole(date[parts[0]], out var a) && IsWhole(date[parts[1]], out var b) && IsWhole(date[parts[2]], out var c))
        {
            var year = c < 100 ? 2000 + c : c;
            return a > 31 ? (Day(a, b, c), Day(a, b, c)) : (Day(year, b, a), Day(year, a, b));
        }

        // The year must be written, or the framework would take this one.
        var isNamed = date.Length >= 8 && char.IsAsciiDigit(date[^1]) && date.ContainsAnyInRange('A', 'z');
        var day = isNamed && DateOnly.TryParse(date, CultureInfo.InvariantCulture, out var named) ? named.DayNumber - DaysBefore1970 : double.NaN;
        return (day, day);
    }

    private static bool IsWhole(ReadOnlySpan<char> text, out int value) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out value);

    private static double Day(int year, int month, int day) => year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
        ? new DateOnly(year, month, day).DayNumber - DaysBefore1970
        : double.NaN;
}
