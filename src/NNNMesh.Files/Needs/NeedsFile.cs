using NNNMesh.Core.Needs;
using NNNMesh.Files.Fleets;

namespace NNNMesh.Files.Needs;

/// <summary>What a needs file leaves open.</summary>
/// <param name="Zone">Of clock times, and of stamps that have no offset.</param>
internal sealed record NeedsReadOptions(ITimeZone Zone)
{
    /// <summary>The Unix time of a signal's second 0. Without it a plain number is no time.</summary>
    public long? SignalOriginMs { get; init; }

    /// <summary>
    /// Rows of other devices are left out, and counted in the summary. Whoever has the whole fleet should pass that instead, and
    /// take its part with <see cref="NeedTable.For"/>, so that a misspelt id is still an error.
    /// </summary>
    public bool SkipsUnknownDevices { get; init; }

    /// <summary>The Unix time now, for the warning that every dated window is over. Null gives no such warning.</summary>
    public long? NowMs { get; init; } = TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>The fleet's flags, of which the encoding and the decimal mark also serve this file.</summary>
    public FleetReadOptions Flags { get; init; } = FleetReadOptions.None;
}

/// <summary>Needs and stores as read from a file.</summary>
/// <param name="Summary">How many were read, and from what.</param>
/// <param name="Warnings">What was assumed, and what cannot be met.</param>
internal sealed record NeedsFile(NeedTable Table, string Summary, IReadOnlyList<string> Warnings)
{
    /// <summary>Some window is in seconds on a signal's clock.</summary>
    public bool HasSignalTimes { get; init; }

    /// <summary>The Unix time at which the first window starts, of those that were written with a date.</summary>
    public long? FirstStampMs { get; init; }
}
