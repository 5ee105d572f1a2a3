namespace NNNMesh.Files.Fleets;

/// <summary>A flag that settles what a file leaves open.</summary>
internal sealed record ReadFlag(string Name, string Value, string Description);

/// <summary>The user's answers to what a fleet file leaves open. The tool and the agent take the same flags.</summary>
/// <param name="flag">Gives a flag's value by its name without dashes, or null when it is not set.</param>
internal sealed class FleetReadOptions(Func<string, string?> flag)
{
    public static FleetReadOptions None { get; } = new(_ => null);

    public static ReadFlag[] Flags { get; } =
    [
        new("decimal", "point|comma", "The file's decimal mark, when 1,500 could be read two ways."),
        new("id-column", "name", "The column of device ids."),
        new("power-column", "name", "The column of powers."),
        new("cost-column", "name", "The column of costs, or of prices."),
        new("power-unit", "W|kW|MW|GW", "The unit of powers that the file gives without one."),
        new("price-per", "kWh|MWh|device", "What a cost or price without a unit is for."),
        new("totals", "skip|keep", "Whether a row that looks like a total is left out or is a device."),
        new("sheet", "name", "The workbook's sheet, or the JSON list, to read."),
        new("encoding", "name", "The text encoding, such as windows-1250."),
    ];

    public string? this[string name] => flag(name) is { Length: > 0 } value ? value : null;
}
