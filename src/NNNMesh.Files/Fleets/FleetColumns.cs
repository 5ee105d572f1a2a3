using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Which column of a table holds each of a fleet's fields.</summary>
internal sealed class FleetColumns
{
    private static readonly string[] Flags = ["id-column", "power-column", "cost-column"];
    private static readonly string[] Needs = ["device ids, such as id or name", "powers, such as power_kw or Power (MW)", "costs, such as cost or price_per_kwh"];

    private readonly int[] indexes = new int[FleetVocabulary.Fields];
    private readonly Table table;
    private readonly ColumnName[] names;
    private readonly bool[] taken;

    public FleetColumns(Table table, FleetReadOptions options, FileErrors errors)
    {
        this.table = table;
        names = Array.ConvertAll(table.Names, name => new ColumnName(name));
        taken = new bool[table.ColumnCount];
        foreach (var name in options["ignore-columns"]?.Split(',', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            taken[table.Find(name, "--ignore-columns")] = true;
        }

        Ids = options[Flags[0]] is { } idNames ? Array.ConvertAll(IdColumns.Find(table, idNames), Take) : [];
        indexes[0] = Ids is [var first, ..] ? first : -1;
        for (var field = 1; field < indexes.Length; field++)
        {
            indexes[field] = field < Flags.Length && options[Flags[field]] is { } name ? Take(table.Find(name, $"--{Flags[field]}")) : -1;
        }

        for (var field = 0; field < indexes.Length; field++)
        {
            if (indexes[field] < 0 && (field != (int)FleetField.Circuit || options.Circuits is not null))
            {
                indexes[field] = Choose((FleetField)field, errors);
            }

            HasOptional |= field >= Flags.Length && indexes[field] >= 0;
        }

        Ids = Ids.Length > 0 ? Ids : [this[FleetField.Id]];
        UnreadCircuit = Enumerable.Range(0, names.Length)
            .FirstOrDefault(column => !taken[column] && FleetVocabulary.Rank(names[column], FleetField.Circuit) >= 0, -1);
        if (options.Circuits is { Count: > 0 } && this[FleetField.Circuit] < 0 && UnreadCircuit < 0)
        {
            var header = SafeText.QuoteAll(table.Names);
            errors.Add(table.HeaderLine, -1, $"Circuits are given, but the header has no column circuit. It has {header}.");
        }
    }

    /// <summary>The columns that together make an id.</summary>
    public int[] Ids { get; }

    public bool HasOptional { get; }

    /// <summary>A column that names circuits and is not read, or -1.</summary>
    public int UnreadCircuit { get; }

    /// <summary>The names of the columns that are not read.</summary>
    public IEnumerable<string> Unread =>
        table.Names.Where((name, column) => name.Length > 0 && Array.IndexOf(indexes, column) < 0 && Array.IndexOf(Ids, column) < 0);

    /// <summary>The field's column, or -1.</summary>
    public int this[FleetField field] => indexes[(int)field];

    /// <summary>The header is the first row that names the most of id, power and cost.</summary>
    public static TableLayout Locate(List<Row> rows, FleetReadOptions options) =>
        Locate(rows, options, takesRareUnits: false) is { IsComplete: true } plain
            ? plain
            : Locate(rows, options, takesRareUnits: true);

    public ColumnName NameOf(FleetField field) => (uint)this[field] < names.Length ? names[this[field]] : new ColumnName("");

    /// <summary>A sheet that needs rare units is no rival to one that does not.</summary>
    private static TableLayout Locate(List<Row> rows, FleetReadOptions options, bool takesRareUnits)
    {
        var (header, best) = (0, 0);
        for (var i = 0; i < rows.Count && best < Flags.Length; i++)
        {
            if (NeedsMet(rows[i].ToStrings(), options, takesRareUnits) is var met && met > best)
            {
                (header, best) = (i, met);
            }
        }

        var hasUnits = header + 1 < rows.Count && ColumnName.IsRowOfUnits(rows[header + 1]);
        var score = (((2 * best) + (takesRareUnits ? 0 : 1)) * FileLimits.MaxColumns) + rows[header].Width;
        return new TableLayout(header, header + (hasUnits ? 2 : 1), score, best == Flags.Length) { IsLastResort = takesRareUnits };
    }

    private static int NeedsMet(string[] cells, FleetReadOptions options, bool takesRareUnits)
    {
        var parsed = Array.ConvertAll(cells, cell => new ColumnName(cell));
        var met = 0;
        for (var field = 0; field < Flags.Length; field++)
        {
            var wanted = (FleetField)field;
            var given = options[Flags[field]] is { } names ? (field == 0 ? IdColumns.Split(cells, names)[0] : names) : null;
            var isMet = (given is not null && ColumnFinder.Matching(cells, given).Count > 0)
                || Array.Exists(parsed, name => FleetVocabulary.Rank(name, wanted) >= 0)
                || (takesRareUnits && Array.Exists(parsed, name => FleetVocabulary.FitsWithRareUnit(name, wanted)));
            met += isMet ? 1 : 0;
        }

        return met;
    }

    private int Choose(FleetField field, FileErrors errors)
    {
        var (best, bestRank) = (new List<int>(), int.MaxValue);
        for (var column = 0; column < names.Length; column++)
        {
            var rank = taken[column] ? -1 : FleetVocabulary.Rank(names[column], field);
            if (rank < 0 || rank > bestRank || (rank == FleetVocabulary.Doubtful && !CellsAgree(field, column)))
            {
                continue;
            }

            best.RemoveRange(0, rank < bestRank ? best.Count : 0);
            best.Add(column);
            bestRank = rank;
        }

        var isNeeded = (int)field < Flags.Length;
        if (best.Count == 0 && isNeeded)
        {
            best.AddRange(WithRareUnit(field));
        }

        if (best.Count > 1)
        {
            var advice = isNeeded ? $"Choose one with --{Flags[(int)field]}." : "Leave one out with --ignore-columns.";
            errors.Add(table.HeaderLine, best[1], $"More than one column could hold the {field.ToString().ToLowerInvariant()}: {SafeText.QuoteAll(best.Select(column => table.Names[column]))}. {advice}");
        }
        else if (best.Count == 0 && isNeeded)
        {
            errors.Add(table.HeaderLine, -1, $"The header has no column of {Needs[(int)field]}. It has {SafeText.QuoteAll(table.Names)}. Add one, or name it with --{Flags[(int)field]}.");
        }

        return best.Count == 1 ? Take(best[0]) : -1;
    }

    private IEnumerable<int> WithRareUnit(FleetField field) =>
        Enumerable.Range(0, names.Length).Where(column => !taken[column] && FleetVocabulary.FitsWithRareUnit(names[column], field));

    /// <summary>A doubtful name counts only when the cells below it bear it out: Status may hold on and off, or OK.</summary>
    private bool CellsAgree(FleetField field, int column) => field switch
    {
        FleetField.State => table.FirstRows.TrueForAll(row => row[column].IsEmpty || Keywords.State(row[column]) is not null),
        FleetField.PowerUnit => table.FirstRows.Exists(row => PowerUnit.Find(row[column]) is not null)
            || (table.FirstRows.Count > 0 && table.FirstRows.TrueForAll(row => IsPowerUnitOrAlike(row[column]))),
        FleetField.Id => !CellsAgree(FleetField.PowerUnit, column),
        _ => true,
    };

    /// <summary>A column of kVA is one of units too, and is then refused.</summary>
    private static bool IsPowerUnitOrAlike(ReadOnlySpan<char> cell) =>
        PowerUnit.FindAny(cell) is not null || (cell.Length > 1 && ForeignUnits.Cause(cell.ToString().ToLowerInvariant()) is not null);

    private int Take(int column)
    {
        if (taken[column])
        {
            throw new FileFault(table.HeaderLine, column, "The flags name this column twice.");
        }

        taken[column] = true;
        return column;
    }
}
