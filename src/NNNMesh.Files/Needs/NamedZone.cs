using NNNMesh.Core.Needs;
using NodaTime;
using NodaTime.TimeZones;

namespace NNNMesh.Files.Needs;

/// <summary>A zone from NodaTime's own data, which serves an image that has none. No other type loads NodaTime.</summary>
internal sealed class NamedZone(DateTimeZone zone) : ITimeZone
{
    /// <summary>NodaTime ends with the year 9999. Beyond this, the last offset holds.</summary>
    private const long LatestMs = Need.LatestMs - (2 * Need.DayMs);

    public static IReadOnlyList<string> Ids => DateTimeZoneProviders.Tzdb.Ids;

    public string Id => zone.Id;

    public static ITimeZone? Find(string id) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(id) is { } zone ? new NamedZone(zone) : null;

    public static ITimeZone? OfSystem() => TzdbDateTimeZoneSource.Default.GetSystemDefaultId() is { } id ? Find(id) : null;

    public long ToLocalMs(long unixMs) => unixMs + zone.GetUtcOffset(InstantAt(unixMs)).Milliseconds;

    public long ToUnixMs(long localMs)
    {
        var mapping = zone.MapLocal(InstantAt(localMs).InUtc().LocalDateTime);
        return mapping.Count == 0
            ? mapping.LateInterval.Start.ToUnixTimeMilliseconds()
            : localMs - mapping.EarlyInterval.WallOffset.Milliseconds;
    }

    private static Instant InstantAt(long unixMs) => Instant.FromUnixTimeMilliseconds(Math.Clamp(unixMs, -LatestMs, LatestMs));
}
