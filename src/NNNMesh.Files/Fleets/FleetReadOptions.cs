using System.Globalization;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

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
        new("id-column", "name", "The column of device ids, or several to join, as in plant,unit."),
        new("power-column", "name", "The column of powers."),
        new("cost-column", "name", "The column of costs, or of prices."),
        new("ignore-columns", "a,b", "Columns that only look like the fleet's, such as a State that holds Texas."),
        new("power-unit", "W|kW|MW|GW", "The unit of powers that the file gives without one, or in an unknown one."),
        new("price-per", "kWh|MWh|device", "What a cost or price without a unit is for."),
        new("cost-scale", "N", "What turns a cost in an unknown unit into whole money, such as 0.01 or 1000."),
        new("totals", "skip|keep", "Whether a row that looks like a total is left out or is a device."),
        new("sheet", "name", "The workbook's sheet, or the JSON list, to read."),
        new("encoding", "name", "The text encoding, such as windows-1250."),
    ];

    /// <summary>The circuits that devices may name. Without them the circuit column is not read.</summary>
    public CircuitTree? Circuits { get; private init; }

    public string? this[string name] => flag(name) is { Length: > 0 } value ? value : null;

    public TableOptions Table => new(this["sheet"], "--sheet", this["encoding"], "--encoding");

    public PowerUnit? PowerUnit =>
        this["power-unit"] is { } unit ? PowerUnit.FindAny(unit.Trim()) ?? throw Refusal("power-unit") : null;

    /// <summary>The unit whose hour a price is for, when the user says.</summary>
    public PowerUnit? PriceUnit => this["price-per"] is { } unit && !IsCostPerDevice ? PowerUnit.Find(unit.AsSpan().Trim().TrimEnd("hH")) ?? throw Refusal("price-per") : null;

    public bool IsCostPerDevice => "device".Equals(this["price-per"], StringComparison.OrdinalIgnoreCase);

    public double? CostScale => this["cost-scale"] is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var scale) && scale is >= 1e-12 and <= 1e12
            ? scale
        : throw new InputException($"--cost-scale must be a number from 1e-12 to 1e12, but is {SafeText.Quote(text)}.");

    /// <summary>Whether rows that look like totals are left out, when the user says.</summary>
    public bool? SkipsTotals => this["totals"]?.ToLowerInvariant() switch
    {
        null => null,
        "skip" => true,
        "keep" => false,
        _ => throw Refusal("totals"),
    };

    public FleetReadOptions WithCircuits(CircuitTree? circuits) => new(flag) { Circuits = circuits };

    private InputException Refusal(string name) =>
        new($"--{name} must be one of {Array.Find(Flags, known => known.Name == name)!.Value.Replace("|", ", ", StringComparison.Ordinal)}, but is {SafeText.Quote(this[name])}.");
}
