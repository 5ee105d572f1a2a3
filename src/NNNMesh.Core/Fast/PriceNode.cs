using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>One host in consensus ADMM on the price. It holds a price, and on each link a flow that is the negative of the neighbour's.</summary>
internal sealed class PriceNode(int linkCount, double price)
{
    private const int MaxNewtonSteps = 30;

    // The root is found to this fraction of the reach.
    private const double Tolerance = 1e-5;

    private readonly double[] flowsKw = new double[linkCount];
    private double low, high, rho, shareKw, elasticity;

    public double Price { get; private set; } = price;

    public PriceNode Copy()
    {
        var copy = new PriceNode(flowsKw.Length, Price);
        flowsKw.CopyTo(copy.flowsKw, 0);
        return copy;
    }

    /// <param name="shareKw">This host's share of the target, less its fixed power.</param>
    /// <param name="elasticity">Its share of 1/γ: the mismatch it accepts for each unit of price.</param>
    public void BeginStage(AnnealStep stage, double shareKw, double elasticity)
    {
        (low, high, rho) = (stage.Centre - stage.Reach, stage.Centre + stage.Reach, stage.Rho);
        (this.shareKw, this.elasticity) = (shareKw, elasticity);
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

    /// <summary>Solves power(λ) + stiffness·(λ − Price) = wanted by Newton steps, bisecting when one leaves the bracket.</summary>
    private double Balance(double wantedKw, double stiffness, Neurons neurons)
    {
        var (below, above, guess) = (low, high, Price);
        for (var i = 0; i < MaxNewtonSteps; i++)
        {
            var (powerKw, slope) = neurons.Respond(guess);
            var excessKw = powerKw + (stiffness * (guess - Price)) - wantedKw;
            (below, above) = excessKw > 0 ? (below, guess) : (guess, above);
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
