using NNNMesh.Files.Text;

namespace NNNMesh.OpenAdr.Events;

/// <summary>What is asked of the fleet: a power to hold, limits to keep, both or nothing. Consumption is positive.</summary>
internal sealed record Goal(double? TargetKw = null, double? MaxKw = null, double? MinKw = null)
{
    public const int TopLevel = 3;

    /// <summary>Sums of powers are rounded.</summary>
    private const double ToleranceKw = 1e-6;

    public static Goal None { get; } = new();

    public double Clamp(double powerKw) => Math.Max(MinKw ?? double.MinValue, Math.Min(MaxKw ?? double.MaxValue, powerKw));

    /// <summary>How far a power is above the ceiling, or, if negative, below the floor. 0 within the limits.</summary>
    public double ExcessKw(double powerKw) => powerKw - Clamp(powerKw) is var excess && Math.Abs(excess) > ToleranceKw ? excess : 0;

    public override string ToString()
    {
        string?[] parts =
        [
            TargetKw is { } targetKw ? $"hold {PowerText.Format(Clamp(targetKw))}" : null,
            MaxKw is { } maxKw ? $"at most {PowerText.Format(maxKw)}" : null,
            MinKw is { } minKw ? $"at least {PowerText.Format(minKw)}" : null,
        ];
        return this == None ? "release" : string.Join(", ", parts.OfType<string>());
    }
}
