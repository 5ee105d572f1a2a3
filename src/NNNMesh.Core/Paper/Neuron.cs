namespace NNNMesh.Core.Paper;

/// <summary>One Hopfield neuron. Its state is kept as logit(x), which cannot leave the open cube and stays exact near a corner.</summary>
internal static class Neuron
{
    /// <summary>Within this bound x differs from both 0 and 1 as a double.</summary>
    public const double MaxLogit = 30;

    /// <summary>In this time, in units of T, the flow makes one whole PT-Newton step at x = ½. No step is longer.</summary>
    public const double NewtonTime = 4;

    /// <summary>The flow's factor x(1 − x), with a floor. Without it a device takes ages to reach a corner, or to leave one.</summary>
    public static double Mobility(double spread) => Math.Max(spread, 0.05);

    /// <summary>A change of logit, cut to the range in which the slope that asked for it can be trusted.</summary>
    public static double Limited(double logitStep) => Math.Clamp(logitStep, -1, 1);

    public static double Activation(double logit) => 1 / (1 + Math.Exp(-logit));

    public static double Logit(double activation) => Math.Clamp(Math.Log(activation / (1 - activation)), -MaxLogit, MaxLogit);

    /// <summary>The term that the relaxed cost and the entropy add to ∂E/∂x.</summary>
    public static double OwnSlope(double cost, double curvature, double theta, double activation, double logit) =>
        cost + (curvature * (activation - 0.5)) + (theta * logit);

    /// <summary>
    /// How far x still has to go: the lesser of a gradient step sized by the device's own curvature, which is right inside
    /// the cube, and the way to the point at which the barrier alone would cancel the slope, which is right near a corner.
    /// </summary>
    /// <param name="stiffness">|a| + γp².</param>
    public static double Unrest(double activation, double logit, double slope, double stiffness, double theta) =>
        Math.Min(Math.Abs(slope) / (stiffness + (4 * theta)), Math.Abs(activation - Activation(logit - (slope / theta))));
}
