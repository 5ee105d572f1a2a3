using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>The answers whose count of flips is at most, or at least, a whole number. A charge on each count stands in for that limit.</summary>
/// <param name="flips">The candidates as a problem of their own, whose cost is the excess.</param>
/// <param name="counts">What each flip adds to the count.</param>
/// <param name="sign">1 for at most, −1 for at least.</param>
/// <param name="limit">The whole number.</param>
internal sealed class CountSide(Problem flips, sbyte[] counts, int sign, int limit)
{
    private const int MaxTrials = 40;
    private const double Growth = 8;

    private double multiplier;

    /// <summary>No answer on this side has a lower excess.</summary>
    public double Bound { get; set; }

    /// <summary>Whether searching <see cref="Charged"/> again could raise the bound.</summary>
    public bool IsOpen { get; set; }

    /// <summary>How far the charges' rounding may move an excess.</summary>
    public double Noise => Rounding.Relative * multiplier * counts.Length;

    /// <summary>The flips with the charge. No answer on this side costs more here than it really does.</summary>
    public Problem Charged() => Charge(new double[counts.Length]);

    /// <summary>Finds the charge with the best price bound. That is concave in the charge, so each trial goes where two tangents cross.</summary>
    public void FindCharge(SearchLedger ledger)
    {
        var (cost, bestPrice, best) = (new double[counts.Length], new BestPrice(), 0.0);
        var low = Try(0);
        Tangent? high = null;
        for (var trial = 0; trial < MaxTrials && low.Slope > 0 && Bound < ledger.Cutoff && ledger.Stop is null; trial++)
        {
            var at = Math.Max(Growth * low.At, ledger.Best);
            if (high is { } above)
            {
                at = Math.Clamp(low.At + ((above.Value - low.Value - (above.Slope * (above.At - low.At))) / (low.Slope - above.Slope)), low.At, above.At);
                if (low.Value + (low.Slope * (at - low.At)) - Bound <= ledger.Settled / 16)
                {
                    break;
                }
            }

            var tangent = Try(at);
            (low, high) = tangent.Slope > 0 ? (tangent, high) : (low, tangent);
        }

        (multiplier, IsOpen) = (best, best > 0);

        Tangent Try(double at)
        {
            multiplier = at;
            ledger.Spend(counts.Length);
            var charged = Charge(cost);
            var price = bestPrice.Find(charged);
            var value = charged.BoundAt(price) - Noise;
            (Bound, best) = value > Bound ? (value, at) : (Bound, best);
            return new Tangent(at, value, sign * (RelaxedCount(charged, price) - limit));
        }
    }

    private Problem Charge(double[] cost)
    {
        for (var i = 0; i < cost.Length; i++)
        {
            cost[i] = flips.Cost[i] + (sign * multiplier * counts[i]);
        }

        return flips with { Cost = cost, BaseCost = -sign * multiplier * limit };
    }

    /// <summary>The count of the relaxed optimum, in which the flips at the price itself share the power that is still wanted.</summary>
    private double RelaxedCount(Problem charged, double price)
    {
        var (count, wantedKw, tiedCount, tiedKw) = (0, charged.TargetKw - (price / charged.Gamma), 0, 0.0);
        for (var i = 0; i < counts.Length; i++)
        {
            var (sizeKw, ownPrice) = (charged.PowerKw[i], charged.Cost[i] / charged.PowerKw[i]);
            var made = ownPrice < price == sizeKw > 0 ? 1 : 0;
            (count, wantedKw) = (count + (made * counts[i]), wantedKw - (made * sizeKw));
            if (ownPrice == price)
            {
                (tiedCount, tiedKw) = (tiedCount + Math.Abs(counts[i]), tiedKw + Math.Abs(sizeKw));
            }
        }

        return count + (tiedKw == 0 ? 0 : tiedCount * Math.Clamp(wantedKw / tiedKw, 0, 1));
    }

    private readonly record struct Tangent(double At, double Value, double Slope);
}
