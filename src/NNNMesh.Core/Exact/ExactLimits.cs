namespace NNNMesh.Core.Exact;

/// <summary>What <see cref="ExactSearch"/> may spend. Neither limit reads a clock, so a limited search replays exactly.</summary>
internal sealed record ExactLimits
{
    public const long DefaultMemoryBytes = 256L << 20;

    /// <summary>The memory of the search, beside about 25 bytes for each device. Reaching it ends in MemoryLimit.</summary>
    public long MaxMemoryBytes { get; init; } = DefaultMemoryBytes;

    /// <summary>The number of states to visit, at some tens of millions a second. Reaching it ends in IterationLimit.</summary>
    public long MaxWork { get; init; } = long.MaxValue;

    /// <summary>A third of the memory goes to the core: its flips, their trees and their order.</summary>
    public int MaxCoreSize => (int)Math.Clamp(MaxMemoryBytes / 3 / 256, 64, 1 << 24);

    /// <summary>The rest goes to three lists of states and their trail, with room for the arrays they outgrow.</summary>
    public int MaxWidth => (int)Math.Clamp(MaxMemoryBytes / 256, 64, 1 << 26);
}
