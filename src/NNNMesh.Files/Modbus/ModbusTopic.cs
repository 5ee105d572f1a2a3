using System.Globalization;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Modbus;

/// <summary>
/// Reads the topic of a Modbus device: <c>HOST[:PORT]/UNIT/coil/ADDRESS</c>, with options after a question mark.
/// The word coil may be left out, and so may the host with the unit.
/// </summary>
internal static class ModbusTopic
{
    private const string Example = "Write it as in 10.0.0.7:502/1/coil/0 or 10.0.0.7/1/holding/100, or give the coil's number alone.";

    private static readonly string[] SwitchOptions = ["on", "off", "write"];
    private static readonly string[] PowerOptions = ["power", "type", "words", "scale"];

    /// <exception cref="InputException">Its message is the rest of a sentence that begins with the topic.</exception>
    public static ModbusAddress Parse(string topic)
    {
        var halves = topic.Split('?', 2);
        var options = ReadOptions(halves.Length > 1 ? halves[1] : "");
        var address = ReadPath(halves[0]);
        var mostValue = address.Table == ModbusTable.Coil ? 1 : ushort.MaxValue;
        address = address with
        {
            OnValue = Number(options.GetValueOrDefault("on", "1"), "the value for on", mostValue),
            OffValue = Number(options.GetValueOrDefault("off", "0"), "the value for off", mostValue),
            WritesMultiple = options.GetValueOrDefault("write") switch
            {
                null => false,
                "6" or "16" when address.Table == ModbusTable.Holding => options["write"] == "16",
                _ => throw new InputException("may have write=6 or write=16, and only for a holding register."),
            },
            Power = PowerOptions.Any(options.ContainsKey) ? ReadPower(options) : null,
        };
        return address.OnValue != address.OffValue ? address : throw new InputException("has the same value for on and for off.");
    }

    private static ModbusAddress ReadPath(string path)
    {
        var schemeEnd = path.IndexOf("://", StringComparison.Ordinal) is >= 0 and var mark ? mark + 3 : 0;
        var parts = path[schemeEnd..].Split('/', StringSplitOptions.TrimEntries);
        var table = parts.Length > 1 ? TableNamed(parts[^2]) : null;
        var place = parts[..^(table is null ? 1 : 2)];
        if (table == ModbusTable.Input)
        {
            throw new InputException("names an input register, which cannot be written.");
        }

        if (place is not ([] or [_, _]) || (place is [] && schemeEnd > 0))
        {
            throw new InputException($"is no Modbus address. {Example}");
        }

        var server = place is []
            ? null
            : ModbusServer.Parse(path[..schemeEnd] + place[0]) ?? throw new InputException($"has no host and port. {Example}");
        var unit = place is [] ? 1 : Number(place[1], "the unit", byte.MaxValue);
        return new ModbusAddress(server, (byte)unit, table ?? ModbusTable.Coil, Number(parts[^1], "the address"));
    }

    private static Dictionary<string, string> ReadOptions(string query)
    {
        var options = new Dictionary<string, string>();
        foreach (var pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = pair.Split('=', 2, StringSplitOptions.TrimEntries);
            var name = parts[0].ToLowerInvariant();
            if (parts.Length < 2 || !SwitchOptions.Concat(PowerOptions).Contains(name) || !options.TryAdd(name, parts[1]))
            {
                var known = string.Join(", ", SwitchOptions.Concat(PowerOptions));
                throw new InputException($"has the option {SafeText.Quote(pair)}. It may have each of {known} once, with a value.");
            }
        }

        return options;
    }

    /// <summary>Makers differ in all three of type, word order and scale, so none has a default.</summary>
    private static PowerRegister ReadPower(Dictionary<string, string> options)
    {
        if (options.GetValueOrDefault("power")?.Split('/') is not [var tableName, var address]
            || TableNamed(tableName) is not { } table
            || table == ModbusTable.Coil)
        {
            throw new InputException("must name its power register, as in power=input/30 or power=holding/30.");
        }

        var type = options.GetValueOrDefault("type")?.ToLowerInvariant() switch
        {
            "u16" or "uint16" => RegisterType.U16,
            "i16" or "int16" => RegisterType.I16,
            "u32" or "uint32" => RegisterType.U32,
            "i32" or "int32" => RegisterType.I32,
            "f32" or "float32" => RegisterType.F32,
            _ => throw new InputException("must give its power register's type: type=u16, i16, u32, i32 or f32."),
        };
        var isLowWordFirst = options.GetValueOrDefault("words")?.ToLowerInvariant() switch
        {
            "high-first" => false,
            "low-first" => true,
            null when type is RegisterType.U16 or RegisterType.I16 => false,
            _ => throw new InputException("must give its power register's word order: words=high-first or words=low-first."),
        };
        var scale = options.GetValueOrDefault("scale", "");
        if (scale is not [.., > '9'] || !PowerText.TryParseKw(scale, out var scaleKw, out _) || scaleKw == 0)
        {
            throw new InputException("must say what 1 in its power register stands for, with a unit: scale=1W or scale=0.1kW.");
        }

        return new PowerRegister(table, Number(address, "the power register"), type, isLowWordFirst, scaleKw);
    }

    private static ModbusTable? TableNamed(string name) => name.ToLowerInvariant() switch
    {
        "coil" => ModbusTable.Coil,
        "holding" or "register" => ModbusTable.Holding,
        "input" => ModbusTable.Input,
        _ => null,
    };

    private static ushort Number(string text, string what, int most = ushort.MaxValue)
    {
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return ushort.TryParse(isHex ? text[2..] : text, style, CultureInfo.InvariantCulture, out var number) && number <= most
            ? number
            : throw new InputException($"has {SafeText.Quote(text)} as {what}, which must be a number from 0 to {most}.");
    }
}
