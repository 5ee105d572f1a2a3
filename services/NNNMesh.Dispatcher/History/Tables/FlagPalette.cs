using System.Numerics;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>
/// An agent's flags as the few values that occur, and for each device its value's place in as few bits as that takes.
/// Every dispatch writes them, and most fleets need one or two bits a device. Those of needs are left out, since only their
/// agent can tell them.
/// </summary>
internal static class FlagPalette
{
    private const int WordBits = 64;

    [ThreadStatic]
    private static ushort[]? placesAfterOne;

    public static void Write(BinaryWriter writer, DeviceFlags[] flags)
    {
        var places = placesAfterOne ??= new ushort[ushort.MaxValue + 1];
        var values = new List<ushort>();
        foreach (var each in flags)
        {
            if (places[(ushort)each] == 0)
            {
                values.Add((ushort)each);
                places[(ushort)each] = (ushort)values.Count;
            }
        }

        try
        {
            writer.WriteList(values, static (writer, value) => writer.Write(value));
            writer.Write7BitEncodedInt(flags.Length);
            WritePlaces(writer, flags, places, BitsFor(values.Count));
        }
        finally
        {
            values.ForEach(value => places[value] = 0);
        }
    }

    public static DeviceFlags[] Read(BinaryReader reader)
    {
        var values = reader.ReadList(static reader => (DeviceFlags)reader.ReadUInt16());
        var flags = new DeviceFlags[reader.Read7BitEncodedInt()];
        var bits = BitsFor(values.Length);
        var word = 0UL;
        for (var i = 0; i < flags.Length; i++, word >>= bits)
        {
            word = i % (WordBits / bits) == 0 ? reader.ReadUInt64() : word;
            var place = (int)(word & ((1UL << bits) - 1));
            flags[i] = place < values.Length ? values[place] : throw new InvalidDataException("The roster names flags that it lacks.");
        }

        return flags;
    }

    private static int BitsFor(int valueCount) => BitOperations.Log2((uint)Math.Max(1, valueCount - 1)) + 1;

    private static void WritePlaces(BinaryWriter writer, DeviceFlags[] flags, ushort[] places, int bits)
    {
        var perWord = WordBits / bits;
        for (var start = 0; start < flags.Length; start += perWord)
        {
            var word = 0UL;
            for (var i = Math.Min(start + perWord, flags.Length) - 1; i >= start; i--)
            {
                word = (word << bits) | (ushort)(places[(ushort)flags[i]] - 1);
            }

            writer.Write(word);
        }
    }
}
