using System.Text;
using ExcelDataReader;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Formats;

/// <summary>One sheet of an xlsx workbook.</summary>
internal sealed class Workbook(
    IExcelDataReader reader, int sheetIndex, string sheetName, Dictionary<string, string> uncomputedCells) : TableSource
{
    private int firstHiddenLine;

    public override string Format => "xlsx";

    public override string Name => sheetName;

    public override long MostRows => FileLimits.MaxSheetRows;

    public override string? Caveat => firstHiddenLine > 0 ? $"Rows that are hidden or filtered out, such as row {firstHiddenLine}, were read like the others." : null;

    /// <summary>The visible sheets, and a hidden one that the user names. They live as long as the stream.</summary>
    public static List<TableSource> Sheets(Stream file, string? wanted) => Guarded(() =>
    {
        var inspection = new WorkbookInspection(file);

        // The library's configuration asks for Windows-1252 as it is made.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Position = 0;
        var reader = ExcelReaderFactory.CreateOpenXmlReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
        if (reader.ResultsCount > FileLimits.MaxTables)
        {
            throw new FileFault($"The workbook has more than the limit of {FileLimits.MaxTables} sheets.");
        }

        var sheets = new List<TableSource>();
        for (var index = 0; index < reader.ResultsCount; index++, reader.NextResult())
        {
            if (reader.VisibleState == "visible" || string.Equals(reader.Name, wanted, StringComparison.OrdinalIgnoreCase))
            {
                var name = reader.Name ?? "";
                sheets.Add(new Workbook(reader, index, name, inspection.UncomputedCells(name)));
            }
        }

        return sheets;
    });

    public override IEnumerable<Row> Rows()
    {
        var merged = Guarded(Rewind);
        var row = new Row();
        for (var line = 1; Guarded(() => Read(row, line, merged)); line++)
        {
            yield return row;
        }
    }

    // A damaged workbook makes the library throw almost anything.
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (FileFault or OutOfMemoryException))
        {
            throw new FileFault($"The workbook is damaged. {SafeText.ForTerminal(error.Message)}");
        }
    }

    private static string Letters(int column) => column < 0 ? "" : $"{Letters((column / 26) - 1)}{(char)('A' + (column % 26))}";

    private MergedCells Rewind()
    {
        reader.Reset();
        for (var i = 0; i < sheetIndex; i++)
        {
            reader.NextResult();
        }

        return (long)reader.FieldCount * reader.RowCount <= FileLimits.MaxSheetCells
            ? new MergedCells(reader.MergeCells ?? [])
            : throw new FileFault($"The sheet {SafeText.Quote(sheetName)} spans more than the limit of {FileLimits.MaxSheetCells:N0} cells. Clear what lies far from the table.");
    }

    private bool Read(Row row, int line, MergedCells merged)
    {
        if (!reader.Read())
        {
            return false;
        }

        row.Begin(line);
        for (var column = 0; column < reader.FieldCount; column++)
        {
            var cell = merged.Fill(line - 1, column, SheetCell.Of(reader, column));
            var lost = cell.Text.Length == 0 && uncomputedCells.Count > 0
                ? uncomputedCells.GetValueOrDefault($"{Letters(column)}{line}")
                : null;
            row.Add(lost ?? cell.Text, lost is null ? cell.Kind : CellKind.Unusable);
        }

        firstHiddenLine = firstHiddenLine == 0 && reader.RowHeight == 0 && row.Width > 0 ? line : firstHiddenLine;
        return true;
    }

    /// <summary>A value merged down over several rows, as a host often is, holds for each of them.</summary>
    private sealed class MergedCells(CellRange[] ranges)
    {
        private readonly Dictionary<(int Row, int Column), int> lastRows =
            ranges.Where(range => range.ToRow > range.FromRow).DistinctBy(range => (range.FromRow, range.FromColumn)).ToDictionary(range => (range.FromRow, range.FromColumn), range => range.ToRow);

        private readonly Dictionary<int, (int LastRow, SheetCell Cell)> open = [];

        public SheetCell Fill(int row, int column, SheetCell cell)
        {
            if (lastRows.TryGetValue((row, column), out var lastRow))
            {
                open[column] = (lastRow, cell);
            }

            return open.TryGetValue(column, out var above) && row <= above.LastRow ? above.Cell : cell;
        }
    }
}
