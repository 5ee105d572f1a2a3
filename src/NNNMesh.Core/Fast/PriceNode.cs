using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>One agent in consensus ADMM on the price.</summary>
/// <remarks>Each link's flow is the negative of the neighbour's, so over the fleet the flows add up to zero.</remarks>
internal sealed class PriceNode(int linkCount, double price)
{
    private const int MaxNewtonSteps = 30;

    // The root is found to this fraction of the reach.
    private const double Tolerance = 1e-5;

    private readonly double[] flowsKw = new double[linkCount];
    private double low;
    private double high;
    private double rho;
    private double shareKw;
    private double elasticity;

    public double Price { get; private set; } = price;

    public PriceNode Copy()
    {
        var copy = new PriceNode(flowsKw.Length, Price);
        flowsKw.CopyTo(copy.flowsKw, 0);
        return copy;
    }

    /// <param name="shareKw">This agent's share of the target, less its fixed power.</param>
    /// <param name="elasticity">Its share of 1/γ: the mismatch it accepts for each unit of price.</param>
    public void BeginStage(AnnealStep stage, double shareKw, double elasticity)
    {
        low = stage.Centre - stage.Reach;
        high = stage.Centre + stage.Reach;
        rho = stage.Rho;
        this.shareKw = shareKw;
        this.elasticity = elasticity;
        Price = Math.Clamp(Price + stage.Shift, low, high);
    }

    public bool IsInReach(double neighbourPrice) => neighbourPrice >= low && neighbourPrice <= high;

    /// <summary>One round: move the flows, then find the price at which the neurons balance them.</summary>
    public void Exchange(ReadOnlySpan<double> neighbourPrices, Neurons neurons)
    {
        var wantedKw = shareKw - (elasticity * Price);
        for (var link = 0; link < flowsKw.Length; link++)
        {
            var pushKw = rho * (Price - neighbourPrices[link]);
            flowsKw[link] += pushKw;
            wantedKw -= flowsKw[link] + pushKw;
        }

        Price = Balance(wantedKw, elasticity + (2 * rho * flowsKw.Length), neurons);
    }

    /// <summary>Solves power(λ) + stiffness·(λ − Price) = wanted by Newton steps inside a bracket.</summary>
    private double Balance(double wantedKw, double stiffness, Neurons neurons)
    {
        var below = low;
        var above = high;
        var guess = Price;
        for (var i = 0; i < MaxNewtonSteps; i++)
        {
            var (powerKw, slope) = neurons.Respond(guess);
            var excessKw = powerKw + (stiffness * (guess - Price)) - wantedKw;
            if (excessKw > 0)
            {
                above = guess;
            }
            else
            {
                below = guess;
            }

            var next = guess - (excessKw / (slope + stiffness));
            if (Math.Abs(next - guess) <= Tolerance * (high - low))
            {
                return Math.Clamp(next, low, high);
            }

            guess = next > below && next < above ? next : below + (0.5 * (above - below));
        }

        return guess;
    }
}
