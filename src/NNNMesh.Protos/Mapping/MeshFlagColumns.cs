using System.Buffers.Binary;
using Google.Protobuf;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Protos.Mapping;

/// <summary>Flags travel as two columns of two bytes a device, since version 1.0 knows only the lower half.</summary>
internal static class MeshFlagColumns
{
    private const int NeedShift = 16;

    public static ByteString Lower(DeviceFlags[] flags) => Column(flags, shift: 0);

    /// <summary>Empty for an agent without needs.</summary>
    public static ByteString OfNeeds(DeviceFlags[] flags) =>
        flags.CountWith(DeviceFlags.Needs) > 0 ? Column(flags, NeedShift) : ByteString.Empty;

    /// <exception cref="InputException">The columns differ in length.</exception>
    public static DeviceFlags[] Join(ReadOnlySpan<byte> lower, ReadOnlySpan<byte> ofNeeds)
    {
        if (!ofNeeds.IsEmpty && ofNeeds.Length != lower.Length)
        {
            throw new InputException("The columns of a status's flags differ in length.", "status.need_flags");
        }

        var flags = new DeviceFlags[lower.Length / sizeof(ushort)];
        for (var i = 0; i < flags.Length; i++)
        {
            flags[i] = (DeviceFlags)(At(lower, i) | (ofNeeds.IsEmpty ? 0 : At(ofNeeds, i) << NeedShift));
        }

        return flags;
    }

    private static uint At(ReadOnlySpan<byte> column, int device) =>
        BinaryPrimitives.ReadUInt16LittleEndian(column[(sizeof(ushort) * device)..]);

    private static ByteString Column(DeviceFlags[] flags, int shift)
    {
        var bytes = new byte[sizeof(ushort) * flags.Length];
        for (var i = 0; i < flags.Length; i++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(bytes.AsSpan(sizeof(ushort) * i), (ushort)((uint)flags[i] >> shift));
        }

        return UnsafeByteOperations.UnsafeWrap(bytes);
    }
}
