using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Reads a signal's times, row by row, and then turns them into seconds.</summary>
internal sealed class TimeColumn(SignalColumns columns, double? stepSeconds, NumberReader numbers, FileErrors errors)
{
    public const string AskForStep = "Give the seconds between two values with --step.";

    private const double DaySeconds = 86_400;

    /// <summary>A clock that drops has passed midnight only if that makes the step no longer than this.</summary>
    private const double LongestStepOverMidnight = 6 * 3600;

    /// <summary>A count of seconds from here on is Unix time: this is in the year 2001.</summary>
    private const double LeastUnixSeconds = 1e9;

    private readonly List<double> dayFirst = [];
    private readonly List<double> monthFirst = [];
    private readonly NumberedTimes? numbered = columns.IsNumbered ? new(columns, stepSeconds, numbers, errors) : null;
    private readonly ClockChanges changes = new(columns, errors);
    private double? unitSeconds = columns.Heading.UnitSeconds;
    private StampKind? kind;

    /// <summary>Whether the times are a wall clock's, which a clock change moves.</summary>
    public bool IsLocal => kind is StampKind.Local or StampKind.Clock;

    /// <summary>The first time. It is known after <see cref="Finish"/>.</summary>
    public SignalBegin Begin { get; private set; }

    public bool TryAdd(Row row)
    {
        if (numbered is not null)
        {
            return TryAddNumbered(row);
        }

        var time = columns.Cells.Plain(row[columns.Time], out var zone);
        var cell = columns.Date < 0 ? time : $"{columns.DateOf(row)} {time}";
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

        changes.Add(row, zone, isRepeat: false);
        dayFirst.Add(kind == StampKind.Clock ? PastMidnight(stamp.DayFirst) : stamp.DayFirst);
        monthFirst.Add(kind == StampKind.Clock ? dayFirst[^1] : stamp.MonthFirst);
        return true;
    }

    /// <summary>The times in seconds from the first, to the microsecond. One that the clocks skip is NaN.</summary>
    public double[] Finish(List<int> lines)
    {
        if (columns.Cells.Doubt is { } doubt)
        {
            throw new FileFault(columns.HeaderLine, columns.Time, $"The times {doubt}. {AskForStep}");
        }

        var times = kind is null ? dayFirst : ChooseDateOrder(lines);
        if (numbered is not null && times.Count > 0)
        {
            times = numbered.Finish(times);
            kind = numbered.IsCount || columns.Date < 0 ? null : kind;
        }

        if (kind is StampKind.Local or StampKind.Clock || numbered is not null)
        {
            changes.Apply(times, hasDates: kind == StampKind.Local);
            kind = kind == StampKind.Local && changes.GivesUtc ? StampKind.Zoned : kind;
        }

        var scale = kind is null && numbered is null ? unitSeconds ?? GuessUnit(times) : 1;
        var digits = scale == DaySeconds || (times.Count > 0 && Math.Abs(times[0] * scale) > 1e8) ? 3 : 6;
        var first = times.Find(time => !double.IsNaN(time));
        var isHourEnd = numbered is null && kind is not null && columns.Heading is { Role: TimeRole.Hour, IsEnding: true };
        var firstSeconds = (first * scale) - (isHourEnd ? 3600 : 0);
        var isUnixTime = kind is null && scale != DaySeconds && firstSeconds >= LeastUnixSeconds;
        Begin = new SignalBegin(isUnixTime ? StampKind.Zoned : kind, firstSeconds);
        return [.. times.Select(time => Math.Round((time - first) * scale, digits))];
    }

    private bool TryAddNumbered(Row row)
    {
        var date = default(TimeStamp);
        if (columns.Date >= 0 && !TimeStamp.TryParse(columns.DateOf(row), out date))
        {
            errors.Add(row, columns.Date, $"{SafeText.Quote(columns.DateOf(row))} is no date. Write it as 2024-03-31.");
            return false;
        }

        if (!numbered!.TryAdd(row, out var isRepeat))
        {
            return false;
        }

        kind = StampKind.Local;
        changes.Add(row, own: null, isRepeat);
        dayFirst.Add(date.DayFirst);
        monthFirst.Add(date.MonthFirst);
        return true;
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
        if (columns.Heading.UnknownUnit is not null || (columns.IsUnnamedCount && stepSeconds is not null))
        {
            return ScaleByStep(times);
        }

        if (columns.IsUnnamedCount)
        {
            errors.Warn(0, $"The unnamed column counts by one, and is read as seconds. If it numbers the rows: {AskForStep}");
        }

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

    private double ScaleByStep(List<double> times)
    {
        var fault = $"The header has {SafeText.Quote(columns.Heading.UnknownUnit)}, which is no known unit of time. {AskForStep}";
        var steps = times.Zip(times.Skip(1), (from, to) => to - from).Where(step => step > 0).Order().ToList();
        var usualStep = steps.Count > 0 ? steps[(steps.Count - 1) / 2] : 1;
        return stepSeconds / usualStep ?? throw new FileFault(columns.HeaderLine, columns.Time, fault);
    }
}
