using System.Numerics;
using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Semidefinite;

/// <summary>
/// Shor's relaxation with the marginal device held at a given x. Its optimum has rank two, so the dual is one price in
/// the plane, (λ, ν), and each other device turns towards that point from its own price on the axis.
/// </summary>
/// <remarks>Inside, a device of negative power is mirrored to a positive one, and prices count from the marginal device's.</remarks>
internal sealed class PlanarMarket
{
    /// <summary>ν is kept this far from zero, relative to the prices. That rounds off the dual's kinks and can only lower the bound.</summary>
    private const double Smoothing = 1e-11;

    private readonly double[] sizesKw;
    private readonly double[] prices;
    private readonly double gamma;
    private readonly double marginalKw;
    private readonly double marginalPrice;
    private readonly double othersKw;

    /// <summary>What the other devices must give, beyond half of their power, at λ = 0 with the marginal device off.</summary>
    private readonly double neededKw;

    private readonly double leastHeight;
    private double offset;
    private Response last;

    public PlanarMarket(Problem problem, int marginal)
    {
        (gamma, marginalKw, marginalPrice) = (problem.Gamma, Math.Abs(problem.PowerKw[marginal]), problem.Cost[marginal] / problem.PowerKw[marginal]);

        // The padding has no power, so it adds nothing to any sum.
        var padded = (problem.Count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        (sizesKw, prices) = (new double[padded], new double[padded]);
        var needed = default(CompensatedSum);
        needed.Add(problem.TargetKw - Math.Min(0, problem.PowerKw[marginal]));
        var nearestPrice = gamma * marginalKw;
        for (var i = 0; i < problem.Count; i++)
        {
            if (i != marginal && problem.PowerKw[i] != 0)
            {
                (sizesKw[i], prices[i]) = (Math.Abs(problem.PowerKw[i]), (problem.Cost[i] / problem.PowerKw[i]) - marginalPrice);
                othersKw += sizesKw[i];
                needed.Add(-problem.PowerKw[i] / 2);
                nearestPrice = prices[i] == 0 ? nearestPrice : Math.Min(nearestPrice, Math.Abs(prices[i]));
            }
        }

        neededKw = needed.Value - (marginalPrice / gamma);
        Height = leastHeight = Smoothing * Math.Min(gamma * marginalKw, Math.Max(Math.Abs(marginalPrice), nearestPrice));
    }

    /// <summary>λ.</summary>
    public double Price => marginalPrice + offset;

    /// <summary>ν.</summary>
    public double Height { get; private set; }

    /// <summary>Finds the best price with the marginal device at <paramref name="part"/> of its range, and returns the optimum's slope in that part, per kW.</summary>
    public double Settle(double part)
    {
        var deviation = Math.Sqrt(part * (1 - part));
        var wantedKw = neededKw - (marginalKw * part);
        var toleranceKw = (1e-12 * marginalKw) + (1e-15 * othersKw);
        (double, double) Imbalance(double trial)
        {
            last = Respond(trial, Height);
            return (last.AlongKw + (trial / gamma) - wantedKw, last.AlongSlope + (1 / gamma));
        }

        (double, double) CrossImbalance(double trial)
        {
            Height = trial;
            offset = RisingRoot.Find(Imbalance, gamma * (wantedKw - othersKw), gamma * (wantedKw + othersKw), offset, trial, toleranceKw);
            var slope = last.AcrossSlope + (1 / gamma) - (last.MixedSlope * last.MixedSlope / (last.AlongSlope + (1 / gamma)));
            return (last.AcrossKw + (trial / gamma) - (marginalKw * deviation), Math.Max(slope, 1 / gamma));
        }

        RisingRoot.Find(CrossImbalance, leastHeight, gamma * marginalKw, Height, leastHeight, 10 * toleranceKw);
        return (Height * (0.5 - part) / deviation) - offset;
    }

    /// <summary>The multiplier of x² = x for a device other than the marginal one, and the x that goes with it.</summary>
    public (double Multiplier, double X) Answer(int device, double powerKw)
    {
        var along = offset - prices[device];
        var distance = double.Hypot(along, Height);
        return (sizesKw[device] * distance, 0.5 + (Math.Sign(powerKw) * along / (2 * distance)));
    }

    private Response Respond(double trialOffset, double height)
    {
        Vector<double> alongKw = default, pull = default, flat = default, mixed = default, steep = default;
        var (origin, heightSquared) = (new Vector<double>(trialOffset), new Vector<double>(height * height));
        for (var i = 0; i < prices.Length; i += Vector<double>.Count)
        {
            var along = origin - new Vector<double>(prices, i);
            var inverse = Vector<double>.One / Vector.SquareRoot((along * along) + heightSquared);
            var weight = new Vector<double>(sizesKw, i) * inverse;
            var (cosine, sine) = (along * inverse, inverse * height);
            alongKw += weight * along;
            pull += weight;
            flat += weight * sine * sine;
            mixed += weight * sine * cosine;
            steep += weight * cosine * cosine;
        }

        return new Response(Vector.Sum(alongKw) / 2, height * Vector.Sum(pull) / 2, Vector.Sum(flat) / 2, -Vector.Sum(mixed) / 2, Vector.Sum(steep) / 2);
    }

    /// <summary>The other devices' power as a vector in the plane, and its slopes in λ and ν.</summary>
    private readonly record struct Response(double AlongKw, double AcrossKw, double AlongSlope, double MixedSlope, double AcrossSlope);
}
