using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>Narrows the price from one sweep's bracket to the next sweep's probe.</summary>
internal static class PriceSearch
{
    // A deviation under this fraction of the bracket is rounding noise: the devices share one price.
    private const double NoiseFraction = 1e-6;

    /// <summary>The survey's probe. A price of zero stands for no earlier dispatch, and leaves only the ladder over all scales.</summary>
    public static PriceProbe Around(double price)
    {
        var size = Math.Abs(price);
        return new PriceProbe(price, price - (0.5 * size), price + (0.5 * size), price - (0.02 * size), price + (0.02 * size));
    }

    /// <summary>Estimates the best price, taking the bracket's devices as spread evenly with their true mean and deviation.</summary>
    public static PriceProbe Narrow(PriceBracket bracket, double targetKw, double gamma)
    {
        var wantedKw = targetKw - bracket.BelowKw;
        var tieWidth = TieSplit.WidthAt(bracket.MeanPrice);
        var isTie = bracket.PriceDeviation <= NoiseFraction * (bracket.High - bracket.Low);
        var halfWidth = bracket.Count <= 1 ? 0 : isTie ? 0.5 * tieWidth : Math.Sqrt(3) * bracket.PriceDeviation;
        var (first, last) = (bracket.MeanPrice - halfWidth, bracket.MeanPrice + halfWidth);

        var taken = bracket.Count == 0 ? 0 : Math.Clamp((wantedKw - (first / gamma)) / (bracket.InsideKw + ((last - first) / gamma)), 0, 1);
        var price = taken == 0 ? gamma * wantedKw : taken == 1 ? gamma * (wantedKw - bracket.InsideKw) : first + (taken * (last - first));
        price = Math.Clamp(price, bracket.Low, bracket.High);

        var focus = Math.Max(halfWidth / 4, tieWidth);
        return new PriceProbe(price, bracket.Low, bracket.High, price - focus, price + focus);
    }
}
