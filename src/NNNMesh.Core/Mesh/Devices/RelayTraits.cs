namespace NNNMesh.Core.Mesh.Devices;

/// <summary>The timers of a relay.</summary>
/// <param name="ConfirmMs">How long it has to confirm a command.</param>
/// <param name="SettleMs">How long its meter is ignored after a switch.</param>
/// <param name="PollMs">How often it is asked for its state and power.</param>
internal sealed record RelayTiming(long ConfirmMs = 5000, long SettleMs = 10_000, long PollMs = 20_000)
{
    /// <summary>How long a press of its button overrides the dispatch.</summary>
    public long ButtonMs { get; init; } = 3_600_000;

    /// <summary>How long a load that drew nothing is left off, the first time.</summary>
    public long RestMs { get; init; } = 300_000;

    /// <summary>How long a relay whose fallback is off stays on without its agent. Zero leaves its timer alone.</summary>
    public long FailsafeMs { get; init; }

    /// <summary>
    /// How long a reading from before a switch may go on being repeated. Many bridges poll once a minute.
    /// </summary>
    public long CacheMs { get; init; } = 150_000;

    /// <summary>
    /// A reading is forgotten after three polls without another. A failed relay is distrusted for as long.
    /// </summary>
    public long ExpiryMs => (3 * PollMs) + ConfirmMs;
}

/// <summary>What a driver can do with one relay.</summary>
internal sealed record RelayTraits(RelayTiming Timing)
{
    /// <summary>It tells its state, so that a command can be confirmed.</summary>
    public bool Confirms { get; init; } = true;

    /// <summary>It answers questions, so that silence means that it is gone.</summary>
    public bool Answers { get; init; } = true;

    /// <summary>A bridge speaks for it, and may repeat what it last heard.</summary>
    public bool IsCached { get; init; }

    /// <summary>It can switch itself off after a time.</summary>
    public bool HasTimer { get; init; }

    /// <summary>Its load is a car, which comes and goes.</summary>
    public bool IsCharger { get; init; }

    /// <summary>What to check when it does not answer.</summary>
    public string? SilenceAdvice { get; init; }
}
