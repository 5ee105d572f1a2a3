using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>What an agent's host tells it about time, for its needs and stores.</summary>
internal sealed record NeedSettings
{
    public const long DefaultSensorTimeoutMs = 900_000;

    /// <summary>A store whose sensor is silent for this long goes to its fallback.</summary>
    public long SensorTimeoutMs { get; init; } = DefaultSensorTimeoutMs;

    /// <summary>How far the device clock jumps at a time, as a replayed signal's does. A need is forced that much sooner.</summary>
    public long ClockStepMs { get; init; }

    /// <summary>Finds the zone of a daily need that was set by an order. Null for an unknown name.</summary>
    public Func<string, ITimeZone?> FindZone { get; init; } = id => id == UtcZone.Instance.Id ? UtcZone.Instance : null;
}
