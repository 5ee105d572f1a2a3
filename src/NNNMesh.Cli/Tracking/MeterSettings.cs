using System.Text.Json;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Tracking;

namespace NNNMesh.Cli.Tracking;

/// <summary>Where a site's meter speaks, and how to read it.</summary>
/// <param name="Path">The property names that lead to the power, or none for a bare number.</param>
/// <param name="KwPerUnit">Negative for a meter that counts export as positive.</param>
internal sealed record MeterSettings(MqttSettings Broker, string Topic, string[] Path, double KwPerUnit, MeterTuning Tuning)
{
    /// <summary>No grid connection carries more than 10 GW, so a larger figure is an error code.</summary>
    private const double MaxKw = 1e7;

    /// <summary>The power that the site takes from the grid, or null for a payload that does not give it.</summary>
    public double? ReadKw(ReadOnlySpan<byte> bytes)
    {
        var value = Payload.Of(bytes)?.Field(Path) ?? default;
        var powerKw = KwPerUnit * (value.ValueKind == JsonValueKind.Array ? SumOfPhases(value) : value.Number());
        return Math.Abs(powerKw ?? double.NaN) <= MaxKw ? powerKw : null;
    }

    private static double? SumOfPhases(JsonElement phases) =>
        phases.GetArrayLength() == 0 ? null : phases.EnumerateArray().Aggregate((double?)0, (sum, phase) => sum + phase.Number());
}
