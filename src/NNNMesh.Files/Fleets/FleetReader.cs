using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Turns a table into a fleet.</summary>
internal static class FleetReader
{
    public static FleetFile? Read(Stream file, FleetReadOptions options, FileErrors errors)
    {
        var table = Table.Open(file, options.Table, errors, rows => FleetColumns.Locate(rows, options));
        if (Array.IndexOf(table.Names, "piecewise_production") >= 0 || (Array.IndexOf(table.Names, "p_nom") >= 0 && (options["power-unit"] ?? options["power-column"]) is null))
        {
            throw new FileFault(table.HeaderLine, -1, "These are a power-system model's generators, in its own units. Make a fleet file of them with 'nnnmesh import'.");
        }

        var columns = new FleetColumns(table, options, errors);
        if (errors.Any)
        {
            return null;
        }

        table.CheckLength(Limits.MaxDevices, "devices");
        var fleet = NumberReader.Settle(table, errors, options["decimal"], "--decimal", numbers => ReadRows(table, columns, options, numbers, errors));
        return fleet with { Warnings = errors.Warnings, Circuits = options.Circuits ?? CircuitTree.Empty };
    }

    private static FleetFile ReadRows(Table table, FleetColumns columns, FleetReadOptions options, NumberReader numbers, FileErrors errors)
    {
        var idColumn = columns[FleetField.Id];
        var power = new PowerColumn(table, columns, options, numbers, errors);
        var money = new MoneyColumns(table, columns, options, numbers, errors);
        var rules = new RuleColumns(table, columns, money, numbers, errors);
        var circuits = new CircuitColumn(table, columns, options.Circuits, errors);
        var totals = new TotalRows(idColumn, power, options.SkipsTotals, errors);
        var fleet = new FleetBuilder(errors, " If another column sets them apart, join the two, as in --id-column plant,unit.");
        var lastLine = 0;
        foreach (var row in table.Rows())
        {
            if (totals.IsTotal(row))
            {
                continue;
            }

            // Every cell is read even after a fault, so that one run shows all of a row's errors.
            var id = IdColumns.Read(table, row, columns.Ids);
            var isSound = (id is not null && fleet.Claim(id, row.LineOf(idColumn), idColumn)) & power.TryRead(row, out var powerKw) & money.TryReadCost(row, powerKw, out var cost);
            var device = rules.Read(row, id ?? "", powerKw, cost);
            if (circuits.Read(row) is { } circuit)
            {
                device = device with { Circuit = circuit };
            }

            totals.Add(device);
            if (isSound)
            {
                fleet.Devices.Add(device);
                lastLine = row.Line;
            }

            if (row.KindOf(0) == CellKind.Text && row[0] is ['#', >= 'A' and <= 'z', ..] && table.Source.Separator is not null)
            {
                errors.Warn(row.Line, "The line begins with #, but is read as a device. A comment has a space after the #.");
            }
        }

        power.Finish();
        money.Finish();
        totals.Finish(fleet.Devices, lastLine);
        if (fleet.Devices.Count == 0 && !errors.Any)
        {
            errors.Add(table.HeaderLine, -1, "The fleet is empty: there are no devices below the header.");
        }

        var unread = SafeText.QuoteAll(columns.Unread);
        var summary = $"Read {FleetBuilder.Describe(fleet.Devices)}, from {errors.Source} ({table.Source.Format}{(numbers.UsedComma ? ", decimal commas" : "")}): "
            + $"power in {power.Description}, {money.Description}.{(unread.Length > 0 ? $" Columns not used: {unread}." : "")}";
        return new FleetFile(fleet.Devices, summary, []);
    }
}
