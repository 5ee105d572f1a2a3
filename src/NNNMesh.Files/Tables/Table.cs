using NNNMesh.Files.Formats;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Tables;

/// <summary>How to open a table, and the flags that the user has for it.</summary>
internal sealed record TableOptions(string? Sheet = null, string? SheetFlag = null, string? Encoding = null, string? EncodingFlag = null, string Separators = ",;\t|");

/// <summary>Where a table lies among the first rows of a source.</summary>
/// <param name="Header">The index of the row of names, or -1 when there is none.</param>
/// <param name="Score">How well the rows fit what the reader wants. The best source is read.</param>
/// <param name="IsComplete">All that the reader needs is there, so a second such sheet would be a rival.</param>
internal sealed record TableLayout(int Header, int FirstData, int Score, bool IsComplete)
{
    /// <summary>It fits only loosely, so it is no rival to a table that fits well.</summary>
    public bool IsLastResort { get; init; }
}

/// <summary>The header and the data rows of a CSV, TSV, xlsx or JSON file. Every kind of file is read through it.</summary>
internal sealed class Table
{
    private readonly TableLayout layout;
    private readonly FileErrors errors;
    private readonly List<Row> sample;

    private Table(TableSource source, List<Row> sample, TableLayout layout, FileErrors errors)
    {
        (Source, this.sample, this.layout, this.errors) = (source, sample, layout, errors);
        Names = HasHeader ? sample[layout.Header].ToStrings() : [];
        for (var below = layout.Header + 1; HasHeader && below < layout.FirstData; below++)
        {
            for (var i = 0; i < Names.Length; i++)
            {
                Names[i] = $"{Names[i]} {sample[below][i].Trim('-')}".Trim();
            }
        }
    }

    public TableSource Source { get; }

    /// <summary>The columns' names, joined with the row of units below them when there is one.</summary>
    public string[] Names { get; }

    /// <summary>The columns that the user may name by number, which need not all have a header.</summary>
    public int ColumnCount => Math.Max(Names.Length, sample[^1].Count);

    public bool HasHeader => layout.Header >= 0;

    public int HeaderLine => sample[HasHeader ? layout.Header : 0].Line;

    /// <summary>The titles and notes above the header.</summary>
    public List<Row> Titles => sample.GetRange(0, HasHeader ? layout.Header : layout.FirstData);

    public List<Row> FirstRows => sample.GetRange(layout.FirstData, sample.Count - layout.FirstData);

    /// <param name="locate">Finds the table in a source's first rows, of which there is at least one.</param>
    public static Table Open(Stream file, TableOptions options, FileErrors errors, Func<List<Row>, TableLayout> locate)
    {
        Table? best = null;
        FileFault? firstFault = null;
        var complete = new List<Table>();
        foreach (var source in Chosen(FileFormats.Sources(file, options), options))
        {
            var sample = Sample(source, out var fault);
            firstFault ??= fault;
            var table = sample.Count == 0 ? null : new Table(source, sample, locate(sample), errors);
            if (table is { layout.IsComplete: true, Source.Name: not null })
            {
                complete.Add(table);
            }

            best = table is not null && (best is null || table.layout.Score > best.layout.Score) ? table : best;
        }

        var rivals = complete.FindAll(table => table.layout.IsLastResort == best!.layout.IsLastResort)
            .ConvertAll(table => table.Source.Name!);
        if (rivals.Count > 1)
        {
            throw new FileFault($"More than one table could be meant: {SafeText.QuoteAll(rivals)}. {(options.SheetFlag is { } flag ? $"Choose one with {flag}." : "Keep only one.")}");
        }

        if (best is null || (firstFault is not null && !best.layout.IsComplete))
        {
            throw firstFault ?? new FileFault(1, -1, "The file is empty.");
        }

        errors.Source += best.Source.Name is { } sheet ? $", {SafeText.Quote(sheet)}" : "";
        errors.ColumnNames = best.Names;
        return best;
    }

    /// <summary>An id may begin with #, but a line that holds nothing else, or has a space after it, is a comment. #DIV/0! and #### are lost values.</summary>
    public static bool IsComment(Row row) =>
        row.KindOf(0) == CellKind.Text && row[0] is ['#', .. var rest] && (rest is [] or [' ', ..] || (row.Width == 1 && !IsSheetError(row[0]) && rest is not [_, .., '#']));

