using System.Buffers;
using System.Text.Json;

namespace NNNMesh.Agent.State;

/// <summary>Writes a long list as one base64 string, piece by piece, so that a save formats no numbers.</summary>
internal sealed class Base64Column(Utf8JsonWriter json)
{
    private const int ChunkBytes = 12 * 1024;

    private readonly ArrayBufferWriter<byte> chunk = new();

    /// <exception cref="JsonException">The value is no base64 string.</exception>
    public static byte[] Read(ref Utf8JsonReader reader) =>
        reader.TokenType == JsonTokenType.String && reader.TryGetBytesFromBase64(out var bytes)
            ? bytes
            : throw new JsonException();

    /// <summary>The next bytes, for the caller to fill.</summary>
    public Span<byte> Append(int length)
    {
        if (chunk.WrittenCount >= ChunkBytes)
        {
            json.WriteBase64StringSegment(chunk.WrittenSpan, isFinalSegment: false);
            json.Flush();
            chunk.ResetWrittenCount();
        }

        var bytes = chunk.GetSpan(length)[..length];
        chunk.Advance(length);
        return bytes;
    }

    public void End() => json.WriteBase64StringSegment(chunk.WrittenSpan, isFinalSegment: true);
}
