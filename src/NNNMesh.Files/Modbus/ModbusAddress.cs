using NNNMesh.Files.Text;

namespace NNNMesh.Files.Modbus;

internal enum ModbusTable
{
    Coil,
    Holding,
    Input,
}

internal enum RegisterType
{
    U16,
    I16,
    U32,
    I32,
    F32,
}

/// <summary>A Modbus TCP server: a gateway to a serial bus, or a device with a network port of its own.</summary>
internal sealed record ModbusServer(string Host, int Port)
{
    public const int UsualPort = 502;

    /// <summary>Reads <c>host</c> or <c>host:port</c>, with or without <c>modbus://</c>. Null for anything else.</summary>
    public static ModbusServer? Parse(string text)
    {
        var whole = text.Contains("://", StringComparison.Ordinal) ? text : $"modbus://{text}";
        return Uri.TryCreate(whole, UriKind.Absolute, out var url)
            && url is { Scheme: "modbus" or "tcp", Host.Length: > 0, Port: not 0, UserInfo: "", PathAndQuery: "/", Fragment: "" }
                ? new ModbusServer(url.DnsSafeHost, url.Port < 0 ? UsualPort : url.Port)
                : null;
    }

    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{SafeText.ForTerminal(Host)}:{Port}";
}

/// <summary>Where a device's power is, and how it is written.</summary>
/// <param name="ScaleKw">What a value of 1 stands for.</param>
internal sealed record PowerRegister(ModbusTable Table, ushort Address, RegisterType Type, bool IsLowWordFirst, double ScaleKw)
{
    public ushort WordCount => (ushort)(Type is RegisterType.U16 or RegisterType.I16 ? 1 : 2);
}

/// <summary>The coil or register that switches one device. Addresses are those on the wire, which start at 0.</summary>
/// <param name="Server">Null for the one that the agent's settings name.</param>
internal sealed record ModbusAddress(ModbusServer? Server, byte Unit, ModbusTable Table, ushort Address)
{
    public ushort OnValue { get; init; } = 1;

    public ushort OffValue { get; init; }

    /// <summary>The register is written by function 16, since some devices lack function 6.</summary>
    public bool WritesMultiple { get; init; }

    public PowerRegister? Power { get; init; }

    /// <summary>The same for two topics exactly when they name one switch.</summary>
    public string Key => $"{Server}/{Unit}/{Table}/{Address}";
}
