using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Fast;

/// <summary>Moves equal prices a hair apart, so that a price can take part of a tie. Bounds use the true costs.</summary>
internal static class TieSplit
{
    private const double RelativeWidth = 1e-11;
    private const double WidthAtZero = 1e-100;

    /// <summary>The width of the band over which devices of this price are spread.</summary>
    public static double WidthAt(double price) => (RelativeWidth * Math.Abs(price)) + WidthAtZero;

    /// <param name="isRaised">It already gives its higher power. Such devices go first, so a tie switches few.</param>
    public static double PriceOf(double price, ulong seed, bool isRaised) =>
        price + (WidthAt(price) * 0.5 * (SeededRandom.ToUnit(seed) - (isRaised ? 1 : 0)));
}
