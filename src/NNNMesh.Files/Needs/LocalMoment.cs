using System.Globalization;
using NNNMesh.Core.Needs;

namespace NNNMesh.Files.Needs;

/// <summary>Tells whether a date and a time without an offset name one moment in a zone.</summary>
internal static class LocalMoment
{
    /// <summary>Null if they do. Otherwise the rest of a sentence that begins with the time.</summary>
    public static string? Fault(long localMs, ITimeZone zone, out long unixMs)
    {
        unixMs = zone.ToUnixMs(localMs);
        if (zone.ToLocalMs(unixMs) != localMs)
        {
            return $"never occurs in {zone.Id}: the clocks go forward over it.";
        }

        // Had the clocks gone back over it, the next day's offset would give it a second time.
        var nextDayMs = unixMs + Need.DayMs;
        var laterOffsetMs = zone.ToLocalMs(nextDayMs) - nextDayMs;
        var secondMs = localMs - laterOffsetMs;
        return secondMs > unixMs && zone.ToLocalMs(secondMs) == localMs
            ? $"occurs twice in {zone.Id}, as the clocks go back. "
                + $"Add {OffsetText(localMs - unixMs)} for the first, or {OffsetText(laterOffsetMs)} for the second."
            : null;
    }

    private static string OffsetText(long offsetMs) =>
        (offsetMs < 0 ? "-" : "+") + TimeSpan.FromMilliseconds(offsetMs).ToString(@"hh\:mm", CultureInfo.InvariantCulture);
}
