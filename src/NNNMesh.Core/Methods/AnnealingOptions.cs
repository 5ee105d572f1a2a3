using NNNMesh.Core.Input;

namespace NNNMesh.Core.Methods;

/// <summary>Which constant an annealing stage changes.</summary>
public enum Cooling
{
    LowerTemperature,
    RaiseTau,
}

/// <summary>How each device's curvature a_i is chosen.</summary>
public enum CurvatureRule
{
    /// <summary>Just concave enough for the device's own power.</summary>
    Local,

    /// <summary>Concave against the whole fleet's power, as the paper prescribes.</summary>
    Paper,

    /// <summary><see cref="AnnealingOptions.Curvatures"/>.</summary>
    Given,
}

/// <summary>How nnn-c-da and nnn-d-da anneal.</summary>
public enum AnnealingSchedule
{
    /// <summary>As published: a fixed number of learning steps, each colder by beta.</summary>
    Paper,

    /// <summary>Steered from sums over the fleet. Of the other settings it reads only the PT-inverse.</summary>
    Adaptive,
}

/// <summary>Where the PT-inverse of nnn-c and nnn-c-da gets its eigenvalues.</summary>
public enum PtInverseMethod
{
    /// <summary>From the Hessian's structure, a diagonal plus a matrix of rank one.</summary>
    Structured,

    /// <summary>From a dense decomposition, as in the paper. A step takes time in proportion to n³.</summary>
    Dense,
}

/// <summary>The settings of the paper's methods, with its defaults. nnn-d-fast reads none of them.</summary>
public sealed record AnnealingOptions
{
    internal const int MaxStages = 1000;

    public AnnealingSchedule Schedule { get; init; }

    public PtInverseMethod PtInverse { get; init; }

    public double T0 { get; init; } = 1;

    public double Tau0 { get; init; } = 0.1;

    public double Beta { get; init; } = 1.4;

    public int Stages { get; init; } = 10;

    /// <summary>The paper's m: the least eigenvalue that the PT-inverse keeps.</summary>
    public double Truncation { get; init; } = 0.1;

    public double Alpha { get; init; } = 1;

    public Cooling Cooling { get; init; }

    public CurvatureRule CurvatureRule { get; init; }

    /// <summary>One a_i for all devices, or one for each.</summary>
    public IReadOnlyList<double> Curvatures { get; init; } = [];

    /// <summary>Weigh the distributed penalty by gamma, as printed, instead of by n·gamma.</summary>
    public bool PrintedPenalty { get; init; }

    /// <summary>The start is drawn from the ball of this radius around the centre of the cube.</summary>
    public double StartRadius { get; init; } = 0.01;

    /// <summary>T and tau are drawn within this fraction of T0 and tau0.</summary>
    public double Jitter { get; init; } = 0.01;

    internal void Check()
    {
        Require(T0 is >= 1e-30 and <= 1e30, "t0", "must be from 1e-30 to 1e30");
        Require(Tau0 is >= 1e-30 and <= 1e30, "tau0", "must be from 1e-30 to 1e30");
        Require(Beta is > 1 and <= 1000, "beta", "must be above 1 and at most 1000");
        Require(Stages is >= 1 and <= MaxStages, "stages", $"must be from 1 to {MaxStages}");
        Require(Stages * Math.Log10(Beta) <= 100, "stages", "must not cool by more than 1e100 in all; lower it or beta");
        Require(Truncation is >= 1e-30 and <= 1e30, "m", "must be from 1e-30 to 1e30");
        Require(Alpha is >= 1e-30 and <= 1e30, "alpha", "must be from 1e-30 to 1e30");
        Require(StartRadius is >= 0 and < 0.5, "start_radius", "must be at least 0 and below 0.5");
        Require(Jitter is >= 0 and < 1, "jitter", "must be at least 0 and below 1");
        Require(Curvatures.All(value => Limits.FigureFault(value) is null), "curvatures", "must be finite numbers");
        Require(CurvatureRule == CurvatureRule.Given == Curvatures.Count > 0, "curvatures", "goes with the curvature rule 'given', which needs it");
    }

    private static void Require(bool holds, string name, string rule)
    {
        if (!holds)
        {
            throw new InputException($"The annealing setting {name} {rule}.", $"annealing.{name}");
        }
    }
}
