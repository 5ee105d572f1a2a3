namespace NNNMesh.Core.Circuits;

/// <summary>From one power up to another: a circuit's limits, or what its devices may draw.</summary>
internal readonly record struct KwRange(double LowKw, double HighKw)
{
    /// <summary>Beyond any sum of powers. Unlike infinity it can be subtracted from itself, and written as JSON.</summary>
    public const double NoLimitKw = 1e40;

    public static KwRange Unlimited { get; } = new(-NoLimitKw, NoLimitKw);

    public static KwRange operator +(KwRange left, KwRange right) =>
        new(left.LowKw + right.LowKw, left.HighKw + right.HighKw);

    /// <summary>End by end: from limits, what a load leaves of them.</summary>
    public static KwRange operator -(KwRange left, KwRange right) =>
        new(left.LowKw - right.LowKw, left.HighKw - right.HighKw);

    public static KwRange At(double powerKw) => new(powerKw, powerKw);

    /// <summary>What a device draws when it may be off or on.</summary>
    public static KwRange OffOrOn(double powerKw) => new(Math.Min(0, powerKw), Math.Max(0, powerKw));

    public bool IsSound => Math.Abs(LowKw) <= 2 * NoLimitKw && Math.Abs(HighKw) <= 2 * NoLimitKw;

    public bool Contains(double powerKw) => powerKw >= LowKw && powerKw <= HighKw;

    public bool Contains(KwRange other) => other.LowKw >= LowKw && other.HighKw <= HighKw;

    /// <summary>The outer of the two ends on each side.</summary>
    public KwRange Join(KwRange other) => new(Math.Min(LowKw, other.LowKw), Math.Max(HighKw, other.HighKw));

    /// <summary>The inner of the two ends on each side.</summary>
    public KwRange Meet(KwRange other) => new(Math.Max(LowKw, other.LowKw), Math.Min(HighKw, other.HighKw));

    public KwRange Widened(double byKw) => new(LowKw - byKw, HighKw + byKw);

    /// <summary>Limits that a load within <paramref name="reach"/> can meet. One beyond it moves to its nearer end.</summary>
    public KwRange Reachable(KwRange reach)
    {
        // Devices that may be off or on count at both ends, so they can leave limits that cross. The fuse goes first.
        var highKw = Admitting(reach.LowKw).HighKw;
        return new KwRange(Math.Min(Admitting(reach.HighKw).LowKw, highKw), highKw);
    }

    /// <summary>Limits that a load keeps, also when its powers are added in another order.</summary>
    public KwRange Admitting(double loadKw) => Join(At(loadKw).Widened(1e-12 * Math.Abs(loadKw)));
}
