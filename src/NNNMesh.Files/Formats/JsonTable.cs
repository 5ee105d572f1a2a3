using System.Text;
using System.Text.Json;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Formats;

internal enum JsonShape
{
    List,

    /// <summary>An object whose keys are ids.</summary>
    Map,

    /// <summary>One value after another, as in JSON Lines.</summary>
    Lines,
}

/// <summary>A JSON collection as rows. The keys of all its objects make the header; an inner list is a row as it stands.</summary>
internal sealed class JsonTable(JsonText json, string? name, int start, JsonShape shape, List<string> notes) : TableSource
{
    private readonly Dictionary<string, int> columns = new(StringComparer.OrdinalIgnoreCase);
    private long? itemCount;

    public override string Format => $"JSON, {json.EncodingName}";

    public override string? Name => name;

    public override bool PresumesDecimalPoint => true;

    public override bool IsForSpreadsheets => false;

    public override long MostRows => itemCount ??= Items(new Row()).LongCount();

    public override IEnumerable<Row> Rows()
    {
        // Counting the items also gathers their keys, since a later object may have one that the first lacks.
        if (MostRows == 0)
        {
            yield break;
        }

        var row = new Row();
        foreach (var note in columns.Count > 0 ? notes : [])
        {
            row.Begin(1);
            row.Add(note);
            yield return row;
        }

        row.Begin(json.LineAt(start));
        foreach (var key in columns.Keys)
        {
            row.Add(key);
        }

        yield return row;
        foreach (var item in Items(row))
        {
            yield return item;
        }
    }

    private IEnumerable<Row> Items(Row row)
    {
        var (offset, state) = (start, new JsonReaderState(JsonText.Options));
        while (ReadItem(row, ref offset, ref state))
        {
            yield return row;
        }
    }

    private bool ReadItem(Row row, ref int offset, ref JsonReaderState state)
    {
        var reader = new Utf8JsonReader(json.Bytes.AsSpan(offset), isFinalBlock: true, state);
        if ((offset == start && shape != JsonShape.Lines && !reader.Read()) || !reader.Read() || reader.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
        {
            return false;
        }

        row.Begin(json.LineAt(offset + reader.TokenStartIndex));
        if (shape == JsonShape.Map)
        {
            ReadCell(ref reader, offset, row, ColumnOf("key"));
            reader.Read();
        }

        ReadCells(ref reader, offset, row);
        (offset, state) = (offset + (int)reader.BytesConsumed, reader.CurrentState);
        return true;
    }

    private void ReadCells(ref Utf8JsonReader reader, int offset, Row row)
    {
        var kind = reader.TokenType;
        if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            ReadCell(ref reader, offset, row, 0);
            return;
        }

        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            var column = row.Count;
            if (kind == JsonTokenType.StartObject)
            {
                var key = json.StringAt(ref reader, offset);
                column = ColumnOf(key);
                reader.Read();
                if (!row[column].IsEmpty)
                {
                    throw new FileFault(json.LineAt(offset + reader.TokenStartIndex), -1, $"The object has the key {SafeText.Quote(key)} twice.");
                }
            }

            ReadCell(ref reader, offset, row, column);
        }
    }

    private void ReadCell(ref Utf8JsonReader reader, int offset, Row row, int column)
    {
        var line = json.LineAt(offset + reader.TokenStartIndex);
        var (text, kind) = reader.TokenType switch
        {
            JsonTokenType.String or JsonTokenType.PropertyName => (json.StringAt(ref reader, offset), CellKind.Text),
            JsonTokenType.Number => (Encoding.UTF8.GetString(reader.ValueSpan[..Math.Min(reader.ValueSpan.Length, FileLimits.MaxCellLength + 1)]), CellKind.Number),
            JsonTokenType.True => ("true", CellKind.Text),
            JsonTokenType.False => ("false", CellKind.Text),

            // A bare null in a list of values is a missing value, not an empty row.
            JsonTokenType.Null => reader.CurrentDepth <= 1 && shape == JsonShape.List ? ("null", CellKind.Unusable) : ("", CellKind.Text),
            _ => ("a list or an object", CellKind.Unusable),
        };
        row.Append(text);
        row.EndCellAt(column, kind, line);
        if (reader.TokenType != JsonTokenType.PropertyName)
        {
            reader.Skip();
        }
    }

    private int ColumnOf(string key) => columns.TryGetValue(key, out var column) ? column : columns[key] = columns.Count;
}
