namespace NNNMesh.Core.Problems;

/// <summary>How far an answer can be from the optimum.</summary>
internal static class Certificate
{
    /// <summary>An answer is called optimal when its proven relative gap is no more than this.</summary>
    public const double OptimalGap = 1e-9;

    /// <summary>g(λ), given <paramref name="reducedCost"/> = Σd + Σmin(0, c − λp).</summary>
    public static double Bound(double reducedCost, double price, double targetKw, double gamma) =>
        reducedCost + (price * (targetKw - (price / (2 * gamma))));

    /// <summary>The gap relative to the cost, or to the bound when the cost is exactly zero.</summary>
    public static double Gap(double cost, double lowerBound) =>
        lowerBound >= cost ? 0 : (cost - lowerBound) / Math.Abs(cost == 0 ? lowerBound : cost);

    public static bool ProvesOptimal(double cost, double lowerBound) => Gap(cost, lowerBound) <= OptimalGap;
}
