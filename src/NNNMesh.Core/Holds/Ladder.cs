namespace NNNMesh.Core.Holds;

/// <summary>One free device, which gives its higher power above its level.</summary>
/// <param name="IsRaised">It gives its higher power now.</param>
internal readonly record struct Rung(int Device, double Level, double SizeKw, bool IsRaised);

/// <summary>
/// An agent's devices as neurons at zero temperature: its power against the price. Prices are levels, on a scale that is
/// linear near zero and logarithmic beyond the fleet's mean price, so one step suits cheap devices and urgent bids alike.
/// </summary>
internal sealed class Ladder
{
    /// <summary>No price passes this level, which is about 1,500 mean prices. What is asked for beyond it is not given.</summary>
    public const double TopLevel = 8;

    /// <summary>A device clings to its state by up to this many levels, as its seed decides. That also splits ties.</summary>
    private const double Cling = 0.04;

    /// <summary>A device is switched once this share of it is asked for. Above a half, so that it is not switched back.</summary>
    private const double Threshold = 0.6;

    private readonly Rung[] rungs;

    /// <summary>The power with the first so many rungs raised.</summary>
    private readonly double[] powersKw;

    /// <param name="presentKw">The power of all the agent's devices as they are.</param>
    public Ladder(IEnumerable<Rung> free, double presentKw)
    {
        rungs = [.. free.OrderBy(rung => rung.Level)];
        powersKw = new double[rungs.Length + 1];
        powersKw[0] = presentKw - rungs.Sum(rung => rung.IsRaised ? rung.SizeKw : 0);
        for (var k = 0; k < rungs.Length; k++)
        {
            powersKw[k + 1] = powersKw[k] + rungs[k].SizeKw;
        }
    }

    public static double LevelOf(double price, double meanPrice) =>
        Math.Clamp(Math.Asinh(price / meanPrice), 1 - TopLevel, TopLevel - 1);

    /// <summary>Where a device's rung goes.</summary>
    /// <param name="restLevel">
    /// A price at which the device must be content as it is, if any. The dispatch that left it on the wrong side of that price
    /// had its reasons, such as a minimum time or an exact fit.
    /// </param>
    /// <param name="unit">From 0 to 1, by the device's seed.</param>
    public static double Place(double level, bool isRaised, double? restLevel, double unit)
    {
        var side = isRaised ? -1 : 1;
        var wrongBy = Math.Max(0, side * (restLevel - level) ?? 0);

        // The further on the wrong side, the sooner it goes. The root sets the first few of a tie well apart, however large it is.
        return level + (side * (wrongBy + (Cling * Math.Cbrt(unit) / (1 + wrongBy))));
    }

    /// <summary>Solves power(level) + stiffness·level = wanted. Only the rung at that level is raised in part.</summary>
    public (double Level, double PowerKw) Balance(double wantedKw, double stiffnessKw)
    {
        var (k, end) = (0, rungs.Length);
        while (k < end)
        {
            var middle = (k + end) / 2;
            var isEnough = powersKw[middle + 1] + (stiffnessKw * rungs[middle].Level) >= wantedKw;
            (k, end) = isEnough ? (k, middle) : (middle + 1, end);
        }

        if (k < rungs.Length && wantedKw - (stiffnessKw * rungs[k].Level) is var partKw && partKw >= powersKw[k])
        {
            return (rungs[k].Level, partKw);
        }

        var level = stiffnessKw > 0 ? (wantedKw - powersKw[k]) / stiffnessKw : 0;
        return (Math.Clamp(level, -TopLevel, TopLevel), powersKw[k]);
    }

    /// <summary>The devices that must switch for the agent to give about this power.</summary>
    public IEnumerable<int> FlipsFor(double powerKw)
    {
        for (var k = 0; k < rungs.Length; k++)
        {
            var raised = (powerKw - powersKw[k]) / rungs[k].SizeKw;
            if (rungs[k].IsRaised ? raised < 1 - Threshold : raised > Threshold)
            {
                yield return rungs[k].Device;
            }
        }
    }
}
