using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Importing;

/// <summary>PyPSA's generators.csv, whose powers are in MW and whose prices are per MWh. It omits a column that holds only its default.</summary>
internal static class PypsaImporter
{
    public const string Format = "PyPSA";

    /// <summary>Null when the table is something else.</summary>
    public static FleetImport? Read(Stream file, FleetReadOptions options, FileErrors errors)
    {
        var source = errors.Source;

        // A network that is built from nothing has no p_nom.
        bool IsPower(string name) => ColumnFinder.Key(name) == "pnom" || (name == "p_nom_opt" && options["power-unit"] is null);
        var table = Table.Open(file, options.Table, errors, rows => rows.FindIndex(row => Array.Exists(row.ToStrings(), IsPower)) is >= 0 and var header
            ? new TableLayout(header, header + (header + 1 < rows.Count && ColumnName.IsRowOfUnits(rows[header + 1]) ? 2 : 1), 1, IsComplete: true)
            : new TableLayout(-1, 0, 0, IsComplete: false));
        if (!table.HasHeader)
        {
            errors.Source = source;
            return null;
        }

        table.CheckLength(Limits.MaxDevices, "devices");
        return NumberReader.Settle(table, errors, options["decimal"], "--decimal", numbers => ReadRows(table, options, numbers, errors));
    }

    private static bool IsModelUnit(Units units) =>
        (units.Power ?? units.Energy ?? PowerUnit.Megawatt) == PowerUnit.Megawatt && units.MoneyExponent == 0;

    /// <summary>What pandas writes for a figure that is unknown or has no limit.</summary>
    private static bool IsNoFigure(ReadOnlySpan<char> cell) =>
        MissingMarks.Has(cell) || (cell.TrimStart("+-") is ['i' or 'I', ..] word
            && "infinity".StartsWith(word.ToString(), StringComparison.OrdinalIgnoreCase));

    private static int ChoosePower(Table table, FleetReadOptions options, int listed, int solved)
    {
        if (options["power-column"] is not { } name)
        {
            return listed >= 0 || solved < 0 ? listed : throw new FileFault(
                table.HeaderLine,
                solved,
                "There is no p_nom, so every unit has no power. Take the solved sizes with --power-column p_nom_opt.");
        }

        return table.Find(name, "--power-column") is var column && (column == listed || column == solved)
            ? column
            : throw new InputException("--power-column must be p_nom or p_nom_opt for a PyPSA file.");
    }

    private static FleetImport ReadRows(Table table, FleetReadOptions options, NumberReader numbers, FileErrors errors)
    {
        var names = Array.ConvertAll(table.Names, name => new ColumnName(name));
        int Column(string stem) => Array.FindIndex(names, name => name.Stem == stem && !name.HasMinAsUnit);
        var (solved, share, sign, active) = (Column("pnomopt"), Column("pmaxpu"), Column("sign"), Column("active"));
        var power = ChoosePower(table, options, Column("pnom"), solved);
        var (linear, quadratic, standBy) = (Column("marginalcost"), Column("marginalcostquadratic"), Column("standbycost"));
        var ids = options["id-column"] is { } given ? IdColumns.Find(table, given)
            : [Column("name") >= 0 ? Column("name") : names[0].Stem is "" or "generator" ? 0 : -1];
        var id = ids[0];
        if (id < 0 || power < 0)
        {
            throw new FileFault(table.HeaderLine, -1, "PyPSA's generators need the columns name and p_nom. Name the column of ids with --id-column.");
        }

        foreach (var column in (int[])[power, linear, quadratic, standBy])
        {
            if (column >= 0 && !IsModelUnit(names[column].Units))
            {
                errors.Add(table.HeaderLine, column, "PyPSA's powers are in MW and its prices per MWh, but the header gives another unit.");
            }
        }

        var fleet = new ImportedUnits(errors);
        int[] figures = [power, share, sign, linear, quadratic, standBy];
        var inactive = 0;
        var resized = 0;
        foreach (var row in table.Rows())
        {
            var isActive = row[active].IsEmpty ? true : Keywords.State(row[active]);
            var (column, fault) = isActive is null ? (active, "The cell must be True or False.")
                : TotalRows.IsLabel(row[id]) && options.SkipsTotals != false ? (id, "The row is a total, not a generator. Remove it, or give --totals keep.")
                : (-1, null);
            if (fault is not null)
            {
                errors.Add(row, column, fault);
                continue;
            }

            if (isActive != true || IdColumns.Read(table, row, ids) is not { } name)
            {
                inactive += isActive == true ? 0 : 1;
                continue;
            }

            var lost = Array.FindIndex(figures, column => IsNoFigure(row[column]) || (column == power && row[column].IsEmpty));
            if (lost >= 0)
            {
                var cell = row[figures[lost]];
                fleet.LeaveOut(
                    name, row.Line, $"its {table.Names[figures[lost]]} is {(cell.IsEmpty ? "missing" : SafeText.Quote(cell))}");
                continue;
            }

            resized += WrittenNumber.TryParse(row[solved], out var size) && size.WithPoint != Number(row, power, 0) ? 1 : 0;
            var powerMw = MoneyColumns.Times(Number(row, power, 0), Number(row, share, 1));
            var price = (Number(row, quadratic, 0) * powerMw) + Number(row, linear, 0);
            var cost = MoneyColumns.Times(price, powerMw) + Number(row, standBy, 0);
            fleet.Add(new Device(name, PowerUnit.Megawatt.ToKw(MoneyColumns.Times(powerMw, Number(row, sign, 1))), cost), row.Line);
        }

        var ignoresSizes = resized > 0 && options["power-column"] is null;
        if (ignoresSizes)
        {
            errors.Warn(table.HeaderLine,
                $"The network is solved, and p_nom_opt differs from p_nom for {FleetImport.Counted(resized, "")[0]}. "
                + "p_nom is used. Take the solved sizes with --power-column p_nom_opt.");
        }

        if (linear < 0)
        {
            errors.Warn(table.HeaderLine, "There is no marginal_cost, so every price is 0.");
        }

        List<string> leftOut =
        [
            .. FleetImport.Counted(inactive, "inactive "),
            .. ignoresSizes ? ["the solved sizes in p_nom_opt"] : Array.Empty<string>(),
            "output between off and full, ramp limits, minimum times and start-up costs",
            "time series, such as the wind's and the sun's availability",
            "the network",
        ];
        return fleet.Finish(Format, leftOut);

        double Number(Row row, int column, double standard)
        {
            if (row[column].IsEmpty || !numbers.TryRead(row, column, out var value, out var units))
            {
                return standard;
            }

            if (!units.IsNone)
            {
                errors.Add(row, column, $"{SafeText.Quote(row[column])} must be a plain number, as PyPSA writes it.");
            }

            return value;
        }
    }
}
