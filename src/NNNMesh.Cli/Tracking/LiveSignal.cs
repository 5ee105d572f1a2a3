using System.Diagnostics;
using System.Globalization;
using System.Text;
using NNNMesh.Core.Input;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <summary>
/// A signal that comes line by line: one value a line, or the rows of a table. A bad line is reported
/// and the last target holds, because a fleet that is following a signal must not be dropped for it.
/// </summary>
/// <param name="isReplay">Go by the lines' own times, or else the step, and not by when they come.</param>
internal sealed class LiveSignal(TextReader input, SignalReadOptions options, bool isReplay, Func<double, double> targetKw, Action<string> refuse)
{
    public const double UsualStepSeconds = 2;

    private const int MaxLineLength = 4096;
    private const double DaySeconds = 86_400;

    private readonly bool hasDecimalComma = options.Decimal?.ToLowerInvariant() switch
    {
        null or "point" => false,
        "comma" => true,
        _ => throw new InputException($"--signal-decimal must be point or comma, but is {SafeText.Quote(options.Decimal)}."),
    };

    private TimeCells timeCells = new(new TimeHeading(""), [], null);
    private Layout? layout;
    private bool afterReturn;
    private double? firstSeconds;
    private double lastSeconds = double.NegativeInfinity;
    private long count;

    public IEnumerable<SignalStep> Steps()
    {
        for (var number = 1L; ReadLine() is { } line; number++)
        {
            SignalStep? step = null;
            try
            {
                step = line.Length > MaxLineLength ? throw new InputException($"It is longer than {MaxLineLength} characters.") : Read(line.Trim());
            }
            catch (InputException error) when (error.Field is null)
            {
                refuse($"Standard input, line {number}: {error.Message} The last target holds.");
            }

            if (step is not null)
            {
                yield return step.Value;
            }
        }
    }

    private static bool NamesTime(string name) => SignalColumns.IsTimeName(new ColumnName(name));

    /// <summary>Without rows to look at, a likely name has to do, or else an unnamed first column.</summary>
    private static int GuessTime(string[] names, List<int> columns) =>
        columns.Where(column => NamesTime(names[column]))
            .Concat(columns.Where(column => names.Length > 1 && ((string[])["time", "date"]).Any(word => names[column].Contains(word, StringComparison.OrdinalIgnoreCase))))
            .Concat(columns.Where(column => column == 0 && names[0].Length == 0))
            .FirstOrDefault(-1);

    private string? ReadLine()
    {
        var line = new StringBuilder();
        var next = input.Read();
        for (next = afterReturn && next == '\n' ? input.Read() : next; next is not (-1 or '\n' or '\r'); next = input.Read())
        {
            line.Append((char)next, line.Length > MaxLineLength ? 0 : 1);
        }

        afterReturn = next == '\r';
        return next < 0 && line.Length == 0 ? null : line.ToString();
    }

    private SignalStep? Read(string line)
    {
        var separator = line.Contains('\t') ? '\t' : line.Contains(';') || hasDecimalComma ? ';' : ',';
        var cells = Array.ConvertAll(line.Split(separator), cell => cell.Trim().Trim('"'));
        if (line.StartsWith('#') || Array.TrueForAll(cells, cell => cell.Length == 0))
        {
            return null;
        }

        if (layout is null && ((options.Column ?? options.TimeColumn) is not null || Array.TrueForAll(cells, IsName)))
        {
            layout = Header(cells);
            return null;
        }

        if (layout is null && separator == ',' && cells is [_, var fraction] && fraction.All(char.IsAsciiDigit) && long.TryParse(cells[0], CultureInfo.InvariantCulture, out _))
        {
            throw new InputException($"{SafeText.Quote(line)} could be one number or two. Send a header first, or give --signal-decimal comma.");
        }

        var shape = layout
            ?? (cells.Length is 1 or 2 ? new Layout(cells.Length, cells.Length - 1, cells.Length - 2) : throw new InputException("It has several values. Send a header first, and give --column."));
        if (cells.Length != shape.Width)
        {
            throw new InputException($"{SafeText.Quote(line)} has {cells.Length} cell(s), but the lines before it have {shape.Width}.");
        }

        var written = cells[shape.Value];
        var value = Number(written) is { } number && double.IsFinite(number) ? number / (shape.IsPercent ? 100 : 1) : throw new InputException($"{SafeText.Quote(written)} is not a finite number.");
        if (Limits.FigureFault(targetKw(value)) is { } fault)
        {
            throw new InputException($"The target for {SafeText.Quote(written)} {fault}.");
        }

        var step = new SignalStep(TimeOf(shape.Time >= 0 && options.StepSeconds is null ? cells[shape.Time] : null), value);
        layout = shape;
        return step;
    }

