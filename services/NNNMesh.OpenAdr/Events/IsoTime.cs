using System.Globalization;
using NodaTime;
using NodaTime.Text;

namespace NNNMesh.OpenAdr.Events;

/// <summary>OpenADR's times and durations, as Unix time in ms. Whatever would pass the year 9000 is never.</summary>
internal static class IsoTime
{
    public const long Never = 221_845_392_000_000;

    /// <summary>Null unless it is a date, a time and an offset. A time without one could be any.</summary>
    public static long? ParseMs(string text)
    {
        var parsed = OffsetDateTimePattern.ExtendedIso.Parse(text.ToUpperInvariant());
        return parsed.Success ? Math.Clamp(parsed.Value.ToInstant().ToUnixTimeMilliseconds(), 0, Never) : null;
    }

    /// <summary>The year 1, in any spelling, stands for now.</summary>
    public static bool IsNow(string text) => text == "0" || text.StartsWith("0001-01-01", StringComparison.Ordinal);

    /// <summary>The length without its sign. Null for text that is no duration.</summary>
    public static Period? ParseDuration(string text)
    {
        var size = text.StartsWith('-') ? text[1..] : text;
        var parsed = size.Contains('-') ? null : PeriodPattern.NormalizingIso.Parse(size);
        return parsed?.Success == true ? parsed.Value : null;
    }

    /// <summary>Months and years are those of the calendar in UTC.</summary>
    public static long Add(long startMs, Period period)
    {
        try
        {
            var start = Instant.FromUnixTimeMilliseconds(startMs).InUtc().LocalDateTime;
            return Math.Clamp(start.Plus(period).InUtc().ToInstant().ToUnixTimeMilliseconds(), startMs, Math.Max(startMs, Never));
        }
        catch (Exception error) when (error is OverflowException or ArgumentOutOfRangeException)
        {
            return Never;
        }
    }

    public static string Stamp(long unixMs) =>
        DateTimeOffset.FromUnixTimeMilliseconds(unixMs).ToString("yyyy-MM-dd'T'HH:mm:ss.FFF'Z'", CultureInfo.InvariantCulture);

    public static string Length(long lengthMs) => FormattableString.Invariant($"PT{lengthMs / 1000m}S");
}
