using NNNMesh.Core.Methods;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Paper;

/// <summary>T and tau at each learning step of the paper's Algorithm 1. A method that does not anneal has one level.</summary>
internal sealed class CoolingPlan
{
    private readonly AnnealingOptions options;
    private readonly double firstTemperature;
    private readonly double firstTau;

    public CoolingPlan(Method method, AnnealingOptions options, ulong seed)
    {
        options.Check();
        this.options = options;
        var random = new SeededRandom(SeededRandom.Hash(seed, "cooling"));
        firstTemperature = options.T0 * (1 + random.Uniform(-options.Jitter, options.Jitter));
        firstTau = options.Tau0 * (1 + random.Uniform(-options.Jitter, options.Jitter));
        Levels = method is Method.NnnCDa or Method.NnnDDa ? options.Stages : 1;
    }

    public int Levels { get; }

    public double LastTheta => Theta(Levels - 1);

    /// <summary>How much of a run's steps may be spent by the end of a level. The last level keeps half.</summary>
    public int BudgetThrough(int level, int budget) => level == Levels - 1 ? budget : (level + 1) * (budget / 2 / (Levels - 1));

    public double Temperature(int level) =>
        options.Cooling == Cooling.LowerTemperature ? firstTemperature / Math.Pow(options.Beta, level) : firstTemperature;

    /// <summary>θ = T/τ, the weight of the entropy in the energy.</summary>
    public double Theta(int level) => firstTemperature / firstTau / Math.Pow(options.Beta, level);
}
