using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace NNNMesh.Agent.State;

/// <summary>
/// Stores running times as little-endian two-byte floats, which are good to a part in 2,000.
/// They count minutes, since in seconds they would end short of a day.
/// </summary>
internal sealed class RunningTimesColumn : JsonConverter<IEnumerable<float>>
{
    private const int RowBytes = 2;
    private const float SecondsPerMinute = 60;
    private const float MostMinutes = 65_504;

    public static void Write(Utf8JsonWriter writer, IEnumerable<float> ranSeconds)
    {
        var column = new Base64Column(writer);
        foreach (var seconds in ranSeconds)
        {
            var minutes = Math.Min(MostMinutes, seconds / SecondsPerMinute);
            BinaryPrimitives.WriteHalfLittleEndian(column.Append(RowBytes), (Half)minutes);
        }

        column.End();
    }

    public override void Write(Utf8JsonWriter writer, IEnumerable<float> value, JsonSerializerOptions options) =>
        Write(writer, value);

    public override IEnumerable<float> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var bytes = Base64Column.Read(ref reader);
        var seconds = bytes.Length % RowBytes == 0 ? new float[bytes.Length / RowBytes] : throw new JsonException();
        for (var i = 0; i < seconds.Length; i++)
        {
            seconds[i] = SecondsPerMinute * (float)BinaryPrimitives.ReadHalfLittleEndian(bytes.AsSpan(RowBytes * i));
        }

        return seconds;
    }
}
