using System.Buffers;
using System.Buffers.Binary;
using NNNMesh.Files.Modbus;

namespace NNNMesh.Agent.Relays.Modbus;

internal enum ModbusFunction : byte
{
    ReadCoils = 1,
    ReadHolding = 3,
    ReadInput = 4,
    WriteCoil = 5,
    WriteRegister = 6,
    WriteRegisters = 16,
}

/// <param name="Value">What to write, or how many coils or registers to read.</param>
internal readonly record struct ModbusRequest(byte Unit, ModbusFunction Function, ushort Address, ushort Value)
{
    private const ushort CoilOn = 0xFF00;

    public static ModbusRequest ToRead(byte unit, ModbusTable table, ushort address, ushort count)
    {
        var function = table switch
        {
            ModbusTable.Coil => ModbusFunction.ReadCoils,
            ModbusTable.Holding => ModbusFunction.ReadHolding,
            _ => ModbusFunction.ReadInput,
        };
        return new ModbusRequest(unit, function, address, count);
    }

    public static ModbusRequest ToSwitch(ModbusAddress at, bool isOn)
    {
        var value = isOn ? at.OnValue : at.OffValue;
        return at.Table == ModbusTable.Coil
            ? new ModbusRequest(at.Unit, ModbusFunction.WriteCoil, at.Address, value == 0 ? value : CoilOn)
            : new(at.Unit, at.WritesMultiple ? ModbusFunction.WriteRegisters : ModbusFunction.WriteRegister, at.Address, value);
    }
}

/// <param name="Body">The function and its data.</param>
internal sealed record ModbusFrame(ushort Transaction, byte Unit, byte[] Body);

/// <summary>The words that were read, none after a write; or else what went wrong, as a phrase.</summary>
internal sealed record ModbusReply(ushort[] Words, string? Fault = null)
{
    /// <summary>The unit did not answer at all, so its other addresses will not either.</summary>
    public bool IsSilence { get; init; }
}

/// <summary>Modbus TCP on the wire. All numbers are big-endian.</summary>
internal static class ModbusFrames
{
    private const int HeaderBytes = 7;
    private const int MostBodyBytes = 253;
    private const byte ExceptionBit = 0x80;
    private const byte TargetIsSilent = 11;

    public static byte[] Write(ushort transaction, ModbusRequest request)
    {
        byte[] data = request.Function == ModbusFunction.WriteRegisters
            ? [.. Bytes(1), sizeof(ushort), .. Bytes(request.Value)]
            : Bytes(request.Value);
        byte[] rest = [request.Unit, (byte)request.Function, .. Bytes(request.Address), .. data];
        return [.. Bytes(transaction), .. Bytes(0), .. Bytes((ushort)rest.Length), .. rest];
    }

    /// <summary>Takes one frame off the front of the bytes, or returns null while it is not all there.</summary>
    /// <exception cref="InvalidDataException">They are no frame, so where the next begins is unknown too.</exception>
    public static ModbusFrame? Take(ref ReadOnlySequence<byte> bytes)
    {
        if (bytes.Length < HeaderBytes)
        {
            return null;
        }

        Span<byte> header = stackalloc byte[HeaderBytes];
        bytes.Slice(0, HeaderBytes).CopyTo(header);
        var bodyBytes = Word(header[4..]) - 1;
        if (Word(header[2..]) != 0 || bodyBytes is < 1 or > MostBodyBytes)
        {
            throw new InvalidDataException("It sent bytes that are no Modbus TCP frame.");
        }

        if (bytes.Length < HeaderBytes + bodyBytes)
        {
            return null;
        }

        var frame = new ModbusFrame(Word(header), header[6], bytes.Slice(HeaderBytes, bodyBytes).ToArray());
        bytes = bytes.Slice(HeaderBytes + bodyBytes);
        return frame;
    }

    public static ModbusReply Read(ModbusFrame frame, ModbusRequest request)
    {
        var function = (byte)request.Function;
        if (frame.Unit == request.Unit && frame.Body is [var flagged, var code] && flagged == (function | ExceptionBit))
        {
            return new ModbusReply([], $"exception {code}, {NameOf(code)}") { IsSilence = code == TargetIsSilent };
        }

        var words = frame.Unit == request.Unit && frame.Body[0] == function ? WordsIn(frame.Body.AsSpan(1), request) : null;
        return words is null ? new ModbusReply([], "a malformed reply") : new ModbusReply(words);
    }

    public static double PowerKwOf(ushort[] words, PowerRegister register)
    {
        var (high, low) = register.IsLowWordFirst ? (words[^1], words[0]) : (words[0], words[^1]);
        var bits = ((uint)high << 16) | low;
        double value = register.Type switch
        {
            RegisterType.U16 => low,
            RegisterType.I16 => (short)low,
            RegisterType.U32 => bits,
            RegisterType.I32 => (int)bits,
            _ => (double)BitConverter.UInt32BitsToSingle(bits),
        };
        return value * register.ScaleKw;
    }

    private static ushort[]? WordsIn(ReadOnlySpan<byte> data, ModbusRequest request)
    {
        switch (request.Function)
        {
            case ModbusFunction.ReadCoils:
                return data is [1, var bits] ? [(ushort)(bits & 1)] : null;
            case ModbusFunction.ReadHolding or ModbusFunction.ReadInput:
                if (data.Length != 1 + (2 * request.Value) || data[0] != data.Length - 1)
                {
                    return null;
                }

                return request.Value == 1 ? [Word(data[1..])] : [Word(data[1..]), Word(data[3..])];
            default:
                var echo = request.Function == ModbusFunction.WriteRegisters ? 1 : request.Value;
                return data.Length == 4 && Word(data) == request.Address && Word(data[2..]) == echo ? [] : null;
        }
    }

    private static ushort Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt16BigEndian(bytes);

    private static byte[] Bytes(ushort word) => [(byte)(word >> 8), (byte)word];

    private static string NameOf(byte code) => code switch
    {
        1 => "illegal function",
        2 => "illegal data address",
        3 => "illegal data value",
        4 => "device failure",
        5 => "acknowledged but not done",
        6 => "device busy",
        8 => "memory parity error",
        10 => "gateway path unavailable",
        TargetIsSilent => "the device behind the gateway did not respond",
        _ => "of an unknown kind",
    };
}
