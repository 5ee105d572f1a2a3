using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>Narrows the price from one sweep's bracket to the next sweep's probe.</summary>
internal static class PriceSearch
{
    // A deviation under this fraction of the bracket is rounding noise: the devices share one price.
    private const double NoiseFraction = 1e-6;

    /// <summary>The survey's probe. Zero stands for no earlier price, and leaves only the bins over all scales.</summary>
    public static PriceProbe Around(double price)
    {
        var size = Math.Abs(price);
        var range = 0.5 * size;
        var focus = 0.02 * size;
        return new PriceProbe(price, price - range, price + range, price - focus, price + focus);
    }

    /// <summary>Estimates the best price, as if the bracket's devices were spread evenly about their mean price.</summary>
    public static PriceProbe Narrow(PriceBracket bracket, double targetKw, double gamma)
    {
        var tieWidth = TieSplit.WidthAt(bracket.MeanPrice);
        var halfWidth = HalfWidth(bracket, tieWidth);
        var estimate = BalancingPrice(bracket, halfWidth, targetKw - bracket.BelowKw, gamma);
        var price = Math.Clamp(estimate, bracket.Low, bracket.High);
        var focus = Math.Max(halfWidth / 4, tieWidth);
        return new PriceProbe(price, bracket.Low, bracket.High, price - focus, price + focus);
    }

    /// <summary>Half of the width of an even spread that has the devices' deviation.</summary>
    private static double HalfWidth(PriceBracket bracket, double tieWidth)
    {
        if (bracket.Count <= 1)
        {
            return 0;
        }

        var isTie = bracket.PriceDeviation <= NoiseFraction * (bracket.High - bracket.Low);
        return isTie ? 0.5 * tieWidth : Math.Sqrt(3) * bracket.PriceDeviation;
    }

    /// <summary>The price at which the bracket's devices and the mismatch together give the power that is wanted.</summary>
    private static double BalancingPrice(PriceBracket bracket, double halfWidth, double wantedKw, double gamma)
    {
        if (bracket.Count == 0)
        {
            return gamma * wantedKw;
        }

        var first = bracket.MeanPrice - halfWidth;
        var last = bracket.MeanPrice + halfWidth;
        var partTaken = (wantedKw - (first / gamma)) / (bracket.InsideKw + ((last - first) / gamma));
        return partTaken switch
        {
            <= 0 => gamma * wantedKw,
            >= 1 => gamma * (wantedKw - bracket.InsideKw),
            _ => first + (partTaken * (last - first)),
        };
    }
}
