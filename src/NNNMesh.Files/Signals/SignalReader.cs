using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Turns a table into a signal.</summary>
internal sealed class SignalReader(Table table, SignalColumns columns, SignalReadOptions options, FileErrors errors)
{
    /// <summary>The step of a signal with one value: the usual period of a regulation signal.</summary>
    private const double UsualStepSeconds = 2;

    /// <summary>A step this many times the usual one is a gap.</summary>
    public const double GapFactor = 1.5;

    public static SignalFile Read(Stream file, SignalReadOptions options, FileErrors errors)
    {
        if (options.StepSeconds is not (null or (> 0 and <= 1e9)))
        {
            throw new InputException("--step must be a number of seconds above zero.");
        }

        var table = Table.Open(file, new TableOptions(options.Sheet, "--signal-sheet"), errors, rows => SignalLayout.Locate(rows, options));
        if (table.FirstRows.Count == 0)
        {
            throw new FileFault(table.HeaderLine, -1, "The signal is empty: there are no values below the header.");
        }

        table.CheckLength(FileLimits.MaxSignalValues, "values");
        var reader = new SignalReader(table, new SignalColumns(table, options), options, errors);
        return NumberReader.Settle(table, errors, options.Decimal, "--signal-decimal", reader.ReadRows) with { Warnings = errors.Warnings };
    }

    private SignalFile ReadRows(NumberReader numbers)
    {
        var clock = columns.Time < 0 ? null : new TimeColumn(columns, options.StepSeconds, numbers, errors);
        var isPercent = columns.Name(columns.Value).Units.IsPercent;
        if (PowerHeading.Read(columns.Name(columns.Value).Text).Unit is { } unit && unit != PowerUnit.Kilowatt)
        {
            var range = PowerText.Figure(unit.ToKw(1));
            errors.Warn(table.HeaderLine, $"The target is base + range × value, so values in {unit.Symbol} need --range {range}.");
        }

        List<double> values = [];
        List<int> lines = [];
        foreach (var row in table.Rows())
        {
            var value = ReadValue(row, numbers, isPercent);
            if (clock is null && table.Source.IsForSpreadsheets && lines is [.., var above] && row.Line > above + 1)
            {
                errors.Warn(above + 1, "The line holds no value and is not counted as a step. If it is a gap, add a column of times.");
            }

            if (clock?.TryAdd(row) ?? true)
            {
                values.Add(value);
                lines.Add(row.Line);
            }
        }

        var times = clock?.Finish(lines) ?? [.. values.Select((_, i) => Math.Round(i * options.StepSeconds!.Value, 9))];
        times = WithoutSkippedHour(times, values, lines);
        DropSentinels(values, lines);
        CheckOrder(times, lines, clock is { IsLocal: true });
        var steps = times.Skip(1).Select((time, i) => Math.Round(time - times[i], 6)).Order().ToList();
        var stepSeconds = steps.Count > 0 ? steps[(steps.Count - 1) / 2] : options.StepSeconds ?? UsualStepSeconds;
        if (clock is not null && options.StepSeconds is { } given && given != stepSeconds)
        {
            errors.Warn(0, "The file has its own times, so --step is not used.");
        }

        return WithoutEmptyCells(times, values, lines, stepSeconds) with { Begin = clock?.Begin ?? default };
    }

    /// <summary>Some operators list the hour that the clocks skip, with no values.</summary>
    private double[] WithoutSkippedHour(double[] times, List<double> values, List<int> lines)
    {
        foreach (var i in Enumerable.Range(0, times.Length).Where(i => double.IsNaN(times[i])).Reverse())
        {
            if (!double.IsNaN(values[i]))
            {
                errors.Add(lines[i], columns.Time, "The time never occurs in the file's zone: the clocks go forward over it.");
            }

            values.RemoveAt(i);
            lines.RemoveAt(i);
        }

        return Array.FindAll(times, time => !double.IsNaN(time));
    }

