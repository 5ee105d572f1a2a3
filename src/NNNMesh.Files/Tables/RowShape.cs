namespace NNNMesh.Files.Tables;

/// <summary>Catches rows of text whose cells have slipped to the right, as an unquoted 1,500 makes them.</summary>
internal sealed class RowShape(char? separator, int headerCount, FileErrors errors)
{
    private int firstLongLine;
    private bool hasRowWithinHeader;

    private string Advice => separator == ',' ? "Put quotes around a number or a name that holds a comma." : "Put quotes around a cell that holds the separator.";

    public bool Fits(Row row)
    {
        if (separator is null || headerCount == 0)
        {
            return true;
        }

        if (row.Count <= headerCount)
        {
            hasRowWithinHeader = true;
        }
        else if (row.Width > headerCount)
        {
            errors.Add(row.Line, row.Width - 1, $"The row has {row.Width} cells, but the header has {headerCount}. {Advice}");
            return false;
        }
        else if (firstLongLine == 0 && separator == ',' && CouldHaveSlipped(row))
        {
            firstLongLine = row.Line;
        }

        return true;
    }

    /// <summary>A slip can hide behind an empty last cell. It shows only against rows that are not too long.</summary>
    public void Finish()
    {
        if (firstLongLine > 0 && hasRowWithinHeader)
        {
            errors.Add(firstLongLine, headerCount, $"The row has more commas than the header and other rows, so its cells may have slipped. {Advice}");
        }
    }

    // In a table of three columns all are needed, so the last cannot have been empty.
    private bool CouldHaveSlipped(Row row)
    {
        for (var i = 1; headerCount > 3 && i < row.Count; i++)
        {
            if (row[i - 1] is [.., >= '0' and <= '9'] && row[i] is [>= '0' and <= '9', ..])
            {
                return true;
            }
        }

        return false;
    }
}
