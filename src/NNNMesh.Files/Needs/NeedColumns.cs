using NNNMesh.Core.Needs;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>Which column holds each of a need's fields. A file has the columns of windows, those of stores, or both.</summary>
internal sealed class NeedColumns
{
    /// <summary>The id, and both ends of a window or both marks of a store.</summary>
    private const int NeededFields = 3;

    private static readonly NeedField[] Fields = Enum.GetValues<NeedField>();
    private static readonly string[] Remarks = ["description", "note", "notes", "comment", "comments", "label", "location"];

    private readonly Table table;
    private readonly FileErrors errors;
    private readonly NeedHeading?[] headings;
    private readonly int[] indexes;

    public NeedColumns(Table table, FileErrors errors)
    {
        this.table = table;
        this.errors = errors;
        headings = Array.ConvertAll(table.Names, NeedVocabulary.Parse);
        indexes = Array.ConvertAll(Fields, Choose);
        CheckUnit(NeedField.Energy, NeedUnit.Kwh, "An energy must be in Wh, kWh or MWh.");
        CheckUnit(NeedField.Run, NeedUnit.Seconds, "A running time must be in s, min or h.");
        if (!errors.Any && Missing() is { } wanted)
        {
            errors.Add(table.HeaderLine, -1, $"The header has no column {wanted}. It has {SafeText.QuoteAll(table.Names)}.");
        }
    }

    /// <summary>The field's column, or -1.</summary>
    public int this[NeedField field] => indexes[(int)field];

    /// <summary>The header is the first row that names the most of the needed fields.</summary>
    public static TableLayout Locate(List<Row> rows)
    {
        var header = 0;
        var best = 0;
        for (var i = 0; i < rows.Count && best < NeededFields; i++)
        {
            var named = NeededIn(rows[i]);
            if (named > best)
            {
                header = i;
                best = named;
            }
        }

        var hasUnits = header + 1 < rows.Count && ColumnName.IsRowOfUnits(rows[header + 1]);
        var score = (best * FileLimits.MaxColumns) + rows[header].Width;
        return new TableLayout(header, header + (hasUnits ? 2 : 1), score, best == NeededFields);
    }

    /// <summary>The units in the header of a field that has a column.</summary>
    public Units UnitsOf(NeedField field) => headings[this[field]]!.Units;

    public void WarnOfUnread()
    {
        var unread = SafeText.QuoteAll(table.Names.Where((name, column) => !indexes.Contains(column) && !IsRemark(column)));
        if (unread.Length > 0)
        {
            var known = string.Join(", ", Fields.Select(NeedVocabulary.NameOf));
            errors.Warn(table.HeaderLine, $"Columns not used: {unread}. A needs file has {known}.");
        }
    }

    private static int NeededIn(Row row)
    {
        var named = row.ToStrings().Select(cell => NeedVocabulary.Parse(cell)?.Field).ToHashSet();
        int Count(params NeedField[] fields) => fields.Count(field => named.Contains(field));
        return Count(NeedField.Id) + Math.Max(Count(NeedField.From, NeedField.By), Count(NeedField.Low, NeedField.High));
    }

    private bool Has(NeedField field) => this[field] >= 0;

    private bool IsRemark(int column) =>
        headings[column]?.Field == NeedField.Id || Remarks.Contains(ColumnFinder.Key(table.Names[column]));

    private string? Missing()
    {
        var isOfStores = Has(NeedField.Low) || Has(NeedField.High);
        NeedField[] needed = isOfStores
            ? [NeedField.Id, NeedField.Low, NeedField.High]
            : [NeedField.Id, NeedField.From, NeedField.By];
        var absent = needed.Where(field => !Has(field)).Select(NeedVocabulary.NameOf).FirstOrDefault();
        return absent ?? (isOfStores || Has(NeedField.Energy) || Has(NeedField.Run) ? null : "energy_kwh or run_s");
    }

    private void CheckUnit(NeedField field, NeedUnit unit, string message)
    {
        if (Has(field) && NeedText.AmountOf(1, UnitsOf(field), unit) is null)
        {
            errors.Add(table.HeaderLine, this[field], message);
        }
    }

    private int Choose(NeedField field)
    {
        var wanted = NeedVocabulary.NameOf(field);
        var all = Enumerable.Range(0, headings.Length);
        var best = all
            .Where(column => headings[column]?.Field == field)
            .GroupBy(column => headings[column]!.Rank)
            .MinBy(rank => rank.Key)
            ?.ToList();
        if (best is { Count: > 1 })
        {
            var names = SafeText.QuoteAll(best.Select(column => table.Names[column]));
            errors.Add(table.HeaderLine, best[1], $"More than one column could be {wanted}: {names}. Keep only one.");
        }

        bool IsAlike(int column) => headings[column] is null && NeedVocabulary.Resembles(table.Names[column], field);
        if (best is null && all.FirstOrDefault(IsAlike, -1) is >= 0 and var alike)
        {
            var advice = $"Call it {wanted}, or give it a name less like that if it is something else.";
            errors.Add(table.HeaderLine, alike, $"This looks like a misspelt {wanted}. {advice}");
        }

        return best?[0] ?? -1;
    }
}
