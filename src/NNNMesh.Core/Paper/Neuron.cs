namespace NNNMesh.Core.Paper;

/// <summary>One Hopfield neuron. Its state is kept as logit(x), which cannot leave the open cube and stays exact near a corner.</summary>
internal static class Neuron
{
    /// <summary>Within this bound x differs from both 0 and 1 as a double.</summary>
    public const double MaxLogit = 30;

    public static double Activation(double logit) => 1 / (1 + Math.Exp(-logit));

    public static double Logit(double activation) => Math.Clamp(Math.Log(activation / (1 - activation)), -MaxLogit, MaxLogit);

    /// <summary>The term that the relaxed cost and the entropy add to ∂E/∂x.</summary>
    public static double OwnSlope(double cost, double curvature, double theta, double activation, double logit) =>
        cost + (curvature * (activation - 0.5)) + (theta * logit);

    /// <summary>How far a gradient step, sized by <paramref name="stiffness"/> and kept inside [0, 1], would move x. Zero only at rest.</summary>
    public static double Unrest(double activation, double slope, double stiffness) =>
        Math.Abs(activation - Math.Clamp(activation - (slope / stiffness), 0, 1));
}
