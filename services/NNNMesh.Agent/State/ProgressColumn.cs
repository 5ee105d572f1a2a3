using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Agent.State;

/// <summary>
/// Stores the needs' progress as little-endian rows: the window's end in ms (8 bytes), the amount done (a double),
/// the marks (1 byte), the length of the device's id (2 bytes), and the id in UTF-8.
/// </summary>
internal sealed class ProgressColumn : JsonConverter<IEnumerable<NeedProgress>>
{
    private const int DoneAt = 8;
    private const int MarksAt = 16;
    private const int IdLengthAt = 17;
    private const int IdAt = 19;

    [Flags]
    private enum Marks : byte
    {
        None = 0,
        WasStarted = 1,
        LastWasMet = 2,
        LastWasMissed = 4,
    }

    public override void Write(Utf8JsonWriter writer, IEnumerable<NeedProgress> value, JsonSerializerOptions options)
    {
        var column = new Base64Column(writer);
        foreach (var progress in value)
        {
            var idLength = Encoding.UTF8.GetByteCount(progress.DeviceId);
            var row = column.Append(IdAt + idLength);
            BinaryPrimitives.WriteInt64LittleEndian(row, progress.ByMs);
            BinaryPrimitives.WriteDoubleLittleEndian(row[DoneAt..], progress.Done);
            row[MarksAt] = (byte)MarksOf(progress);
            BinaryPrimitives.WriteUInt16LittleEndian(row[IdLengthAt..], checked((ushort)idLength));
            Encoding.UTF8.GetBytes(progress.DeviceId, row[IdAt..]);
        }

        column.End();
    }

    public override IEnumerable<NeedProgress> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var rows = new List<NeedProgress>();
        ReadOnlySpan<byte> rest = Base64Column.Read(ref reader);
        while (!rest.IsEmpty)
        {
            var length = IdAt + (rest.Length < IdAt ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(rest[IdLengthAt..]));
            rows.Add(length <= rest.Length ? ProgressOf(rest[..length]) : throw new JsonException());
            rest = rest[length..];
        }

        return rows;
    }

    private static Marks MarksOf(in NeedProgress progress) =>
        (progress.WasStarted ? Marks.WasStarted : Marks.None)
        | (progress.LastWasMet == true ? Marks.LastWasMet : Marks.None)
        | (progress.LastWasMet == false ? Marks.LastWasMissed : Marks.None);

    private static NeedProgress ProgressOf(ReadOnlySpan<byte> row)
    {
        var marks = (Marks)row[MarksAt];
        return new NeedProgress(
            Encoding.UTF8.GetString(row[IdAt..]),
            BinaryPrimitives.ReadInt64LittleEndian(row),
            BinaryPrimitives.ReadDoubleLittleEndian(row[DoneAt..]),
            marks.HasFlag(Marks.WasStarted),
            marks.HasFlag(Marks.LastWasMet) ? true : marks.HasFlag(Marks.LastWasMissed) ? false : null);
    }
}
