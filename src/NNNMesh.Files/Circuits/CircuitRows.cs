using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Circuits;

/// <summary>Reads each row's cells. Whether the circuits make a tree is checked afterwards.</summary>
internal sealed class CircuitRows(Table table, CircuitColumns columns, NumberReader numbers, FileErrors errors)
{
    private readonly HashSet<CircuitField> refusedAsBare = [];

    public List<Circuit> Read()
    {
        var circuits = new List<Circuit>();
        foreach (var row in table.Rows())
        {
            Require(row, CircuitField.Id, "The id is missing.");
            Require(row, CircuitField.Max, "The upper limit is missing.");
            circuits.Add(new Circuit(ReadText(row, CircuitField.Id) ?? "", ReadKw(row, CircuitField.Max) ?? 0)
            {
                Parent = ReadText(row, CircuitField.Parent),
                MinKw = ReadKw(row, CircuitField.Min),
                BaseKw = ReadKw(row, CircuitField.Base) ?? 0,
                Meter = ReadMeter(row),
                Line = row.LineOf(columns[CircuitField.Id]),
            });
            if (circuits[^1].Parent is null && ColumnFinder.Key(circuits[^1].Id) is "total" or "sum" or "subtotal")
            {
                errors.Warn(row.Line, "The row looks like a total, but is read as a circuit.");
            }
        }

        return circuits;
    }

    private void Require(Row row, CircuitField field, string message)
    {
        if (row[columns[field]].IsEmpty)
        {
            errors.Add(row, columns[field], message);
        }
    }

    private string? ReadText(Row row, CircuitField field) =>
        row[columns[field]].IsEmpty ? null : table.Text(row, columns[field]);

    private string? ReadMeter(Row row)
    {
        var topic = ReadText(row, CircuitField.Meter)?.Trim();
        var fault = topic is null ? null
            : topic.AsSpan().ContainsAny('+', '#') ? "has an MQTT wildcard (+ or #). Name one meter"
            : topic.Any(char.IsControl) ? "must have no control characters"
            : null;
        if (fault is not null)
        {
            errors.Add(row, columns[CircuitField.Meter], $"The topic {SafeText.Quote(topic)} {fault}.");
        }

        return topic;
    }

    /// <summary>Null for an empty cell, and after an error.</summary>
    private double? ReadKw(Row row, CircuitField field)
    {
        var column = columns[field];
        var cell = row[column];
        if (cell.IsEmpty)
        {
            return null;
        }

        if (ForeignUnits.AfterNumber(cell) is { } cause)
        {
            errors.Add(row, column, $"{SafeText.Quote(cell)} is {cause}");
            return null;
        }

        if (!numbers.TryRead(row, column, out var value, out var units))
        {
            return null;
        }

        if (units.IsMoney || units.IsPercent || units.Energy is not null || units.Seconds is not null)
        {
            errors.Add(row, column, $"The power {SafeText.Quote(cell)} must be in W, kW, MW or GW.");
            return null;
        }

        if ((units.Power ?? columns.UnitOf(field)) is not { } unit)
        {
            return value == 0 ? 0 : RefuseAsBare(row, field);
        }

        var powerKw = unit.ToKw(value);
        if (Limits.FigureFault(powerKw) is { } rule)
        {
            errors.Add(row, column, $"The power {SafeText.Quote(cell)} {rule}.");
        }

        return powerKw;
    }

    /// <summary>A fleet's bare number is taken for kW, but a fuse's 63 is as likely to be amperes.</summary>
    private double? RefuseAsBare(Row row, CircuitField field)
    {
        if (refusedAsBare.Add(field))
        {
            var column = columns[field];
            var advice = $"If the column is in kW, call it {CircuitVocabulary.NameOf(field)}.";
            errors.Add(row, column, $"{SafeText.Quote(row[column])} has no unit, and nor has the header. {advice}");
        }

        return null;
    }
}
