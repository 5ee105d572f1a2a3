using System.Text.Json;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>How to read a meter's payload: a number, or a list of one for each phase.</summary>
/// <param name="Path">The property names that lead to the power, or none when it is the whole payload.</param>
/// <param name="KwPerUnit">Negative for a meter that counts export as positive.</param>
internal sealed record MeterFormat(string[] Path, double KwPerUnit)
{
    /// <summary>No grid connection carries more than 10 GW, so a larger figure is an error code.</summary>
    private const double MaxKw = 1e7;

    public static MeterFormat Watts { get; } = new([], KwPerUnit: 0.001);

    /// <summary>The power that is taken from the grid, or null for a payload that does not give it.</summary>
    public double? ReadKw(Payload? payload)
    {
        var value = payload?.Field(Path) ?? default;
        var powerKw = KwPerUnit * (value.ValueKind == JsonValueKind.Array ? SumOfPhases(value) : value.Number());
        return Math.Abs(powerKw ?? double.NaN) <= MaxKw ? powerKw : null;
    }

    private static double? SumOfPhases(JsonElement phases) => phases.GetArrayLength() == 0
        ? null
        : phases.EnumerateArray().Aggregate((double?)0, (sum, phase) => sum + phase.Number());
}
