using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>
/// A message's bytes, as text and as JSON. Anyone on the broker may have sent them, so nothing here throws.
/// </summary>
internal sealed class Payload
{
    public const int MaxBytes = 64 * 1024;

    private const int MaxDepth = 16;

    private readonly JsonElement json;

    private Payload(ReadOnlySpan<byte> bytes)
    {
        Text = Encoding.UTF8.GetString(bytes).Trim();
        json = ParseJson(bytes);
    }

    /// <summary>Without the space around it.</summary>
    public string Text { get; }

    /// <summary>Null for one that is too large, or is not UTF-8.</summary>
    public static Payload? Of(ReadOnlySpan<byte> bytes) => bytes.Length <= MaxBytes && Utf8.IsValid(bytes) ? new(bytes) : null;

    /// <summary>The value at a path of property names. Undefined when it is absent, or the payload is not JSON.</summary>
    public JsonElement Field(params ReadOnlySpan<string> path) => json.Field(path);

    private static JsonElement ParseJson(ReadOnlySpan<byte> bytes)
    {
        // A bare word such as ON is the commonest payload, and is not worth an exception.
        if (bytes.IsEmpty || char.IsAsciiLetter((char)bytes[0]))
        {
            return default;
        }

        try
        {
            // The parser lets half a surrogate pair through, and would throw only when the string is looked at.
            var reader = new Utf8JsonReader(bytes, new JsonReaderOptions { MaxDepth = MaxDepth });
            while (reader.Read())
            {
                _ = reader.ValueIsEscaped ? reader.GetString() : null;
            }

            return JsonElement.Parse(bytes);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return default;
        }
    }
}

/// <summary>Reads values of a payload. One of the wrong kind is null.</summary>
internal static class PayloadValues
{
    public const double MaxWatts = 1000 * Core.Input.Limits.MaxReadingKw;

    public static JsonElement Field(this JsonElement value, params ReadOnlySpan<string> path)
    {
        foreach (var name in path)
        {
            value = value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out var inner) ? inner : default;
        }

        return value;
    }

    public static bool Exists(this JsonElement value) => value.ValueKind != JsonValueKind.Undefined;

    public static string? Text(this JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString() : null;

    public static bool? Boolean(this JsonElement value) =>
        value.ValueKind is JsonValueKind.True or JsonValueKind.False ? value.GetBoolean() : null;

    public static double? Number(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number) ? number : null;

    /// <summary>A number of watts, in kW.</summary>
    public static double? PowerKw(this JsonElement watts) =>
        watts.Number() is { } number && Math.Abs(number) <= MaxWatts ? number / 1000 : null;

    /// <summary>Which of two words it is, in any letter case.</summary>
    public static bool? Choice(this string? text, string yes, string no) =>
        yes.Equals(text, StringComparison.OrdinalIgnoreCase) ? true
        : no.Equals(text, StringComparison.OrdinalIgnoreCase) ? false
        : null;
}
