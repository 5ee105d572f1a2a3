namespace NNNMesh.Core.Tracking;

/// <param name="DelayMs">The longest that the meter takes to show a switch.</param>
/// <param name="StaleMs">A meter that is silent for this long is not believed.</param>
/// <param name="DeadbandKw">A smaller change in the other load moves no target.</param>
internal sealed record MeterTuning(long DelayMs = 5000, long StaleMs = 30_000, double DeadbandKw = 0.1);

/// <summary>
/// What a site draws besides its fleet: the meter at its grid connection, less the power that the dispatches count. It is
/// negative under a solar surplus, and takes up whatever the fleet really draws beyond that count.
/// <list type="bullet">
/// <item>A reading counts in full only if the fleet has stood still for the meter's delay.</item>
/// <item>Any other may show a switch or not, so it counts by a part. A late meter then cannot make the fleet hunt.</item>
/// </list>
/// </summary>
internal sealed class OtherLoad(MeterTuning tuning)
{
    private const double PartWhileSwitching = 0.25;

    /// <summary>Far more steps than fit into a meter's delay.</summary>
    private const int MaxChanges = 10_000;

    /// <summary>The fleet's power from each time on. The first is from before the meter's delay.</summary>
    private readonly List<(long FromMs, double PowerKw)> fleet = [];
    private (long AtMs, double SiteKw)? reading;
    private double estimateKw;
    private double appliedKw;

    /// <summary>The meter's last reading, or null when that is stale.</summary>
    public double? SiteKw(long nowMs) => nowMs - reading?.AtMs <= tuning.StaleMs ? reading!.Value.SiteKw : null;

    /// <summary>Null while the meter is stale.</summary>
    public double? Kw(long nowMs) => SiteKw(nowMs) is null ? null : appliedKw;

    public void FleetIs(double powerKw, long nowMs)
    {
        if (fleet.Count == 0 || Math.Abs(powerKw - fleet[^1].PowerKw) > 1e-9 * Math.Abs(powerKw))
        {
            fleet.Add((fleet.Count == 0 ? long.MinValue : nowMs, powerKw));
        }

        DropOldChanges(nowMs);
    }

    /// <summary>A reading from before the fleet's power is known says nothing.</summary>
    public void MeterReads(double siteKw, long nowMs)
    {
        if (fleet.Count == 0)
        {
            return;
        }

        DropOldChanges(nowMs);
        var isFirst = SiteKw(nowMs) is null;
        var part = isFirst || fleet.Count == 1 ? 1 : PartWhileSwitching;
        estimateKw += part * (siteKw - MeanFleetKw(nowMs) - estimateKw);
        appliedKw = isFirst || Math.Abs(estimateKw - appliedKw) > tuning.DeadbandKw ? estimateKw : appliedKw;
        reading = (nowMs, siteKw);
    }

    private void DropOldChanges(long nowMs)
    {
        while (fleet.Count > MaxChanges || (fleet.Count > 1 && fleet[1].FromMs <= nowMs - tuning.DelayMs))
        {
            fleet.RemoveAt(0);
        }
    }

    /// <summary>The reading shows some moment within the meter's delay, so the mean over that time errs least.</summary>
    private double MeanFleetKw(long nowMs)
    {
        var meanKw = fleet[0].PowerKw;
        for (var i = 1; i < fleet.Count; i++)
        {
            meanKw += (fleet[i].PowerKw - fleet[i - 1].PowerKw) * (nowMs - fleet[i].FromMs) / tuning.DelayMs;
        }

        return meanKw;
    }
}
