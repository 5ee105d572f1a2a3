using System.Text.Json;

namespace NNNMesh.Files.Output;

/// <summary>A column to write: of text or of numbers. Null is an empty cell.</summary>
/// <param name="IsUsedBy">The column is left out unless some row needs it. Without this it is always written.</param>
internal sealed record OutputColumn<T>(
    string Name, Func<T, bool>? IsUsedBy = null, Func<T, string?>? Text = null, Func<T, double?>? Number = null);

/// <summary>Writes rows as CSV, or as a JSON list of objects.</summary>
internal sealed class TableWriter<T>(IEnumerable<OutputColumn<T>> offered, IReadOnlyList<T> rows)
{
    private readonly OutputColumn<T>[] columns = [.. offered.Where(column => column.IsUsedBy is not { } isUsed || rows.Any(isUsed))];

    /// <summary>Writes the whole file, or nothing. A name that ends in .json gets JSON.</summary>
    public void Write(string path) =>
        AtomicFile.Write(path, path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? WriteJson : WriteCsv);

    public void WriteCsv(Stream stream)
    {
        using var csv = new CsvWriter(stream, columns.Select(column => column.Name));
        foreach (var row in rows)
        {
            foreach (var column in columns)
            {
                _ = column.Number?.Invoke(row) is { } number ? csv.Number(number) : csv.Text(column.Text?.Invoke(row));
            }

            csv.EndRow();
        }
    }

    private void WriteJson(Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartArray();
        foreach (var row in rows)
        {
            json.WriteStartObject();
            foreach (var column in columns)
            {
                if (column.Number?.Invoke(row) is { } number)
                {
                    json.WriteNumber(column.Name, number);
                }
                else
                {
                    json.WriteString(column.Name, column.Text?.Invoke(row));
                }
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
