using NNNMesh.Files.Fleets;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Circuits;

/// <summary>
/// Which column holds each of a circuit's fields. A lost column is a lost limit, so none is dropped silently.
/// </summary>
internal sealed class CircuitColumns
{
    private const int NeededFields = 2;

    private static readonly CircuitField[] Fields = Enum.GetValues<CircuitField>();
    private static readonly string[] Remarks = ["description", "note", "notes", "comment", "comments", "label", "location"];

    private readonly Table table;
    private readonly FileErrors errors;
    private readonly CircuitHeading?[] headings;
    private readonly int[] indexes;

    public CircuitColumns(Table table, FileErrors errors)
    {
        this.table = table;
        this.errors = errors;
        headings = Array.ConvertAll(table.Names, CircuitVocabulary.Parse);
        indexes = Array.ConvertAll(Fields, Choose);
    }

    /// <summary>The field's column, or -1.</summary>
    public int this[CircuitField field] => indexes[(int)field];

    /// <summary>The header is the first row that names the most of id and upper limit.</summary>
    public static TableLayout Locate(List<Row> rows)
    {
        var header = 0;
        var best = 0;
        for (var i = 0; i < rows.Count && best < NeededFields; i++)
        {
            var met = NeedsMet(rows[i]);
            if (met > best)
            {
                header = i;
                best = met;
            }
        }

        // A fleet in the same workbook may well have an id and a "Max (kW)", but only it has costs.
        var isComplete = best == NeededFields && !HasCosts(rows[header]);
        var hasUnits = header + 1 < rows.Count && ColumnName.IsRowOfUnits(rows[header + 1]);
        var score = ((best + (isComplete ? 1 : 0)) * FileLimits.MaxColumns) + rows[header].Width;
        return new TableLayout(header, header + (hasUnits ? 2 : 1), score, isComplete);
    }

    /// <summary>The unit in the field's header, if it has one.</summary>
    public PowerUnit? UnitOf(CircuitField field) => headings[this[field]]!.Unit;

    public void WarnOfUnread()
    {
        var unread = SafeText.QuoteAll(table.Names.Where((name, column) => !indexes.Contains(column) && !IsRemark(column)));
        if (unread.Length > 0)
        {
            var known = string.Join(", ", Fields.Select(CircuitVocabulary.NameOf));
            errors.Warn(table.HeaderLine, $"Columns not used: {unread}. A circuit has {known}.");
        }
    }

    private static int NeedsMet(Row row) => row.ToStrings()
        .Select(cell => CircuitVocabulary.Parse(cell)?.Field)
        .Where(field => field is CircuitField.Id or CircuitField.Max)
        .Distinct()
        .Count();

    private static bool HasCosts(Row row) =>
        Array.Exists(row.ToStrings(), cell => FleetVocabulary.Rank(new ColumnName(cell), FleetField.Cost) >= 0);

    private bool IsRemark(int column) =>
        headings[column]?.Field == CircuitField.Id || Remarks.Contains(ColumnFinder.Key(table.Names[column]));

    private int Choose(CircuitField field)
    {
        var best = Enumerable.Range(0, headings.Length)
            .Where(column => headings[column]?.Field == field)
            .GroupBy(column => headings[column]!.Rank)
            .MinBy(rank => rank.Key)
            ?.ToList();
        if (best is null)
        {
            ReportAbsence(field);
            return -1;
        }

        if (headings[best[0]]!.UnitFault is { } cause)
        {
            errors.Add(table.HeaderLine, best[0], $"This is {cause}");
        }
        else if (best.Count > 1)
        {
            var names = SafeText.QuoteAll(best.Select(column => table.Names[column]));
            var wanted = CircuitVocabulary.NameOf(field);
            errors.Add(table.HeaderLine, best[1], $"More than one column could be {wanted}: {names}. Keep only one.");
        }

        return best[0];
    }

    private void ReportAbsence(CircuitField field)
    {
        var wanted = CircuitVocabulary.NameOf(field);
        var alike = Enumerable.Range(0, headings.Length)
            .Where(column => field != CircuitField.Id && headings[column] is null)
            .FirstOrDefault(column => CircuitVocabulary.Resembles(table.Names[column], field), -1);
        if (alike >= 0)
        {
            var advice = $"Call it {wanted}, or give it a name less like that if it is something else.";
            errors.Add(table.HeaderLine, alike, $"This looks like a misspelt {wanted}. {advice}");
        }
        else if (field is CircuitField.Id or CircuitField.Max)
        {
            errors.Add(table.HeaderLine, -1, $"The header has no column {wanted}. It has {SafeText.QuoteAll(table.Names)}.");
        }
    }
}
