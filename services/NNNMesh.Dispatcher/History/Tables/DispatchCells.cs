using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Google.Protobuf;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;
using CircuitUse = NNNMesh.Protos.Type.V1.CircuitUse;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>A dispatch's lists as they are stored. The names are a layout, stored once for all dispatches that share it; a device then takes a few bits.</summary>
internal static class DispatchCells
{
    private static readonly Choice[] Planes = [Choice.On, Choice.Switched, Choice.Held];

    public static byte[] PackStages(IReadOnlyList<Stage> stages) => Blobs.Pack(stages, (writer, stage) =>
    {
        writer.Write7BitEncodedInt(stage.CalculateSize());
        writer.Write(stage.ToByteArray());
    });

    public static Stage[] UnpackStages(byte[] blob) => Blobs.Unpack(blob, reader => Stage.Parser.ParseDelimitedFrom(reader.BaseStream));

    /// <summary>The record without its circuits, which have a compressed cell of their own.</summary>
    public static byte[] PackRecord(DispatchRecord record)
    {
        if (record.Circuits.Count > 0)
        {
            record = record.Clone();
            record.Circuits.Clear();
        }

        return record.ToByteArray();
    }

    public static byte[]? PackCircuits(IReadOnlyList<CircuitUse> circuits) =>
        circuits.Count == 0 ? null : Blobs.Pack(circuits, WriteCircuit);

    public static DispatchRecord UnpackRecord(byte[] blob, byte[] circuits)
    {
        var record = DispatchRecord.Parser.ParseFrom(blob);
        record.Circuits.AddRange(Blobs.Unpack(circuits, ReadCircuit));
        return record;
    }

    public static byte[] PackLayout(IReadOnlyList<Share> shares) => Blobs.Pack(shares, (writer, share) =>
    {
        writer.Write(share.Agent);
        writer.WriteList(share.Ids, static (writer, id) => writer.Write(id));
    });

    /// <summary>Shares that have only their names.</summary>
    public static Share[] UnpackLayout(byte[] blob) =>
        Blobs.Unpack(blob, reader => new Share(reader.ReadString(), reader.ReadList(static reader => reader.ReadString()), default));

    public static byte[] PackShares(IReadOnlyList<Share> shares) => Blobs.Pack(shares, (writer, share) =>
    {
        writer.Write((byte)share.Outcome);
        writer.Write(share.Reason);
        writer.Write(share.PendingKw);
        writer.WriteList(share.AssumedKw, static (writer, powerKw) => writer.Write(powerKw));
        writer.Write7BitEncodedInt(share.Choices.Length);
        foreach (var plane in Planes)
        {
            writer.Write(BitsOf(share.Choices, plane));
        }
    });

    public static Share[] UnpackShares(byte[] blob, Share[] layout)
    {
        var next = 0;
        return Blobs.Unpack(blob, reader => (next < layout.Length ? layout[next++] : throw new InvalidDataException("A dispatch does not fit its layout.")) with
        {
            Outcome = (ShareOutcome)reader.ReadByte(),
            Reason = reader.ReadString(),
            PendingKw = reader.ReadDouble(),
            AssumedKw = reader.ReadList(static reader => reader.ReadDouble()),
            Choices = ReadChoices(reader),
        });
    }

    /// <summary>Null for a dispatch of format 1, which has none.</summary>
    public static byte[]? PackRanges(IReadOnlyList<Share> shares) =>
        shares.Any(share => share.Range is null) ? null : Blobs.Pack(shares, WriteRange);

    public static Share[] WithRanges(Share[] shares, byte[] blob)
    {
        var ranges = Blobs.Unpack(blob, static reader => new PowerRange(reader.ReadDouble(), reader.ReadDouble()));
        return ranges.Length == shares.Length
            ? [.. shares.Zip(ranges, (share, range) => share with { Range = range })]
            : throw new InvalidDataException("A dispatch's ranges do not fit its shares.");
    }

    private static void WriteCircuit(BinaryWriter writer, CircuitUse circuit)
    {
        writer.Write(circuit.Id);
        writer.Write(circuit.LoadKw);
        writer.Write(circuit.LimitKw);
        writer.Write(circuit.WorthPerKw);
        writer.Write(circuit.Exceeded);
    }

    private static CircuitUse ReadCircuit(BinaryReader reader) => new()
    {
        Id = reader.ReadString(),
        LoadKw = reader.ReadDouble(),
        LimitKw = reader.ReadDouble(),
        WorthPerKw = reader.ReadDouble(),
        Exceeded = reader.ReadBoolean(),
    };

    private static void WriteRange(BinaryWriter writer, Share share)
    {
        writer.Write(share.Range!.Value.MinKw);
        writer.Write(share.Range.Value.MaxKw);
    }

    /// <summary>One bit for each device, the first in the lowest.</summary>
    private static byte[] BitsOf(Choice[] choices, Choice plane)
    {
        var bits = new byte[(choices.Length + 7) / 8];
        var blocks = MemoryMarshal.Cast<Choice, Vector128<byte>>(choices);
        var mask = Vector128.Create((byte)plane);
        for (var block = 0; block < blocks.Length; block++)
        {
            var marked = Vector128.Equals(blocks[block] & mask, mask).ExtractMostSignificantBits();
            BinaryPrimitives.WriteUInt16LittleEndian(bits.AsSpan(sizeof(ushort) * block), (ushort)marked);
        }

        for (var i = blocks.Length * Vector128<byte>.Count; i < choices.Length; i++)
        {
            bits[i >> 3] |= (byte)(((choices[i] & plane) != 0 ? 1 : 0) << (i & 7));
        }

        return bits;
    }

    private static Choice[] ReadChoices(BinaryReader reader)
    {
        var choices = new Choice[reader.Read7BitEncodedInt()];
        foreach (var plane in Planes)
        {
            var bits = new byte[(choices.Length + 7) / 8];
            reader.BaseStream.ReadExactly(bits);
            for (var i = 0; i < choices.Length; i++)
            {
                choices[i] |= ((bits[i >> 3] >> (i & 7)) & 1) == 1 ? plane : Choice.Off;
            }
        }

        return choices;
    }
}
