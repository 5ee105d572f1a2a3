using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Reads a signal's times, row by row, and then turns them into seconds.</summary>
internal sealed class TimeColumn(SignalColumns columns, NumberReader numbers, FileErrors errors)
{
    private const double DaySeconds = 86_400;

    /// <summary>A clock that drops has passed midnight only if that makes the step no longer than this.</summary>
    private const double LongestStepOverMidnight = 6 * 3600;

    /// <summary>A count of seconds from here on is Unix time: this is in the year 2001.</summary>
    private const double LeastUnixSeconds = 1e9;

    private readonly List<double> dayFirst = [];
    private readonly List<double> monthFirst = [];
    private double? unitSeconds = columns.Name(columns.Time).Units.Seconds;
    private StampKind? kind;

    /// <summary>Whether the times are a wall clock's, which a clock change moves.</summary>
    public bool IsLocal => kind is StampKind.Local or StampKind.Clock;

    /// <summary>The first time. It is known after <see cref="Finish"/>.</summary>
    public SignalBegin Begin { get; private set; }

    public bool TryAdd(Row row)
    {
        var cell = columns.Date < 0 ? row[columns.Time] : $"{row[columns.Date]} {row[columns.Time]}";
        var isStamp = TimeStamp.TryParse(cell, out var stamp);
        if (cell.IsEmpty || (!isStamp && !SignalLayout.IsNumber(cell)))
        {
            errors.Add(row, columns.Time, cell.IsEmpty ? "The time is missing." : $"{SafeText.Quote(cell)} is no time. Write seconds, 16:00:02 or 2024-03-31T16:00:02+02:00.");
            return false;
        }

        // Spreadsheets write midnight as a bare date.
        StampKind? found = !isStamp ? null : stamp.Kind == StampKind.Date ? StampKind.Local : stamp.Kind;
        kind = dayFirst.Count == 0 ? found : kind;
        if (found != kind)
        {
            errors.Add(row, columns.Time, $"{SafeText.Quote(cell)} is not written like the times above it. Give all of them, or none, a date and an offset from UTC.");
            return false;
        }

        if (!isStamp)
        {
            return TryAddNumber(row);
        }

        dayFirst.Add(kind == StampKind.Clock ? PastMidnight(stamp.DayFirst) : stamp.DayFirst);
        monthFirst.Add(kind == StampKind.Clock ? dayFirst[^1] : stamp.MonthFirst);
        return true;
    }

    /// <summary>The times in seconds from the first, to the microsecond.</summary>
    public double[] Finish(List<int> lines)
    {
        var times = kind is null ? dayFirst : ChooseDateOrder(lines);
        var scale = kind is null ? unitSeconds ?? GuessUnit(times) : 1;
        var digits = scale == DaySeconds || (times.Count > 0 && Math.Abs(times[0] * scale) > 1e8) ? 3 : 6;
        var firstSeconds = times.FirstOrDefault() * scale;
        var isUnixTime = kind is null && scale != DaySeconds && firstSeconds >= LeastUnixSeconds;
        Begin = new SignalBegin(isUnixTime ? StampKind.Zoned : kind, firstSeconds);
        return [.. times.Select(time => Math.Round((time - times[0]) * scale, digits))];
    }

    private bool TryAddNumber(Row row)
    {
        if (!numbers.TryRead(row, columns.Time, out var time, out var units))
        {
            return false;
        }

        unitSeconds ??= units.Seconds;
        if ((!units.IsNone && units.Seconds is null) || Math.Abs(time) > 1e19)
        {
            errors.Add(row, columns.Time, $"{SafeText.Quote(row[columns.Time])} is no time.");
            return false;
        }

        dayFirst.Add(units.Seconds is { } own ? time * own / unitSeconds!.Value : time);
        return true;
    }

    private double PastMidnight(double seconds)
    {
        if (dayFirst is not [.., var previous] || seconds >= DaySeconds)
        {
            return seconds;
        }

        // The clock may also have stepped back over midnight, which must not pass for a gap of a day.
        var sameDay = seconds + (Math.Floor(previous / DaySeconds) * DaySeconds);
        return Math.Abs(sameDay - previous) < DaySeconds - LongestStepOverMidnight ? sameDay : sameDay + (Math.Sign(previous - sameDay) * DaySeconds);
    }

    /// <summary>Of two orders that both fit, the right one makes the signal rise, and the shorter: a night, not a month, lies between 1/8 and 2/8.</summary>
    private List<double> ChooseDateOrder(List<int> lines)
    {
        var (badForDay, badForMonth) = (dayFirst.FindIndex(double.IsNaN), monthFirst.FindIndex(double.IsNaN));
        if (badForDay >= 0 && badForMonth >= 0)
        {
            throw new FileFault(lines[Math.Max(badForDay, badForMonth)], columns.Time, "Some dates put the day first and others the month. Write them as 2024-03-31.");
        }

        return badForDay >= 0 ? monthFirst : badForMonth >= 0 || Travel(dayFirst) <= Travel(monthFirst) ? dayFirst : monthFirst;

        static double Travel(List<double> times) => times.Skip(1).Select((time, i) => Math.Abs(time - times[i])).Sum();
    }

    /// <summary>Bare numbers are seconds, unless their size gives them away as a computer's or a spreadsheet's clock.</summary>
    private double GuessUnit(List<double> times)
    {
        var (first, step) = times.Count < 2 ? (0, 1) : (times[0], (times[^1] - times[0]) / (times.Count - 1));
        var (seconds, name) = first switch
        {
            > 1e17 => (1e-9, "nanoseconds since 1970"),
            > 1e14 => (1e-6, "microseconds since 1970"),
            > 1e11 => (1e-3, "milliseconds since 1970"),
            _ when step > 0 && step < (first is > 20_000 and < 80_000 ? 0.05 : 0.0009) => (DaySeconds, "a spreadsheet's days"),
            _ => (1.0, null),
        };
        if (name is not null)
        {
            errors.Warn(0, $"The times were read as {name}. Call the column time_s if they are seconds.");
        }

        return seconds;
    }
}
