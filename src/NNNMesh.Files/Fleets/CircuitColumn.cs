using NNNMesh.Core.Circuits;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>
/// Reads each device's circuit. Without circuits the column changes nothing, as in the files that came before them.
/// </summary>
internal sealed class CircuitColumn(Table table, FleetColumns columns, CircuitTree? circuits, FileErrors errors)
{
    private bool hasWarned;

    /// <summary>Null for a device that is on no circuit, and after an error.</summary>
    public string? Read(Row row)
    {
        if (circuits is null)
        {
            WarnIfFilled(row, columns.UnreadCircuit);
            return null;
        }

        var column = columns[FleetField.Circuit];
        if (row[column].IsEmpty || table.Text(row, column) is not { } id)
        {
            return null;
        }

        if (circuits.Find(id) is { } number)
        {
            return circuits[number].Id;
        }

        errors.Add(row, column, $"The circuit {SafeText.Quote(id)} is not in the circuits file, spelt exactly so.");
        return null;
    }

    private void WarnIfFilled(Row row, int column)
    {
        if (!hasWarned && !row[column].IsEmpty)
        {
            hasWarned = true;
            var name = SafeText.Quote(table.Names[column]);
            errors.Warn(table.HeaderLine, $"The column {name} is not read without --circuits, so no circuit's limit applies.");
        }
    }
}
