using System.Diagnostics;
using System.Globalization;
using System.Text;
using NNNMesh.Core.Input;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <summary>
/// A signal that comes line by line: one value a line, or the rows of a table. A bad line is reported
/// and the last target holds, because a fleet that is following a signal must not be dropped for it.
/// </summary>
/// <param name="isReplay">Go by the lines' own times, or else the step, and not by when they come.</param>
internal sealed class LiveSignal(TextReader input, SignalReadOptions options, bool isReplay, Action<string> refuse)
{
    public const double UsualStepSeconds = 2;

    private const int MaxLineLength = 4096;
    private const double DaySeconds = 86_400;

    private readonly bool hasDecimalComma = options.Decimal == "comma";
    private (int Width, int Value, int Time)? layout;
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

    private static bool NamesTime(string name) =>
        name.ToUpperInvariant() is var upper && (upper is "" or "T" or "SECONDS" || upper.Contains("TIME", StringComparison.Ordinal) || upper.Contains("DATE", StringComparison.Ordinal));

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
        if (line.Length == 0 || line.StartsWith('#'))
        {
            return null;
        }

        var separator = line.Contains('\t') ? '\t' : line.Contains(';') || hasDecimalComma ? ';' : ',';
        var cells = Array.ConvertAll(line.Split(separator), cell => cell.Trim().Trim('"'));
        if (layout is null && (options.Column is not null || Array.TrueForAll(cells, cell => Number(cell) is null && !TimeStamp.TryParse(cell, out _))))
        {
            layout = Header(cells);
            return null;
        }

        if (layout is null && separator == ',' && cells is [_, var fraction] && fraction.All(char.IsAsciiDigit) && long.TryParse(cells[0], CultureInfo.InvariantCulture, out _))
        {
            throw new InputException($"{SafeText.Quote(line)} could be one number or two. Send a header first, or give --signal-decimal comma.");
        }

        var (width, column, time) = layout
            ?? (cells.Length is 1 or 2 ? (cells.Length, cells.Length - 1, cells.Length - 2) : throw new InputException("It has several values. Send a header first, and give --column."));
        if (cells.Length != width)
        {
            throw new InputException($"{SafeText.Quote(line)} has {cells.Length} cell(s), but the lines before it have {width}.");
        }

        var value = Number(cells[column]) is { } number && Limits.FigureFault(number) is null ? number : throw new InputException($"{SafeText.Quote(cells[column])} is not a finite number.");
        var step = new SignalStep(TimeOf(time >= 0 && options.StepSeconds is null ? cells[time] : null), value);
        layout = (width, column, time);
        return step;
    }

    /// <summary>Without the right column nothing can follow, so these errors name their field and end the run.</summary>
    private (int Width, int Value, int Time) Header(string[] names)
    {
        int Named(string wanted) => Array.FindIndex(names, name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        var time = names.Length == 1 ? -1 : options.TimeColumn is { } timeName ? Named(timeName) : Array.FindIndex(names, NamesTime);
        var column = options.Column is { } valueName ? Named(valueName) : names.Length == 1 ? 0 : names.Length == 2 && time >= 0 ? 1 - time : -1;
        return column >= 0 ? (names.Length, column, time) : throw new InputException($"--column must name one of the columns of standard input: {SafeText.QuoteAll(names)}.", "column");
    }

    private double TimeOf(string? cell)
    {
        var seconds = !isReplay ? (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency : cell is null ? count * (options.StepSeconds ?? UsualStepSeconds) : WrittenTime(cell);
        if (isReplay && seconds <= lastSeconds)
        {
            throw new InputException($"The time {SafeText.Quote(cell)} is not after the one before it.");
        }

        (firstSeconds, lastSeconds, count) = (firstSeconds ?? seconds, seconds, count + 1);
        return Math.Round(seconds - firstSeconds.Value, 3);
    }

    private double WrittenTime(string cell)
    {
        if (!TimeStamp.TryParse(cell, out var stamp))
        {
            return Number(cell) is { } seconds and > -1e11 and < 1e11 ? seconds : throw new InputException($"{SafeText.Quote(cell)} is no time.");
        }

        // A clock time belongs to the day that puts it nearest the last one.
        return stamp.Kind == StampKind.Clock ? stamp.DayFirst + (count == 0 ? 0 : DaySeconds * Math.Round((lastSeconds - stamp.DayFirst) / DaySeconds))
            : stamp.DayFirst == stamp.MonthFirst ? stamp.DayFirst
            : throw new InputException($"The date of {SafeText.Quote(cell)} must be written as 2024-03-31.");
    }

    private double? Number(string cell) =>
        double.TryParse((hasDecimalComma ? cell.Replace(',', '.') : cell).Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
}