    /// <summary>Without the right column nothing can follow, so these errors name their field and end the run.</summary>
    private Layout Header(string[] names)
    {
        var columns = Enumerable.Range(0, names.Length).ToList();
        var chosen = Named(options.Column, "--column");
        var time = Named(options.TimeColumn, "--time-column") ?? GuessTime(names, columns.FindAll(column => column != chosen));
        var value = chosen ?? columns.FindAll(column => column != time && names[column].Length > 0) switch
        {
            [] => throw new InputException($"Standard input has no column of values, only {SafeText.QuoteAll(names)}.", "column"),
            [var only] => only,
            _ => throw NoSuchColumn("--column"),
        };
        return new Layout(
            names.Length, value, time, new ColumnName(names[value]).Units.IsPercent, time < 0 ? null : TakeHeading(names[time]));

        int? Named(string? wanted, string flag) =>
            wanted is null ? null : Array.FindIndex(names, name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase)) is >= 0 and var found ? found : throw NoSuchColumn(flag);

        InputException NoSuchColumn(string flag) => new($"{flag} must name one of the columns of standard input: {SafeText.QuoteAll(names)}.", "column");
    }

    /// <summary>Lines come one by one, so only the header can say what their times are.</summary>
    private TimeHeading TakeHeading(string timeName)
    {
        var heading = new TimeHeading(timeName);
        timeCells = new TimeCells(heading, [], options.StepSeconds);
        return heading;
    }

    private double TimeOf(string? cell)
    {
        var seconds = !isReplay ? (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency : cell is null ? count * (options.StepSeconds ?? UsualStepSeconds) : WrittenTime(cell);
        if (isReplay && Math.Round(seconds - lastSeconds, 3) <= 0)
        {
            var advice = seconds > lastSeconds ? " It was read as seconds; a header such as time_days gives another unit." : "";
            throw new InputException($"The time {SafeText.Quote(cell)} is not after the one before it, to the millisecond.{advice}");
        }

        (firstSeconds, lastSeconds, count) = (firstSeconds ?? seconds, seconds, count + 1);
        return Math.Round(seconds - firstSeconds.Value, 3);
    }

    private double WrittenTime(string cell)
    {
        if (TimeStamp.TryParse(timeCells.Plain(cell, out var zone), out var stamp))
        {
            return SecondsOf(stamp, cell) - (stamp.Kind == StampKind.Local ? zone?.OffsetSeconds ?? 0 : 0);
        }

        if (layout?.Heading is { UnitSeconds: null } and ({ Role: TimeRole.Period } or { UnknownUnit: not null }))
        {
            throw new InputException($"The times on standard input are in no known unit. {TimeColumn.AskForStep}", "step");
        }

        return Number(cell) * (layout?.Heading?.UnitSeconds ?? 1) is { } seconds and > -1e11 and < 1e11
            ? seconds
            : throw new InputException($"{SafeText.Quote(cell)} is no time.");
    }

    private double SecondsOf(TimeStamp stamp, string cell)
    {
        // A clock time belongs to the day that puts it nearest the last one.
        return stamp.Kind == StampKind.Clock ? stamp.DayFirst + (count == 0 ? 0 : DaySeconds * Math.Round((lastSeconds - stamp.DayFirst) / DaySeconds))
            : stamp.DayFirst == stamp.MonthFirst ? stamp.DayFirst
            : throw new InputException($"The date of {SafeText.Quote(cell)} must be written as 2024-03-31.");
    }

    private bool IsName(string cell) => Number(cell) is null && !TimeStamp.TryParse(cell, out _) && !TimeCells.IsTime(cell);

    private double? Number(string cell) =>
        double.TryParse((hasDecimalComma ? cell.Replace(',', '.') : cell).Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;

    /// <summary>The number of cells in a line, where its value and its time stand, and the header's units. Without times, Time is -1.</summary>
    private sealed record Layout(int Width, int Value, int Time, bool IsPercent = false, TimeHeading? Heading = null);
}
