using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>g(λ) as the root finds it from a sweep.</summary>
/// <param name="Error">How far rounding may have moved the value.</param>
internal readonly record struct PriceBound(double Price, double Value, double Error)
{
    /// <summary>No choice costs less.</summary>
    public double Proven => Value - Rounding.Margin(Error, Value);

    /// <param name="atPrice">The totals of the choice that minimises cost − price·power.</param>
    public static PriceBound Of(ExactTotals atPrice, double price, double targetKw, double gamma)
    {
        var cost = atPrice.Cost.Value;
        var shortfallKw = targetKw - atPrice.PowerKw;

        // Unlike the costs, the powers were rounded on their way up the tree.
        var errorKw = Rounding.Relative * Math.Abs(atPrice.PowerKw);
        var error = Certificate.RoundingOfBound(cost, price, shortfallKw, gamma) + (Math.Abs(price) * errorKw);
        return new PriceBound(price, Certificate.Bound(cost, price, shortfallKw, gamma), error);
    }
}
