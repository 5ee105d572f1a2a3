using System.Globalization;
using System.Text.Json;

namespace NNNMesh.Files.Formats;

/// <summary>Reads JSON that another party sent. Nothing here throws, whatever it holds: what is not there is null.</summary>
internal static class PeerJson
{
    private const int MaxDepth = 32;

    /// <summary>Null unless it is JSON, all of whose text is Unicode.</summary>
    public static JsonElement? Parse(ReadOnlySpan<byte> bytes)
    {
        try
        {
            // The parser leaves a broken escape to whoever reads that text later.
            var reader = new Utf8JsonReader(bytes, new JsonReaderOptions { MaxDepth = MaxDepth });
            while (reader.Read())
            {
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
            }

            return System.Text.Unicode.Utf8.IsValid(bytes) ? JsonElement.Parse(bytes) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>A field that is null counts as absent.</summary>
    public static JsonElement? Field(this JsonElement? json, string name) =>
        json is { ValueKind: JsonValueKind.Object } parent
        && parent.TryGetProperty(name, out var value)
        && value.ValueKind != JsonValueKind.Null
            ? value
            : null;

    public static string? Text(this JsonElement? json) => json is { ValueKind: JsonValueKind.String } text ? text.GetString() : null;

    /// <summary>A finite number, also one that is written as text.</summary>
    public static double? Number(this JsonElement? json)
    {
        var digits = json is { ValueKind: JsonValueKind.Number } number ? number.GetRawText() : json.Text();
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;
    }

    public static int? WholeNumber(this JsonElement? json) =>
        json.Number() is >= int.MinValue and <= int.MaxValue and var value && double.IsInteger(value) ? (int)value : null;

    /// <summary>The items of a list. Anything else stands for a list of itself alone.</summary>
    public static IEnumerable<JsonElement?> Items(this JsonElement? json) => json switch
    {
        null => [],
        { ValueKind: JsonValueKind.Array } list => list.EnumerateArray().Select(item => (JsonElement?)item),
        _ => [json],
    };
}
