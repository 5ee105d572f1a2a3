using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Signals;

/// <summary>Finds where a signal's values begin. Its header may be absent, and its names may be anything, even dates.</summary>
internal static class SignalLayout
{
    public static TableLayout Locate(List<Row> rows, SignalReadOptions options)
    {
        var first = Enumerable.Range(0, rows.Count).FirstOrDefault(i => IsData(rows, i, options), rows.Count);
        if (first == rows.Count)
        {
            return new TableLayout(0, 1, int.MinValue + rows[0].Width, IsComplete: false);
        }

        var header = first - 1;
        if (rows[first].Width == 1 && rows.FindIndex(0, first, row => row.Width == 1 && IsValueName(row[0].ToString(), options)) is >= 0 and var named)
        {
            // In a single column, a first value that is no number would pass for the header.
            (header, first) = (named, named + 1);
        }
        else if (header > 0 && ColumnName.IsRowOfUnits(rows[header]))
        {
            header--;
        }
        else if (header >= 0 && rows[header].Width == 1 && rows[first].Width > 1 && !IsValueName(rows[header][0].ToString(), options))
        {
            header = -1;
        }

        var width = header < 0 ? int.MaxValue : rows[header].Count;
        var score = rows.Skip(first).Sum(row => row.Width > width ? 0 : Enumerable.Range(0, row.Width).Sum(i => IsNumber(row[i]) || IsTime(row[i]) ? 2 : row[i].IsEmpty ? 0 : -1));
        return new TableLayout(header, first, score, IsComplete: true);
    }

    public static bool IsNumber(ReadOnlySpan<char> cell) => WrittenNumber.TryParse(cell, out _);

    public static bool IsTime(ReadOnlySpan<char> cell) => TimeCells.IsTime(cell);

    private static bool IsValueName(string cell, SignalReadOptions options) =>
        new ColumnName(cell).Stem is "signal" or "value" or "values" or "regulation" or "rega" or "regd"
        || (options.Column is { } given && ColumnFinder.Matching([cell], given).Count > 0);

    private static bool IsData(List<Row> rows, int index, SignalReadOptions options)
    {
        var (row, next) = (rows[index], index + 1 < rows.Count ? rows[index + 1] : null);
        var lead = Enumerable.Range(0, row.Width).First(i => !row[i].IsEmpty);
        var namesTime = SignalColumns.IsTimeName(new ColumnName(row[lead].ToString()));
        var isTitle = row.Width == 1 && next?.Width > 1 && !IsNumber(next[0]) && !IsTime(next[0]);
        var hasEmptyCorner = index == 0 && lead > 0 && next is not null && !next[0].IsEmpty;
        if (namesTime || isTitle || hasEmptyCorner)
        {
            return false;
        }

        var figures = Enumerable.Range(0, row.Width).Count(i => IsNumber(row[i]) || IsTime(row[i]));
        var followsHeader = index > 0 && rows[index - 1].Width > 1 && rows[index - 1].ToStrings().Any(cell => IsValueName(cell, options));
        return IsNumber(row[lead])
            || IsTime(row[lead])
            || IsMissing(row[lead])
            || (row.Width == 1 && MissingMarks.Has(row[lead]) && char.IsLetter(row[lead][0]))
            || figures > 1
            || (figures > 0 && (followsHeader || TimeStamp.TryParse(row[lead], out _)));
    }

    private static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.ToString().ToLowerInvariant() is "nan" or "na" or "n/a" or "null" or "inf" or "-inf" or "infinity" or "-infinity" or "#n/a" or "#value!" or "#div/0!" or "#ref!";
}
