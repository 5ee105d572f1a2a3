using System.Globalization;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Which columns of a table hold a signal's time, its date when that stands apart, and its value. An absent one is -1.</summary>
internal sealed class SignalColumns
{
    private const string TimeStems = " t ts time times timestamp datetime date elapsed elapsedtime epoch unixtime clock timeofday zeit uhrzeit datum heure ";

    private readonly Table table;
    private readonly List<Row> rows;
    private readonly TimeHeading[] headings;
    private readonly Dictionary<TimeRole, int> parts = [];

    public SignalColumns(Table table, SignalReadOptions options)
    {
        (this.table, rows) = (table, table.FirstRows);
        headings = [.. Enumerable.Range(0, Math.Max(table.ColumnCount, rows.Max(row => row.Width)))
            .Select(i => new TimeHeading(Name(i).Text))];
        var filled = Enumerable.Range(0, headings.Length).Where(column => rows.Exists(row => !row[column].IsEmpty)).ToList();
        Value = options.Column is { } value ? table.Find(value, "--column") : -1;
        foreach (var column in filled.Where(column => column != Value && PlaysItsRole(column)))
        {
            parts.TryAdd(headings[column].Role, column);
        }

        var times = filled.FindAll(column => column != Value && (IsTimeName(Name(column)) || HoldsTimes(column) || HoldsDates(column)));
        var named = options.TimeColumn is { } time ? table.Find(time, "--time-column") : ChooseTime(times, filled, options);
        Time = NumberInPlaceOf(named, filled, options) ?? named;
        if (Time < 0 && options.StepSeconds is null)
        {
            const string Advice = "Give the seconds between two values with --step, or name the column with --time-column.";
            throw new FileFault(table.HeaderLine, -1, $"The file has no column of times. {Advice}");
        }

        Heading = Time < 0 ? new TimeHeading("") : headings[Time];
        Cells = new TimeCells(Heading, Sample(Time), options.StepSeconds);
        var date = HasDateInParts ? this[TimeRole.Day] : times.FirstOrDefault(column => column != Time && HoldsDates(column), -1);
        var isNumber = Time >= 0 && !Holds(Time, cell => TimeStamp.TryParse(Cells.Plain(cell, out _), out _));
        if (isNumber && Heading is { Role: TimeRole.Plain, UnitSeconds: null } && date >= 0 && CountsByOne(Time))
        {
            parts[TimeRole.Period] = Time;
        }

        IsNumbered = isNumber && (Time == this[TimeRole.Hour] || Time == this[TimeRole.Period]);
        Date = IsNumbered || (Time >= 0 && Holds(Time, IsClock)) ? date : -1;
        var others = filled.FindAll(column => column != Time && !times.Contains(column) && !IsRowNumber(column, filled));
        Value = Value >= 0
            ? Value
            : ChooseValue(others.FindAll(column => !parts.ContainsValue(column)) is { Count: > 0 } rest ? rest : others);
    }

    public int Time { get; }

    public int Date { get; }

    public int Value { get; }

    public int HeaderLine => table.HeaderLine;

    /// <summary>That of the column of times.</summary>
    public TimeHeading Heading { get; }

    public TimeCells Cells { get; }

    /// <summary>The times are the numbers of hours or of periods.</summary>
    public bool IsNumbered { get; }

    /// <summary>The times may be only the rows' numbers.</summary>
    public bool IsUnnamedCount => table.HasHeader && Name(Time).Key.Length == 0 && CountsByOne(Time);

    private bool HasDateInParts => this[TimeRole.Year] >= 0 && this[TimeRole.Month] >= 0 && this[TimeRole.Day] >= 0;

    public int this[TimeRole role] => parts.GetValueOrDefault(role, -1);

