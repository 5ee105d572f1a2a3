using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Circuits;

/// <summary>Turns a table with one circuit a row into a tree.</summary>
internal static class CircuitsReader
{
    public static CircuitsFile? Read(Stream file, FleetReadOptions options, bool mayBeEmpty, FileErrors errors)
    {
        // --sheet names the fleet's sheet, which may lie in the same workbook.
        var tableOptions = options.Table with { Sheet = null, SheetFlag = null };
        var table = Table.Open(file, tableOptions, errors, CircuitColumns.Locate);
        var columns = new CircuitColumns(table, errors);
        if (errors.Any)
        {
            return null;
        }

        table.CheckLength(Limits.MaxCircuits, "circuits");

        // The user gave --decimal for the fleet, so it must not turn this file's 17.250 into 17250.
        var (circuits, usedComma) = NumberReader.Settle(
            table,
            errors,
            options["decimal"],
            "--decimal",
            numbers => (new CircuitRows(table, columns, numbers, errors).Read(), numbers.UsedComma),
            choiceIsLastResort: true);
        if (errors.Any)
        {
            return null;
        }

        if (circuits.Count == 0 && !mayBeEmpty)
        {
            throw new FileFault(table.HeaderLine, -1, "There are no circuits below the header.");
        }

        var tree = TreeOf(circuits, columns);
        columns.WarnOfUnread();
        var format = table.Source.Format + (usedComma ? ", decimal commas" : "");
        var summary = $"Read {tree.Count} {(tree.Count == 1 ? "circuit" : "circuits")}, from {errors.Source} ({format}).";
        return new CircuitsFile(tree, summary, errors.Warnings);
    }

    private static CircuitTree TreeOf(List<Circuit> circuits, CircuitColumns columns)
    {
        if (CircuitTree.TryOf(circuits, out var fault) is { } tree)
        {
            return tree;
        }

        var column = columns[CircuitVocabulary.FieldNamed(fault!.Field)];
        throw new FileFault(circuits[fault.Index].Line, column, SafeText.ForTerminal(fault.Cause));
    }
}
