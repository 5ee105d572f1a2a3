using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Formats;

/// <summary>Text split at one separator.</summary>
internal sealed class DelimitedText(TextFile file, char separator, bool hasSeparatorLine) : TableSource
{
    public override string Format => separator switch
    {
        ',' => $"CSV, {file.EncodingName}",
        '\t' => $"TSV, {file.EncodingName}",
        _ => $"CSV with '{separator}', {file.EncodingName}",
    };

    public override char? Separator => separator;

    // Spreadsheets use commas between cells only where the decimal mark is a point.
    public override bool PresumesDecimalPoint => separator == ',';

    public override long MostRows => file.ByteCount / 2;

    public override string? Caveat => file.Caveat;

    /// <summary>One reading for each separator that the text could have.</summary>
    public static List<TableSource> Readings(TextFile file, string separators)
    {
        var first = file.Head.AsSpan().TrimStart('"');
        if (first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) && first[4..] is [not ('"' or '\r' or '\n') and var stated, ..])
        {
            return [new DelimitedText(file, stated, hasSeparatorLine: true)];
        }

        // The first two are always tried: a single column of decimal commas has no separator at all.
        var readings = new List<TableSource>();
        foreach (var separator in separators)
        {
            if (file.Head.Contains(separator) || readings.Count < 2)
            {
                readings.Add(new DelimitedText(file, separator, hasSeparatorLine: false));
            }
        }

        return readings;
    }

    public override IEnumerable<Row> Rows()
    {
        using var reader = file.OpenReader();
        var splitter = new RowSplitter(reader, separator);
        var row = new Row();
        while (splitter.Read(row))
        {
            if (!hasSeparatorLine || row.Line > 1)
            {
                yield return row;
            }
        }
    }
}
