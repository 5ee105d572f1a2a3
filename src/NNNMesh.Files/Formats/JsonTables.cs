using System.Text;
using System.Text.Json;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Formats;

/// <summary>Finds what could be a table in a JSON file: the whole of it, or a member of its outer objects.</summary>
internal sealed class JsonTables
{
    private const int DeepestTable = 3;

    private readonly JsonText json;
    private readonly List<TableSource> tables = [];
    private readonly List<string> notes = [];

    private JsonTables(JsonText json) => this.json = json;

    public static List<TableSource> Find(TextFile file)
    {
        var finder = new JsonTables(new JsonText(file));
        try
        {
            finder.Search();
            return finder.tables;
        }
        catch (JsonException error)
        {
            throw JsonText.Fault(error);
        }
    }

    private void Search()
    {
        var reader = new Utf8JsonReader(json.Bytes, JsonText.Options);
        reader.Read();
        var root = reader;
        reader.Skip();
        var hasMore = reader.Read();
        if (hasMore && root.TokenType == JsonTokenType.StartArray && root.Read() && root.TokenType == JsonTokenType.StartObject)
        {
            throw new FileFault(json.LineAt(reader.TokenStartIndex), -1, "More follows the end of the list. Join the lists into one.");
        }

        while (reader.Read())
        {
            // Any fault in the syntax is found here, so that reading the rows later cannot fail halfway.
        }

        if (!hasMore)
        {
            Visit(ref root, null);
        }

        if (hasMore || tables.Count == 0)
        {
            tables.Add(new JsonTable(json, null, 0, JsonShape.Lines, []));
        }
    }

    private void Visit(ref Utf8JsonReader reader, string? name)
    {
        var start = (int)reader.TokenStartIndex;
        if (reader.TokenType == JsonTokenType.StartArray)
        {
            Add(new JsonTable(json, name, start, JsonShape.List, notes));
            reader.Skip();
            return;
        }

        if (IsMapOfRecords(reader))
        {
            Add(new JsonTable(json, name, start, JsonShape.Map, notes));
            reader.Skip();
            return;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = json.StringAt(ref reader, 0);
            reader.Read();
            if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject && reader.CurrentDepth <= DeepestTable)
            {
                Visit(ref reader, key);
                continue;
            }

            // A member such as "unit": "MW" says what a title above a table would.
            if (reader.TokenType == JsonTokenType.String && reader.ValueSpan.Length < 200 && key.Length < 200 && notes.Count < 20)
            {
                notes.Add($"{key}: {Encoding.UTF8.GetString(reader.ValueSpan)}");
            }

            reader.Skip();
        }
    }

    /// <summary>Whether every member is an object that holds a plain value and no list of objects, as in {"pump": {"power_kw": 2}}.</summary>
    private static bool IsMapOfRecords(Utf8JsonReader reader)
    {
        var depth = reader.CurrentDepth;
        var hasNumber = false;
        var previous = reader.TokenType;
        while (reader.Read() && reader.CurrentDepth > depth)
        {
            var token = reader.TokenType;
            if ((reader.CurrentDepth == depth + 1 && token is not (JsonTokenType.PropertyName or JsonTokenType.StartObject or JsonTokenType.EndObject))
                || (reader.CurrentDepth == depth + 3 && token == JsonTokenType.StartObject && previous == JsonTokenType.StartArray && depth == 0))
            {
                return false;
            }

            hasNumber |= reader.CurrentDepth == depth + 2 && token is JsonTokenType.Number or JsonTokenType.String;
            previous = token;
        }

        return hasNumber;
    }

    private void Add(JsonTable table) =>
        tables.Add(tables.Count < FileLimits.MaxTables ? table : throw new FileFault($"The file has more than the limit of {FileLimits.MaxTables} lists."));
}
