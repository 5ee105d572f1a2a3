using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>The part that a column plays in telling the time.</summary>
internal enum TimeRole
{
    Plain,
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,

    /// <summary>The number of an interval of the day or of the hour, or of a sample.</summary>
    Period,
    Zone,

    /// <summary>Says yes in the hour that repeats when the clocks go back.</summary>
    Repeat,
}

/// <summary>What a header says of the times below it.</summary>
internal sealed class TimeHeading
{
    private const string Hours = " hour hours hr he hb stunde hora heure uur timme hourending hourbeginning deliveryhour ";
    private const string Periods = " period periodo periode interval sp tp isp ptu mtu slot block step timestep sample index idx row ";
    private const string Known = " utc gmt local time date unix epoch iso excel serial start end beginning ending am pm tz ";

    private readonly string key;

    public TimeHeading(string header)
    {
        var words = HeaderWords.Of(header);
        key = ColumnFinder.Key(header);
        UnitSeconds = UnitIn(words);
        IsEnding = words.Exists(word => word.Lower is "ending" or "end" or "he" or "hourending");
        IsMinutesAndSeconds = !key.Contains("hmm", StringComparison.Ordinal) && Has("mmss", "minsec", "minutesseconds");
        ClockDigits = Has("ymmdd") ? 0 : Has("hmmss") ? 6 : Has("hmm") ? 4 : 0;
        IsElapsed = Has("elapsed", "duration", "runtime", "since");
        Role = RoleOf(words);
        Zone = ZoneMark.InHeader(words);
        var isExplained = UnitSeconds is not null || IsMinutesAndSeconds || ClockDigits > 0 || Zone is not null || Has("yy");
        UnknownUnit = isExplained ? null : words.Find(word => IsUnknownUnit(word, word == words[^1] && words.Count > 1)).Text;
    }

    public TimeRole Role { get; }

    public double? UnitSeconds { get; }

    /// <summary>A word that stands where a unit would, and is none that is known.</summary>
    public string? UnknownUnit { get; }

    /// <summary>Each row is named by the end of its hour.</summary>
    public bool IsEnding { get; }

    /// <summary>Markets count their hours from 1.</summary>
    public bool CountsFromOne => IsEnding || Has("delivery", "opr", "trading");

    public bool IsMinutesAndSeconds { get; }

    /// <summary>4 for hhmm, 6 for hhmmss, and otherwise 0.</summary>
    public int ClockDigits { get; }

    public bool IsElapsed { get; }

    public bool IsUnixTime => Has("unix", "epoch");

    public ZoneMark? Zone { get; }

    private static bool IsUnknownUnit(HeaderWord word, bool isLast) =>
        (word.IsBracketed && !word.IsPer && !word.IsAnyOf(Known) && !HeaderWords.IsRemark(word))
        || (isLast && word.IsAnyOf(" m ticks cycles frames months years "));

    /// <summary>The first counts, as in "minute of day".</summary>
    private static double? UnitIn(List<HeaderWord> words)
    {
        var bracketed = words.FindAll(word => word.IsBracketed);
        var text = string.Concat(words.ConvertAll(word => word.Lower));
        return text.Contains("halfhour", StringComparison.Ordinal) ? 1800
            : text.Contains("quarter", StringComparison.Ordinal) || text.Contains("viertelstunde", StringComparison.Ordinal) ? 900
            : text.Contains("timeofday", StringComparison.Ordinal) && bracketed.Count == 0 && words[^1].Lower == "day" ? null
            : Counted(words) ?? bracketed.Concat(words).Select(SecondsOf).FirstOrDefault(seconds => seconds is not null);
    }

    /// <summary>As in "15 min interval".</summary>
    private static double? Counted(List<HeaderWord> words) => words.Zip(words.Skip(1))
        .Select(pair => int.TryParse(pair.First.Text, out var count) && count is > 0 and <= 100 ? count * SecondsOf(pair.Second) : null)
        .FirstOrDefault(seconds => seconds is not null);

    private static double? SecondsOf(HeaderWord word) => word.Lower switch
    {
        "ns" or "nanos" or "nanoseconds" => 1e-9,
        "us" or "µs" or "μs" or "usec" or "micros" or "microseconds" when word.Text != "US" => 1e-6,
        "msec" or "millisecond" => 1e-3,
        "sek" or "sekunden" => 1,
        "minuten" => 60,
        "std" or "stunden" => 3600,
        "d" when word.IsBracketed => 86_400,
        "week" or "weeks" => 604_800,
        _ => word.IsAnyOf(Hours) ? 3600 : Units.Of([word.Text])?.Seconds,
    };

    private bool Has(params string[] parts) => Array.Exists(parts, part => key.Contains(part, StringComparison.Ordinal));

    private TimeRole RoleOf(List<HeaderWord> words) => key switch
    {
        "year" or "jahr" => TimeRole.Year,
        "month" or "monat" => TimeRole.Month,
        "day" or "tag" => TimeRole.Day,
        "minute" or "min" => TimeRole.Minute,
        "second" or "sec" => TimeRole.Second,
        "timezone" or "tz" or "zeitzone" or "utcoffset" or "gmtoffset" or "tzoffset" => TimeRole.Zone,
        "dstflag" or "repeatedhourflag" or "repeathourflag" or "repeatedhour" => TimeRole.Repeat,
        _ when UnitSeconds is 900 or 1800 => TimeRole.Period,
        _ when words.Exists(word => word.IsAnyOf(Periods)) && (UnitSeconds is null || Counted(words) is not null) => TimeRole.Period,
        _ when UnitSeconds == 86_400 && words.Exists(word => word.IsAnyOf(Periods)) => TimeRole.Period,
        _ when UnitSeconds == 3600 && !IsElapsed && words.Exists(word => word.IsAnyOf(Hours) && !word.IsBracketed) => TimeRole.Hour,
        _ => TimeRole.Plain,
    };
}