    /// <summary>The number in 7, HE07, 02X, H2 or "00 - 01". Null for any other cell.</summary>
    public static int? LeadingCount(ReadOnlySpan<char> cell)
    {
        var text = cell.TrimStart("HEPhep ");
        var end = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var found ? found : text.Length;
        var isWhole = text[end..].TrimStart() is [] or ['X' or 'x' or '*' or 'A' or 'B'] or ['-' or '–', ..] && !text.Contains(':');
        return isWhole && int.TryParse(text[..end], NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : null;
    }

    public TimeHeading HeadingOf(TimeRole role) => this[role] < 0 ? Heading : headings[this[role]];

    /// <summary>The row's date, without the midnight that a spreadsheet adds.</summary>
    public string DateOf(Row row) =>
        HasDateInParts ? $"{row[this[TimeRole.Year]]}-{row[this[TimeRole.Month]]}-{row[Date]}" : DateIn(row[Date]);

    public static bool IsTimeName(ColumnName name) => name.Stem.Length == 0
        ? name.Units.Seconds is not null && name.Units.Power is null && !name.Units.IsMoney
        : TimeStems.Contains($" {name.Stem} ", StringComparison.Ordinal) || name.Stem.StartsWith("time", StringComparison.Ordinal) && name.Stem != "timezone";

    public ColumnName Name(int column) => new((uint)column < table.Names.Length ? table.Names[column] : "");

    private static string DateIn(ReadOnlySpan<char> cell) =>
        CompactStamps.Expand(cell, CompactStamps.DateDigits)
        ?? (cell.IndexOf(':') is > 0 and var colon ? cell[..colon].TrimEnd("0123456789").TrimEnd("T ") : cell).ToString();

    private static bool IsDate(ReadOnlySpan<char> cell) => TimeStamp.TryParse(cell, out var stamp) && stamp.Kind == StampKind.Date;

    private static bool IsMidnight(ReadOnlySpan<char> cell) =>
        TimeStamp.TryParse(cell, out var stamp)
            && stamp.Kind == StampKind.Local
            && (stamp.DayFirst % 86_400 == 0 || stamp.MonthFirst % 86_400 == 0);

    private bool IsClock(ReadOnlySpan<char> cell) =>
        TimeStamp.TryParse(Cells.Plain(cell, out _), out var stamp) && stamp.Kind == StampKind.Clock;

    private List<string> Sample(int column) => rows.ConvertAll(row => row[column].ToString()).FindAll(cell => cell.Length > 0);

    private bool HoldsTimes(int column) => Holds(column, SignalLayout.IsTime);

    private bool HoldsDates(int column) =>
        Holds(column, IsDate)
        || rows.TrueForAll(row => IsMidnight(row[column]))
        || (Name(column).Key.Contains("dat", StringComparison.Ordinal)
            && Holds(column, cell => cell.Length == CompactStamps.DateDigits && IsDate(DateIn(cell))));

    private bool Holds(int column, Func<ReadOnlySpan<char>, bool> fits) =>
        2 * rows.Count(row => fits(row[column])) > rows.Count(row => !row[column].IsEmpty && !MissingMarks.Has(row[column]));

    private bool CountsByOne(int column) =>
        rows is [var first, var second, ..] && LeadingCount(first[column]) + 1 is { } next && next == LeadingCount(second[column]);

    /// <summary>A Zone may as well be a price area, and a Min a lower limit.</summary>
    private bool PlaysItsRole(int column) => headings[column].Role switch
    {
        TimeRole.Plain => false,
        TimeRole.Zone => Holds(column, cell => ZoneMark.Find(cell) is not null),
        TimeRole.Repeat => true,
        TimeRole.Hour => Holds(column, cell => LeadingCount(cell) is not null || SignalLayout.IsNumber(cell)),
        _ => rows.TrueForAll(row => row[column].IsEmpty || LeadingCount(row[column]) is not null),
    };

    /// <summary>The column of hours or periods, where the one that was found gives only the day, or none was found.</summary>
    private int? NumberInPlaceOf(int found, List<int> filled, SignalReadOptions options)
    {
        var number = this[TimeRole.Hour] >= 0 ? this[TimeRole.Hour] : this[TimeRole.Period];
        var givesDayOnly = found >= 0
            && (HoldsDates(found) || found == this[TimeRole.Day])
            && Sample(found).Distinct().Count() < rows.Count;
        return number >= 0 && filled.Count > 1 && (givesDayOnly || (found < 0 && options.StepSeconds is null)) ? number : null;
    }

    /// <summary>The unnamed first column that pandas and R write.</summary>
    private bool IsRowNumber(int column, List<int> filled) => column == filled[0] && filled.Count > 1 && table.HasHeader && Name(column).Key.Length == 0;

    private int ChooseTime(List<int> times, List<int> filled, SignalReadOptions options)
    {
        // UTC has no clock changes, and a time of day says more than a date or an hour.
        if (times.Count > 0)
        {
            return times.MaxBy(column => HoldsDates(column) || column == this[TimeRole.Day] ? -2
                : column == this[TimeRole.Hour] || (this[TimeRole.Hour] >= 0 && parts.ContainsValue(column)) ? -1
                : Name(column).Key.Contains("utc", StringComparison.Ordinal) ? 1
                : 0);
        }

        var first = filled[0];
        return filled.Count > 1 && first != Value && Name(first).Key.Length == 0 && options.StepSeconds is null ? first : -1;
    }

    private int ChooseValue(List<int> candidates)
    {
        var numeric = candidates.FindAll(column => Holds(column, SignalLayout.IsNumber));
        var named = candidates.FindAll(column => Name(column).Stem is "signal" or "value");

        // A column called signal stays in the running however bad its cells are, so that they are reported rather than another column followed.
        var choices = numeric.Union(named).Order().ToList() is { Count: > 0 } likely ? likely : candidates;
        if (choices.Count == 1)
        {
            return choices[0];
        }

        var names = SafeText.QuoteAll(choices.Select(column => Name(column).Key.Length > 0 ? table.Names[column] : $"{column + 1}"));
        throw new FileFault(table.HeaderLine, -1, choices.Count == 0
            ? "The file has no column of values."
            : $"More than one column could hold the signal: {names}. Choose one with --column{(table.HasHeader ? "" : ", or add a header")}.");
    }
}