    /// <summary>The column that the user names by its header, in any letter case, or by its number.</summary>
    public int Find(string name, string flag)
    {
        var found = ColumnFinder.Matching(Names, name);
        return found.Count == 1 ? found[0]
            : found.Count > 1 ? throw new FileFault(HeaderLine, found[1], $"{found.Count} columns are called {SafeText.Quote(name)}. Give {flag} the column's number instead.")
            : int.TryParse(name, out var number) && number >= 1 && number <= ColumnCount ? number - 1
            : throw new FileFault(HeaderLine, -1, $"{flag} names {SafeText.Quote(name)}, but {(HasHeader ? $"the columns are {SafeText.QuoteAll(Names)}" : "the file has no header")}.");
    }

    /// <summary>Refuses too long a table before any memory is spent on its rows.</summary>
    public void CheckLength(int mostRows, string things)
    {
        if (Source.MostRows > mostRows && Source.ContentRows().Skip(layout.FirstData + mostRows).FirstOrDefault() is { } row)
        {
            throw new FileFault(row.Line, -1, $"The file has more than the limit of {mostRows:N0} {things}.");
        }
    }

    /// <summary>The data rows, until the list of errors is full. A row is valid until the next is asked for.</summary>
    public IEnumerable<Row> Rows()
    {
        var shape = new RowShape(Source.Separator, Names.Length, errors);
        var toSkip = layout.FirstData;
        foreach (var row in Source.ContentRows())
        {
            if (errors.IsFull)
            {
                yield break;
            }

            if (toSkip > 0)
            {
                toSkip--;
            }
            else if (Source.Separator is not null && IsComment(row))
            {
                errors.Warn(row.Line, "The line begins with #, and is left out as a comment.");
            }
            else if (!RepeatsHeader(row) && shape.Fits(row))
            {
                yield return row;
            }
        }

        shape.Finish();
        if (Source.Caveat is { } caveat)
        {
            errors.Warn(0, caveat);
        }
    }

    /// <summary>A cell as an id or a name, or null after an error.</summary>
    public string? Text(Row row, int column)
    {
        var kind = row.KindOf(column);
        if (kind == CellKind.Unusable || IsSheetError(row[column]))
        {
            errors.Add(row, column, $"The cell holds {(kind == CellKind.Unusable ? "" : "the spreadsheet error ")}{row[column]}.");
            return null;
        }

        var text = kind == CellKind.Quoted && !row[column].IsEmpty ? row.Untrimmed(column) : row[column];
        return (Source.IsForSpreadsheets ? SafeText.FromSpreadsheet(text) : text).ToString();
    }

    private static bool IsSheetError(ReadOnlySpan<char> cell) => cell is "#N/A" or "#NV" or ['#', >= 'A' and <= 'Z', >= 'A' and <= 'Z', .., '!' or '?'];

    private static List<TableSource> Chosen(List<TableSource> sources, TableOptions options)
    {
        var names = sources.ConvertAll(source => source.Name ?? "").FindAll(name => name.Length > 0);
        if (options.Sheet is null || names.Count == 0)
        {
            return sources;
        }

        return sources.FindAll(source => options.Sheet.Trim().Equals(source.Name?.Trim(), StringComparison.OrdinalIgnoreCase)) is { Count: > 0 } chosen
            ? chosen
            : throw new FileFault($"{options.SheetFlag} names {SafeText.Quote(options.Sheet)}, but the file has {SafeText.QuoteAll(names)}.");
    }

    // Text split at the wrong separator may seem broken, so a fault counts only if no other source fits.
    private static List<Row> Sample(TableSource source, out FileFault? fault)
    {
        var rows = new List<Row>();
        fault = null;
        try
        {
            foreach (var row in source.ContentRows())
            {
                rows.Add(row.Copy());
                if (rows.Count > FileLimits.MaxRowsAboveHeader + 1)
                {
                    break;
                }
            }
        }
        catch (FileFault found)
        {
            fault = found;
        }

        return rows;
    }

    // Paged exports and joined files repeat their header.
    private bool RepeatsHeader(Row row)
    {
        for (var i = 0; HasHeader && i < Names.Length; i++)
        {
            if (!row[i].SequenceEqual(sample[layout.Header][i]))
            {
                return false;
            }
        }

        return HasHeader && Names.Length > 1;
    }
}
