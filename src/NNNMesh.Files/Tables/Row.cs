namespace NNNMesh.Files.Tables;

internal enum CellKind
{
    Text,

    /// <summary>Text in a CSV's quotes, whose outer spaces are meant.</summary>
    Quoted,

    /// <summary>A number that the format stores as one, so that its decimal mark is a point.</summary>
    Number,

    /// <summary>Something that is no value, such as a spreadsheet's error. The text says what it is.</summary>
    Unusable,
}

/// <summary>One row of cells. A source fills the same row again and again, so that reading allocates nothing.</summary>
internal sealed class Row
{
    private char[] text = new char[256];
    private Cell[] cells = new Cell[16];
    private int length;
    private int cellStart;

    /// <summary>The line, or the sheet's row, where the row begins.</summary>
    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Width
    {
        get
        {
            var width = Count;
            while (width > 0 && this[width - 1].IsEmpty)
            {
                width--;
            }

            return width;
        }
    }

    /// <summary>The text of the cell that is being filled.</summary>
    public ReadOnlySpan<char> Open => text.AsSpan(cellStart, length - cellStart);

    /// <summary>A cell without the spaces around it. A cell that the row lacks is empty.</summary>
    public ReadOnlySpan<char> this[int column] => Trim(Untrimmed(column));

    public ReadOnlySpan<char> Untrimmed(int column) => (uint)column < Count ? text.AsSpan(cells[column].Start, cells[column].Length) : [];

    public CellKind KindOf(int column) => (uint)column < Count ? cells[column].Kind : CellKind.Text;

    public int LineOf(int column) => (uint)column < Count && cells[column].Line > 0 ? cells[column].Line : Line;

    public void Begin(int line) => (Line, Count, length, cellStart) = (line, 0, 0, 0);

    public void Append(ReadOnlySpan<char> part)
    {
        if (length - cellStart + part.Length > FileLimits.MaxCellLength)
        {
            throw new FileFault(Line, Count, $"The cell is longer than the limit of {FileLimits.MaxCellLength:N0} characters.");
        }

        if (length + part.Length > text.Length)
        {
            Array.Resize(ref text, length + part.Length <= FileLimits.MaxRowLength
                ? Math.Min(2 * (length + part.Length), FileLimits.MaxRowLength)
                : throw new FileFault(Line, Count, $"The row is longer than the limit of {FileLimits.MaxRowLength:N0} characters."));
        }

        part.CopyTo(text.AsSpan(length));
        length += part.Length;
    }

    public void ClearOpen() => length = cellStart;

    public void EndCell(CellKind kind, int line = 0) => EndCellAt(Count, kind, line);

    /// <summary>Ends the open cell as the given column, for a format whose cells come in any order.</summary>
    public void EndCellAt(int column, CellKind kind, int line)
    {
        if (column >= cells.Length)
        {
            Array.Resize(ref cells, column < FileLimits.MaxColumns
                ? Math.Min(2 * column, FileLimits.MaxColumns)
                : throw new FileFault(Line, column, $"The row has more than the limit of {FileLimits.MaxColumns:N0} columns."));
        }

        for (; Count <= column; Count++)
        {
            cells[Count] = default;
        }

        cells[column] = new Cell { Start = cellStart, Length = length - cellStart, Kind = kind, Line = line };
        cellStart = length;
    }

    public void Add(ReadOnlySpan<char> cell, CellKind kind = CellKind.Text)
    {
        Append(cell);
        EndCell(kind);
    }

    public Row Copy() => new() { text = text.AsSpan(0, length).ToArray(), cells = (Cell[])cells.Clone(), Line = Line, Count = Count };

    public string[] ToStrings()
    {
        var strings = new string[Count];
        for (var i = 0; i < Count; i++)
        {
            strings[i] = this[i].ToString();
        }

        return strings;
    }

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        var (start, end) = (0, cell.Length);
        while (start < end && IsPadding(cell[start]))
        {
            start++;
        }

        while (end > start && IsPadding(cell[end - 1]))
        {
            end--;
        }

        return cell[start..end];
    }

    // Fixed-width exports pad with NUL, DOS ends a file with Ctrl-Z, and joined files keep their byte-order marks.
    private static bool IsPadding(char letter) => letter is not (> ' ' and < '\u007F') && (char.IsWhiteSpace(letter) || letter is '\0' or '\u001A' or '\u200B' or '\uFEFF');

    private struct Cell
    {
        public int Start;
        public int Length;
        public int Line;
        public CellKind Kind;
    }
}
