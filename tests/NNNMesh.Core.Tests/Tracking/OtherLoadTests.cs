using NNNMesh.Core.Randomness;
using NNNMesh.Core.Tracking;

namespace NNNMesh.Core.Tests.Tracking;

/// <summary>A site whose fleet can take any power at once, with a target of 0 and a step every 2 s.</summary>
public sealed class OtherLoadTests
{
    private const long StepMs = 2000;

    [Theory]
    [InlineData(0, 1000, 1.0)]
    [InlineData(4500, 1000, 1.0)]
    [InlineData(3000, 10_000, 1.0)]
    [InlineData(3000, 1000, 0.6)]
    [InlineData(3000, 1000, 1.3)]
    public void A_site_settles_on_its_surplus_with_a_late_or_slow_meter_and_wrong_nameplates(long lateMs, long periodMs, double drawShare)
    {
        var fleetKw = Follow(nowMs => nowMs < 20_000 ? -4 : -10, lateMs, periodMs, drawShare);

        Assert.All(fleetKw[^30..], powerKw => Assert.Equal(10, drawShare * powerKw, 0.15));
        Assert.InRange(drawShare * fleetKw.Max(), 9.85, 13.5);
    }

    [Fact]
    public void Noise_inside_the_deadband_moves_nothing()
    {
        var random = new SeededRandom(1);

        var fleetKw = Follow(_ => -10 + random.Uniform(-0.02, 0.02), lateMs: 1000, periodMs: 1000, drawShare: 1);

        Assert.Single(fleetKw[20..].Distinct());
    }

    [Fact]
    public void A_silent_meter_is_stale_and_its_next_reading_counts_in_full()
    {
        var other = new OtherLoad(new MeterTuning(StaleMs: 30_000));
        other.FleetIs(3, 0);
        other.MeterReads(10, 0);

        Assert.Equal((7, null), (other.Kw(30_000), other.Kw(30_001)));

        other.MeterReads(4, 40_000);
        Assert.Equal(1, other.Kw(40_000));
    }

    /// <summary>The power that the fleet is counted at in each step of five minutes.</summary>
    private static double[] Follow(Func<long, double> otherKw, long lateMs, long periodMs, double drawShare)
    {
        var other = new OtherLoad(new MeterTuning());
        var fleetKw = new List<double> { 0 };
        other.FleetIs(0, 0);
        for (var nowMs = 100L; nowMs < 300_000; nowMs += 100)
        {
            if (nowMs % periodMs == 500)
            {
                var seenMs = Math.Max(0, nowMs - lateMs);
                other.MeterReads(otherKw(seenMs) + (drawShare * fleetKw[(int)(seenMs / StepMs)]), nowMs);
            }

            if (nowMs % StepMs == 0)
            {
                fleetKw.Add(-other.Kw(nowMs) ?? 0);
                other.FleetIs(fleetKw[^1], nowMs);
            }
        }

        return [.. fleetKw];
    }
}
