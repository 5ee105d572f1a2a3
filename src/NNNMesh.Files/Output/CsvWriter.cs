using System.Buffers;
using System.Globalization;
using System.Text;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Output;

/// <summary>Writes CSV a cell at a time. Text stays text in a spreadsheet, and reads back unchanged.</summary>
internal sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter writer;
    private bool inRow;

    /// <summary>Leaves the stream open. Dispose of the writer before committing an <see cref="AtomicFile"/>.</summary>
    public CsvWriter(Stream stream, params IEnumerable<string> header)
    {
        writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
        foreach (var name in header)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>Writes a whole file, or nothing.</summary>
    public static void Write(string path, IEnumerable<string> header, Action<CsvWriter> writeRows) => AtomicFile.Write(path, stream =>
    {
        using var csv = new CsvWriter(stream, header);
        writeRows(csv);
    });

    public CsvWriter Text(string? text)
    {
        var cell = SafeText.ForSpreadsheet(text ?? "");
        var quote = cell.AsSpan().ContainsAny(NeedQuotes) || cell.StartsWith('#') || cell.AsSpan().Trim().Length != cell.Length;
        return Cell(quote ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell);
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public CsvWriter Number(double value)
    {
        Span<char> text = stackalloc char[32];
        (value + 0.0).TryFormat(text, out var length, provider: CultureInfo.InvariantCulture);
        return Cell(text[..length]);
    }

    public CsvWriter State(bool isOn) => Cell(isOn ? "on" : "off");

    public void EndRow()
    {
        writer.Write('\n');
        inRow = false;
    }

    public void Dispose() => writer.Dispose();

    private CsvWriter Cell(ReadOnlySpan<char> text)
    {
        writer.Write(inRow ? "," : "");
        writer.Write(text);
        inRow = true;
        return this;
    }
}
