namespace NNNMesh.Core.Problems;

/// <summary>How far an answer can be from the optimum.</summary>
internal static class Certificate
{
    /// <summary>An answer is called optimal when its proven relative gap is no more than this.</summary>
    public const double OptimalGap = 1e-9;

    /// <summary>g(λ), given <paramref name="reducedCost"/> = Σd + Σmin(0, c − λp).</summary>
    public static double Bound(double reducedCost, double price, double targetKw, double gamma) =>
        reducedCost + (price * (targetKw - (price / (2 * gamma))));

    /// <summary>How far rounding may have moved <see cref="Bound"/>, whose terms can be far larger than it is.</summary>
    public static double RoundingOfBound(double reducedCost, double price, double targetKw, double gamma) =>
        4 * Rounding.LastPlace * (Math.Abs(reducedCost) + Math.Abs(price * targetKw) + (price * price / gamma));

    /// <summary>
    /// The gap relative to the cost, or to the bound when the cost is exactly zero.
    /// It is negative when the bound is above the cost, which means that one of the two is wrong.
    /// </summary>
    public static double Gap(double cost, double lowerBound)
    {
        if (lowerBound == cost)
        {
            return 0;
        }

        var gap = (cost - lowerBound) / Math.Abs(cost == 0 ? lowerBound : cost);
        return gap is < 0 and >= -OptimalGap ? 0 : gap;
    }

    public static bool ProvesOptimal(double cost, double lowerBound) => Gap(cost, lowerBound) is >= 0 and <= OptimalGap;

    /// <summary>Whether the bound is above the cost of an answer, so that the certificate is worthless.</summary>
    public static bool IsContradicted(double cost, double lowerBound) => Gap(cost, lowerBound) < 0;

    /// <summary>Whether two figures for one cost differ by no more than the rounding that is accounted for.</summary>
    public static bool Agree(double cost, double other, double rounding) =>
        Math.Abs(other - cost) <= (OptimalGap * Math.Abs(cost)) + rounding;

    /// <summary>Lowers a bound to the cost if rounding explains the excess. Any more is left in view, as an alarm.</summary>
    public static double Reconcile(double cost, double lowerBound, double rounding) =>
        lowerBound > cost && Agree(cost, lowerBound, rounding) ? cost : lowerBound;
}
