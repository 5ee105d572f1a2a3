namespace NNNMesh.Core.Paper;

/// <summary>What the dispatcher knows of the fleet. <paramref name="MaxDegree"/> counts an agent's neighbours.</summary>
internal sealed record PaperFleet(int DeviceCount, double TargetKw, double Gamma, double PowerSquaredSum, int MaxDegree);

/// <summary>What every agent is told once.</summary>
/// <param name="ShareKw">The target divided by the number of devices.</param>
/// <param name="PenaltyWeight">n·gamma, or gamma as printed.</param>
/// <param name="Gamma">The weight of the fleet's mismatch.</param>
/// <param name="StartRadius">Each x starts at most this far from one half.</param>
internal sealed record PaperSetup(
    double ShareKw,
    double PenaltyWeight,
    double Gamma,
    double CurvatureOffset,
    double CurvaturePerKwSquared,
    double Truncation,
    double StartRadius);

/// <summary>A run of exchanges, two to a step, with fixed settings.</summary>
/// <param name="Pace">The length of x's step, from 0 to 1, in units of the time 4T.</param>
/// <param name="FlowStep">y moves by this times −Lσ.</param>
/// <param name="Momentum">The part of y's velocity that a step keeps.</param>
internal sealed record PaperStage(int Exchanges, double Theta, double Pace, double FlowStep, double Momentum)
{
    /// <summary>Under the adaptive schedule, what takes the place of θ and of the setup's constants.</summary>
    public Steering? Steering { get; init; }
}

/// <summary>What agents report after a stage. The default value is the sum over no device.</summary>
/// <param name="SigmaKw">Σσ, which is the fleet's mismatch p·x − P.</param>
/// <param name="SigmaSquared">Σσ².</param>
/// <param name="Unrest">The largest <see cref="Neuron.Unrest"/>.</param>
internal readonly record struct PaperSums(double SigmaKw, double SigmaSquared, double Unrest)
{
    /// <summary>Under the adaptive schedule, Σ p²x(1 − x)/θ: the rise of the power with the price.</summary>
    public double Slope { get; init; }

    /// <summary>Under the adaptive schedule, Σ x(1 − x): how much is still undecided.</summary>
    public double Softness { get; init; }

    public bool IsFinite =>
        double.IsFinite(SigmaKw) && double.IsFinite(SigmaSquared) && double.IsFinite(Unrest + Slope + Softness) && Slope >= 0;

    public PaperSums Add(PaperSums other) =>
        new(SigmaKw + other.SigmaKw, SigmaSquared + other.SigmaSquared, Math.Max(Unrest, other.Unrest))
        {
            Slope = Slope + other.Slope,
            Softness = Softness + other.Softness,
        };
}
