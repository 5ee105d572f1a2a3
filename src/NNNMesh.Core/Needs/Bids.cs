namespace NNNMesh.Core.Needs;

/// <summary>
/// How urgent a device is, for each kW and in multiples of the fleet's mean price. So nothing depends on the currency.
/// A positive urgency is what waiting costs, and a negative one what running does.
/// </summary>
internal static class Bids
{
    /// <summary>
    /// What a need bids as its time runs out. The firm gamma is ten times as much, so such a bid pulls the power off its
    /// target by a tenth of a device.
    /// </summary>
    private const double Most = 100;

    /// <summary>A session that runs is favoured by this share of its laxity, up to an hour.</summary>
    private const double FavouredShare = 0.75;

    /// <summary>A minimum that runs bids more by this share, and by this much.</summary>
    private const double RunningBonus = 0.5;

    /// <summary>What it costs to switch a mean store. Under the firm gamma a mismatch of 0.8 of its power is not worth that.</summary>
    private const double StoreSwitch = 300;

    /// <summary>A store's pull is half of a switch at this share of its band from a mark.</summary>
    private const double NearMark = 0.04;

    /// <summary>For one that is forced and waits for a circuit. The later it is, the more it bids.</summary>
    public static double OfForced(int lateness) => Most + lateness;

    /// <summary>
    /// Sessions go by laxity: the time left, less the running time still needed. With an hour of it one bids the mean price.
    /// One that runs is favoured, or cars of like laxity would take turns at every step.
    /// </summary>
    public static double OfSession(double laxityMs, bool isOn)
    {
        var hours = Math.Max(0, laxityMs) / Need.HourMs;
        var favouredHours = isOn ? hours - Math.Min(1, FavouredShare * hours) : hours;
        return 1 / (favouredHours + (1 / Most));
    }

    /// <summary>A minimum goes by the running time still needed over its laxity, so that it runs evenly through its window.</summary>
    public static double OfMinimum(double neededMs, double laxityMs, bool isOn)
    {
        var ratio = laxityMs > 0 ? neededMs / laxityMs : Most;
        return Math.Min(Most, isOn ? ratio + (RunningBonus * (1 + ratio)) : ratio);
    }

    /// <summary>
    /// A store wants to run when it is nearly empty, and to rest when it is nearly full. That decides which one switches when
    /// the target moves. Each switch costs the same, and more than any pull, so none is made for a pull alone.
    /// </summary>
    /// <param name="fill">Between 0 and 1.</param>
    /// <param name="size">Its power over that of a mean store. A larger one moves the power further for its one switch.</param>
    public static double OfStore(double fill, double size, bool isOn)
    {
        var pull = StoreSwitch * NearMark * ((1 / (fill + NearMark)) - (1 / (1 - fill + NearMark)));
        return pull + ((isOn ? StoreSwitch : -StoreSwitch) / size);
    }
}
