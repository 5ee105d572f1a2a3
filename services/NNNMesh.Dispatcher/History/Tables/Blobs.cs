using System.IO.Compression;
using Google.Protobuf;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>Packs a list into a compressed cell. The gzip trailer's checksum catches damage that the database cannot see.</summary>
internal static class Blobs
{
    /// <summary>Lists are compressed as they are written, so that a large fleet leaves no large arrays behind.</summary>
    private const int BufferBytes = 16 * 1024;

    public static bool IsDamage(Exception error) => error is InvalidDataException or EndOfStreamException or InvalidProtocolBufferException;

    public static byte[] Pack<T>(IReadOnlyList<T> items, Action<BinaryWriter, T> write)
    {
        if (items.Count == 0)
        {
            return [];
        }

        using var packed = new MemoryStream();
        using (var writer = new BinaryWriter(new BufferedStream(new GZipStream(packed, new ZLibCompressionOptions { CompressionLevel = 3 }), BufferBytes)))
        {
            writer.WriteList(items, write);
        }

        return packed.ToArray();
    }

    public static T[] Unpack<T>(byte[] blob, Func<BinaryReader, T> read)
    {
        if (blob.Length == 0)
        {
            return [];
        }

        using var zip = new GZipStream(new MemoryStream(blob), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        zip.CopyTo(plain);
        plain.Position = 0;
        using var reader = new BinaryReader(plain);
        return reader.ReadList(read);
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyList<T> items, Action<BinaryWriter, T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(writer, item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[reader.Read7BitEncodedInt()];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read(reader);
        }

        return items;
    }
}
