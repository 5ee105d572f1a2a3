namespace NNNMesh.Files.Tables;

/// <summary>One way to see a file as rows: text split at one separator, a sheet, or a JSON list. It can be read many times.</summary>
internal abstract class TableSource
{
    /// <summary>The format, as the summary names it.</summary>
    public abstract string Format { get; }

    /// <summary>The name of the sheet or the list.</summary>
    public virtual string? Name => null;

    /// <summary>The separator, for delimited text.</summary>
    public virtual char? Separator => null;

    /// <summary>Whether the format's habit settles 1.500 as one and a half when the numbers do not.</summary>
    public virtual bool PresumesDecimalPoint => false;

    /// <summary>Whether text may carry the guards that keep a spreadsheet from evaluating it.</summary>
    public virtual bool IsForSpreadsheets => true;

    /// <summary>There are no more rows than this.</summary>
    public abstract long MostRows { get; }

    /// <summary>What the user should know of the way in which the rows were read.</summary>
    public virtual string? Caveat => null;

    public abstract IEnumerable<Row> Rows();

    /// <summary>The rows without empty ones, code fences and ruled lines.</summary>
    public IEnumerable<Row> ContentRows()
    {
        foreach (var row in Rows())
        {
            var width = row.Width;
            if (width > 0 && !(width == 1 && row[0].StartsWith("```")) && !IsRule(row, width))
            {
                yield return row;
            }
        }
    }

    private static bool IsRule(Row row, int width)
    {
        for (var i = width - 1; i >= 0; i--)
        {
            if (!row[i].IsEmpty && ((width == 1 && row[i].Length < 3) || !row[i].Trim("-=:").IsEmpty))
            {
                return false;
            }
        }

        return true;
    }
}