    /// <summary>Among values that are shares or percentages, -999 is a mark and no target.</summary>
    private void DropSentinels(List<double> values, List<int> lines)
    {
        var first = values.FindIndex(MissingMarks.IsSentinel);
        if (first < 0 || values.Exists(value => Math.Abs(value) > 100 && !MissingMarks.IsSentinel(value)))
        {
            return;
        }

        errors.Warn(lines[first], $"{PowerText.Figure(values[first])} is taken as a mark for a missing value.");
        for (var i = first; i < values.Count; i++)
        {
            values[i] = MissingMarks.IsSentinel(values[i]) ? double.NaN : values[i];
        }
    }

    /// <summary>NaN stands for an empty cell or a mark for one, which is a gap, and for one that was refused.</summary>
    private double ReadValue(Row row, NumberReader numbers, bool isPercent)
    {
        if (row[columns.Value].IsEmpty
            || MissingMarks.Has(row[columns.Value])
            || !numbers.TryRead(row, columns.Value, out var value, out var units))
        {
            return double.NaN;
        }

        if ((!units.IsNone && !units.IsPercent) || Limits.FigureFault(value) is not null)
        {
            errors.Add(row, columns.Value, $"{SafeText.Quote(row[columns.Value])} must be a plain number, usually from -1 to 1. The target is base + range × signal.");
        }

        return (units.IsPercent || isPercent) && !MissingMarks.IsSentinel(value) ? value / 100 : value;
    }

    private void CheckOrder(double[] times, List<int> lines, bool isLocal)
    {
        for (var i = 1; i < times.Length; i++)
        {
            var back = times[i - 1] - times[i];
            if (back >= 0)
            {
                var advice = isLocal && back is >= 1800 and <= 3600
                    ? " If the clocks changed here, add a column Time Zone, or write the offset, as in 2024-10-27T02:00:00+01:00."
                    : "";
                errors.Add(lines[i], columns.Time, back == 0
                    ? $"The time is the same as on line {lines[i - 1]}, and must rise."
                    : $"The time runs backwards, by {PowerText.Figure(Math.Round(back, 6))} s from line {lines[i - 1]}.{advice}");
            }
        }
    }

    private SignalFile WithoutEmptyCells(double[] times, List<double> values, List<int> lines, double stepSeconds)
    {
        var kept = Enumerable.Range(0, values.Count).Where(i => !double.IsNaN(values[i])).ToArray();
        if (kept.Length == 0)
        {
            return errors.Any ? new SignalFile([], [], stepSeconds, "", []) : throw new FileFault(table.HeaderLine, columns.Value, "The signal is empty: the column has no values.");
        }

        if (kept[0] > 0 && !errors.Any)
        {
            errors.Add(lines[0], columns.Value, "The first value is missing, so there is no target to hold.");
        }

        if (kept[^1] < values.Count - 1)
        {
            errors.Warn(lines[kept[^1]], "The signal ends here: the rows below have no value.");
        }

        if (values.FindIndex(value => Math.Abs(value) > 1.001) is >= 0 and var large)
        {
            errors.Warn(lines[large], $"The value {PowerText.Figure(values[large])} is outside -1 to 1, so the target leaves base ± range.");
        }

        var gaps = 0;
        for (var k = 1; k < kept.Length; k++)
        {
            if (times[kept[k]] - times[kept[k - 1]] is var seconds && seconds > GapFactor * stepSeconds)
            {
                gaps++;
                errors.Warn(lines[kept[k]], $"A gap of {PowerText.Figure(Math.Round(seconds, 6))} s ends here. The last target is held through it.");
            }
        }

        var name = columns.Value < table.Names.Length && table.Names[columns.Value] is { Length: > 0 } header ? SafeText.Quote(header) : $"{columns.Value + 1}";
        var summary = $"Read {kept.Length} values, {PowerText.Figure(stepSeconds)} s apart over {PowerText.Figure(times[kept[^1]])} s"
            + $"{(gaps > 0 ? $" with {gaps} {(gaps == 1 ? "gap" : "gaps")}" : "")}, from column {name} of {errors.Source} ({table.Source.Format}).";
        return new SignalFile(Array.ConvertAll(kept, i => times[i]), Array.ConvertAll(kept, i => values[i]), stepSeconds, summary, []);
    }
}
