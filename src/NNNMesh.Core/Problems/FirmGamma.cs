using System.Globalization;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Problems;

/// <summary>The gamma used when the user gives none.</summary>
internal static class FirmGamma
{
    /// <summary>At the fleet's mean price it pays to miss the target by one mean device divided by this.</summary>
    private const double Firmness = 1000;

    /// <summary>Takes sums over the whole fleet: Σ|power|, and Σ(|cost| + switching cost).</summary>
    public static double For(int deviceCount, double sizeKw, double costSize)
    {
        if (sizeKw == 0)
        {
            return 1;
        }

        var meanCost = costSize == 0 ? 1 : costSize / deviceCount;
        var meanKw = sizeKw / deviceCount;
        var gamma = Math.Clamp(Firmness * meanCost / (meanKw * meanKw), Limits.MinGamma, Limits.MaxGamma);

        return TwoDigits(gamma);
    }

    /// <summary>The price for each kW that the firm gamma is reckoned from. It takes the same sums.</summary>
    public static double MeanPrice(int deviceCount, double sizeKw, double costSize) =>
        sizeKw == 0 ? 1 : TwoDigits((costSize == 0 ? deviceCount : costSize) / sizeKw);

    /// <summary>Easy to type again, and the same in whatever order the sums were taken.</summary>
    private static double TwoDigits(double value) =>
        double.Parse(value.ToString("E1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
