using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Which columns of a table hold a signal's time, its date when that stands apart, and its value. An absent one is -1.</summary>
internal sealed class SignalColumns
{
    private const string TimeStems = " t ts time times timestamp datetime date elapsed elapsedtime epoch unixtime clock timeofday zeit uhrzeit datum heure ";

    private readonly Table table;
    private readonly List<Row> rows;

    public SignalColumns(Table table, SignalReadOptions options)
    {
        (this.table, rows) = (table, table.FirstRows);
        var filled = Enumerable.Range(0, rows.Max(row => row.Width)).Where(column => rows.Exists(row => !row[column].IsEmpty)).ToList();
        Value = options.Column is { } value ? table.Find(value, "--column") : -1;
        var times = filled.FindAll(column => column != Value && (IsTimeName(Name(column)) || Holds(column, SignalLayout.IsTime) || HoldsDates(column)));
        Time = options.TimeColumn is { } time ? table.Find(time, "--time-column") : ChooseTime(times, filled, options);
        Date = Time >= 0 && Holds(Time, IsClock) ? times.FirstOrDefault(HoldsDates, -1) : -1;
        Value = Value >= 0 ? Value : ChooseValue(filled.FindAll(column => column != Time && !times.Contains(column) && !IsRowNumber(column, filled)));
        if (Time < 0 && options.StepSeconds is null)
        {
            throw new FileFault(table.HeaderLine, -1, "The file has no column of times. Give the seconds between two values with --step, or name the column with --time-column.");
        }
    }

    public int Time { get; }

    public int Date { get; }

    public int Value { get; }

    public static bool IsTimeName(ColumnName name) => name.Stem.Length == 0
        ? name.Units.Seconds is not null && name.Units.Power is null && !name.Units.IsMoney
        : TimeStems.Contains($" {name.Stem} ", StringComparison.Ordinal) || name.Stem.StartsWith("time", StringComparison.Ordinal) && name.Stem != "timezone";

    public ColumnName Name(int column) => new((uint)column < table.Names.Length ? table.Names[column] : "");

    private static bool IsClock(ReadOnlySpan<char> cell) => TimeStamp.TryParse(cell, out var stamp) && stamp.Kind == StampKind.Clock;

    private bool HoldsDates(int column) => Holds(column, cell => TimeStamp.TryParse(cell, out var stamp) && stamp.Kind == StampKind.Date);

    private bool Holds(int column, Func<ReadOnlySpan<char>, bool> fits) => 2 * rows.Count(row => fits(row[column])) > rows.Count(row => !row[column].IsEmpty);

    /// <summary>The unnamed first column that pandas and R write.</summary>
    private bool IsRowNumber(int column, List<int> filled) => column == filled[0] && filled.Count > 1 && table.HasHeader && Name(column).Key.Length == 0;

    private int ChooseTime(List<int> times, List<int> filled, SignalReadOptions options)
    {
        // UTC has no clock changes, and a time of day says more than a date.
        if (times.Count > 0)
        {
            return times.MaxBy(column => (Name(column).Key.Contains("utc", StringComparison.Ordinal) ? 1 : 0) - (HoldsDates(column) ? 2 : 0));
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
