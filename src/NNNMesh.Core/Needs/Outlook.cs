namespace NNNMesh.Core.Needs;

/// <summary>
/// Some devices seen as one battery: at each of a fixed set of horizons, the least and the most energy that they can have
/// taken by then, and the least and the most power that they can then draw. Outlooks add up.
/// </summary>
/// <remarks>It knows no circuits and no minimum times, and lets any device stand in for another. So it errs on the long side.</remarks>
internal sealed record Outlook(double[] LeastKwh, double[] MostKwh, double[] LeastKw, double[] MostKw)
{
    /// <summary>From 10 s to a day, each 19% beyond the last.</summary>
    public const int HorizonCount = 53;

    public const double LongestSeconds = 86_400;
    private const double FirstSeconds = 10;

    /// <summary>A power that is this near to a limit, as a share of its size, is inside it.</summary>
    private const double Tolerance = 1e-6;

    private static readonly double LogGrowth = Math.Log(LongestSeconds / FirstSeconds) / (HorizonCount - 1);

    public static Outlook None { get; } = Steady(0, 0);

    public bool IsSound => Array.TrueForAll(
        [LeastKwh, MostKwh, LeastKw, MostKw], curve => curve.Length == HorizonCount && Array.TrueForAll(curve, double.IsFinite));

    public static double SecondsAt(int horizon) => FirstSeconds * Math.Exp(LogGrowth * horizon);

    /// <summary>The first horizon that is not before a time. It is <see cref="HorizonCount"/> beyond the last.</summary>
    public static int HorizonOf(double seconds) =>
        seconds <= FirstSeconds ? 0 : (int)Math.Min(HorizonCount, Math.Ceiling(Math.Log(seconds / FirstSeconds) / LogGrowth));

    /// <summary>Devices that can draw anything in a range for ever.</summary>
    public static Outlook Steady(double leastKw, double mostKw)
    {
        double[] hours = [.. Enumerable.Range(0, HorizonCount).Select(horizon => SecondsAt(horizon) / 3600)];
        return new Outlook(
            Array.ConvertAll(hours, each => leastKw * each),
            Array.ConvertAll(hours, each => mostKw * each),
            Array.ConvertAll(hours, _ => leastKw),
            Array.ConvertAll(hours, _ => mostKw));
    }

    public Outlook Add(Outlook other) =>
        new(Sum(LeastKwh, other.LeastKwh), Sum(MostKwh, other.MostKwh), Sum(LeastKw, other.LeastKw), Sum(MostKw, other.MostKw));

    /// <summary>How long the devices could draw this power, or null for a day or more.</summary>
    public double? HoldSeconds(double powerKw)
    {
        var toleranceKw = Tolerance * (Math.Abs(LeastKw[0]) + Math.Abs(MostKw[0]) + Math.Abs(powerKw));
        for (var horizon = 0; horizon < HorizonCount; horizon++)
        {
            var seconds = SecondsAt(horizon);
            var beforeSeconds = horizon == 0 ? 0 : SecondsAt(horizon - 1);
            if (powerKw < LeastKw[horizon] - toleranceKw || powerKw > MostKw[horizon] + toleranceKw)
            {
                return beforeSeconds;
            }

            var spareKwh = SpareKwh(horizon, powerKw);
            if (spareKwh < -toleranceKw * seconds / 3600)
            {
                var spareBeforeKwh = horizon == 0 ? 0 : Math.Max(0, SpareKwh(horizon - 1, powerKw));
                return beforeSeconds + ((seconds - beforeSeconds) * spareBeforeKwh / (spareBeforeKwh - spareKwh));
            }
        }

        return null;
    }

    private static double[] Sum(double[] one, double[] other) => [.. one.Zip(other, (left, right) => left + right)];

    /// <summary>How far the energy taken at this power is inside the nearer limit.</summary>
    private double SpareKwh(int horizon, double powerKw)
    {
        var takenKwh = powerKw * SecondsAt(horizon) / 3600;
        return Math.Min(takenKwh - LeastKwh[horizon], MostKwh[horizon] - takenKwh);
    }
}
