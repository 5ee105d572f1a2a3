namespace NNNMesh.Core.Needs;

/// <summary>One occurrence of a need, in Unix time.</summary>
internal readonly record struct NeedWindow(long FromMs, long ByMs)
{
    /// <summary>A day's window may begin the day before, and a change of the clock may swallow the next.</summary>
    private const int DaysToTry = 4;

    /// <summary>The first occurrence that ends after a time, if there is one.</summary>
    public static NeedWindow? After(in Need need, ITimeZone zone, long unixMs)
    {
        if (!need.IsDaily)
        {
            return need.ByMs > unixMs ? new NeedWindow(need.FromMs, need.ByMs) : null;
        }

        var localMs = zone.ToLocalMs(unixMs);
        var yesterdayMs = ((long)Math.Floor((double)localMs / Need.DayMs) - 1) * Need.DayMs;
        for (var day = 0; day < DaysToTry; day++)
        {
            var localFromMs = yesterdayMs + (day * Need.DayMs) + need.FromMs;
            var byMs = zone.ToUnixMs(localFromMs + need.LengthMs);
            if (byMs > unixMs && zone.ToUnixMs(localFromMs) is var fromMs && fromMs < byMs)
            {
                return new NeedWindow(fromMs, byMs);
            }
        }

        return null;
    }

    public bool Overlaps(NeedWindow other) => FromMs < other.ByMs && other.FromMs < ByMs;

    /// <summary>How much of the window lies before a time.</summary>
    public long PassedMs(long unixMs) => Math.Clamp(unixMs, FromMs, ByMs) - FromMs;
}
