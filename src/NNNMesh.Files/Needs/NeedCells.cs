using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>Reads the single cells of a needs file. Each method reports what is wrong, and then returns null.</summary>
internal sealed class NeedCells(
    Table table, NeedColumns columns, NeedsReadOptions options, NumberReader numbers, FileErrors errors)
{
    private readonly HashSet<NeedField> warnedOf = [];

    public bool Has(Row row, NeedField field) => !row[columns[field]].IsEmpty;

    public RowKind? Kind(Row row)
    {
        if (!Has(row, NeedField.Kind))
        {
            return RowKind.Session;
        }

        return NeedVocabulary.KindOf(row[columns[NeedField.Kind]])
            ?? Refuse<RowKind>(row, NeedField.Kind, "must be session, minimum, heating or cooling.");
    }

    public NeedTime? Time(Row row, NeedField field)
    {
        var written = row[columns[field]];
        var cell = CompactStamps.Expand(written, CompactStamps.SureDigits) is { } stamp ? stamp : written;
        if (!IsGiven(row, field))
        {
            return null;
        }

        if (!cell.Contains(':') && WrittenNumber.TryParse(cell, out _))
        {
            return SignalTime(row, field);
        }

        if (NeedTime.Read(cell, options.Zone, out var time) is { } fault)
        {
            return Refuse<NeedTime>(row, field, fault);
        }

        // Spreadsheets write midnight as a bare date, but a person may mean the whole day.
        if (field == NeedField.By && !cell.Contains(':'))
        {
            WarnOnce(row, field, "A date without a time is read as 00:00, the start of that day.");
        }

        return time;
    }

    /// <summary>An energy in kWh, or a running time in seconds.</summary>
    public double? Amount(Row row, NeedUnit unit)
    {
        var field = unit == NeedUnit.Kwh ? NeedField.Energy : NeedField.Run;
        var cell = row[columns[field]];
        if (unit == NeedUnit.Seconds && ClockText.TryParse(cell, out var seconds))
        {
            return cell.Count(':') == 2 ? seconds : Refuse<double>(row, field, "could be hours or minutes. Write it as h:mm:ss.");
        }

        if (!numbers.TryRead(row, columns[field], out var value, out var units))
        {
            return null;
        }

        units = units.IsNone ? columns.UnitsOf(field) : units;
        if (units.IsNone && value != 0)
        {
            var assumed = unit == NeedUnit.Kwh ? "kWh" : "seconds";
            var name = NeedVocabulary.NameOf(field);
            WarnOnce(row, field, $"A number without a unit is read as {assumed}. Call the column {name}.");
        }

        return NeedText.AmountOf(value, units, unit) switch
        {
            null => Refuse<double>(row, field, unit == NeedUnit.Kwh ? "must be in Wh, kWh or MWh." : "must be in s, min or h."),
            < 0 => Refuse<double>(row, field, "is negative. A need must be zero or more."),
            var amount => amount,
        };
    }

    public double? Mark(Row row, NeedField field)
    {
        if (!IsGiven(row, field) || !numbers.TryRead(row, columns[field], out var value, out var units))
        {
            return null;
        }

        return units.IsNone ? value : Refuse<double>(row, field, "must be a plain number, as the sensor sends it.");
    }

    /// <summary>Null also for an empty cell.</summary>
    public string? Sensor(Row row)
    {
        var topic = Has(row, NeedField.Sensor) ? table.Text(row, columns[NeedField.Sensor])?.Trim() : null;
        var fault = topic is null ? null
            : topic.AsSpan().ContainsAny('+', '#') ? "has an MQTT wildcard (+ or #). Name one sensor."
            : topic.Length > Limits.MaxTopicLength ? $"is longer than the limit of {Limits.MaxTopicLength} characters."
            : topic.Any(char.IsControl) ? "must have no control characters."
            : null;
        if (fault is not null)
        {
            errors.Add(row, columns[NeedField.Sensor], $"The topic {SafeText.Quote(topic)} {fault}");
        }

        return fault is null ? topic : null;
    }

    private NeedTime? SignalTime(Row row, NeedField field)
    {
        if (options.SignalOriginMs is not { } originMs)
        {
            const string Cause = "is a plain number. Seconds on a signal's clock work only under track.";
            return Refuse<NeedTime>(row, field, $"{Cause} Write 07:00 or 2027-03-04T07:00.");
        }

        if (!numbers.TryRead(row, columns[field], out var value, out var units))
        {
            return null;
        }

        var seconds = NeedText.AmountOf(value, units.IsNone ? columns.UnitsOf(field) : units, NeedUnit.Seconds);
        return originMs + (1000 * seconds) is >= 0 and < Need.LatestMs and var unixMs
            ? new NeedTime(TimeForm.Signal, (long)Math.Round(unixMs))
            : Refuse<NeedTime>(row, field, "is no time on the signal's clock.");
    }

    private bool IsGiven(Row row, NeedField field)
    {
        if (!Has(row, field))
        {
            errors.Add(row, columns[field], $"The row has no '{NeedVocabulary.NameOf(field)}'.");
        }

        return Has(row, field);
    }

    private void WarnOnce(Row row, NeedField field, string message)
    {
        if (warnedOf.Add(field))
        {
            errors.Warn(row.Line, message);
        }
    }

    private T? Refuse<T>(Row row, NeedField field, string fault)
        where T : struct
    {
        errors.Add(row, columns[field], $"{SafeText.Quote(row[columns[field]])} {fault}");
        return null;
    }
}
