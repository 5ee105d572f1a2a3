using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Paper;

internal readonly record struct SteeredNeuron(double PowerKw, double Cost, ulong Seed);

/// <summary>The energy's constants in one stage of the adaptive schedule. They are the same for the whole fleet.</summary>
/// <param name="Temperature">A price: a device this far from the margin is still undecided.</param>
/// <param name="MeanKw">The size of the mean free device.</param>
/// <param name="Hardening">κ, in a_i = −κp_i².</param>
/// <param name="Weight">That of each device's σ², in place of nγ.</param>
/// <param name="Price">The multiplier. A device sees the price <c>Price − Weight·σ</c>.</param>
/// <param name="Cycle">Counts the reheatings.</param>
internal sealed record Steering(double Temperature, double MeanKw, double Hardening, double Weight, double Price, int Cycle)
{
    /// <summary>A neuron goes no deeper into a corner than this, so that it can leave within a few stages.</summary>
    private const double MaxLogit = 10;

    private const double MaxLogitStep = 4;
    private const double MaxLean = 2;

    /// <summary>The paper's m, in the fleet's own units.</summary>
    public double Truncation => ThetaOf(0);

    /// <summary>The logit after a Newton step that would move x by so much.</summary>
    public static double Moved(double logit, double activation, double move)
    {
        var step = Math.Clamp(move / (activation * (1 - activation)), -MaxLogitStep, MaxLogitStep);
        return Math.Clamp(logit + (double.IsNaN(step) ? 0 : step), -MaxLogit, MaxLogit);
    }

    /// <summary>Mostly in proportion to the size, so that large and small devices decide at about the same price.</summary>
    public double ThetaOf(double powerKw) => Temperature * ((0.4 * MeanKw) + (0.6 * Math.Abs(powerKw)));

    /// <summary>The first and second derivative of a device's own part of the energy, at the price that it sees.</summary>
    public (double Slope, double Curvature) Derivatives(SteeredNeuron neuron, double activation, double logit, double price)
    {
        var theta = ThetaOf(neuron.PowerKw);
        var curvature = -Hardening * neuron.PowerKw * neuron.PowerKw;

        // This stands for the paper's random start, which the convex stages would forget. It is all that tells equal devices apart.
        var lean = new SeededRandom(neuron.Seed + (ulong)Cycle).Uniform(-MaxLean, MaxLean);
        var slope = Neuron.OwnSlope(neuron.Cost, curvature, theta, activation, logit - lean) - (price * neuron.PowerKw);
        return (slope, curvature + (theta / (activation * (1 - activation))));
    }

    /// <summary>Adds what the schedule steers by. A fixed device's x is 0 or 1, so it adds nothing.</summary>
    public PaperSums WithSoftness(PaperSums sums, ReadOnlySpan<double> powerKw, ReadOnlySpan<double> activation)
    {
        double slope = 0, softness = 0;
        for (var i = 0; i < powerKw.Length; i++)
        {
            var spread = activation[i] * (1 - activation[i]);
            slope += powerKw[i] * powerKw[i] * spread / ThetaOf(powerKw[i]);
            softness += spread;
        }

        return sums with { Slope = slope, Softness = softness };
    }
}
