namespace NNNMesh.Core.Problems;

/// <summary>How much of a figure is the rounding of doubles, and when that may be ignored.</summary>
internal static class Rounding
{
    /// <summary>One unit in the last place, relative to the figure.</summary>
    public const double LastPlace = 2.3e-16;

    /// <summary>The error of a short sum, relative to its largest part: sixteen units in the last place.</summary>
    public const double Relative = 3.6e-15;

    /// <summary>Rounding that is ignored whatever the cost, in cost units. Without it no cost of zero could be proved.</summary>
    public const double Negligible = 1e-9;

    /// <summary>The same as a fraction of the cost: a thousandth of the gap that counts as optimal.</summary>
    private const double NegligibleFraction = 1e-12;

    /// <summary>An answer's own error is taken generously, as its sums are long.</summary>
    private const double AnswerRelative = 32 * Relative;

    /// <summary>The margin to leave for <paramref name="rounding"/> in a cost or a bound: all of it, or none when it is negligible.</summary>
    public static double Margin(double rounding, double figure, double negligible = Negligible) =>
        rounding <= Math.Max(negligible, NegligibleFraction * Math.Abs(figure)) ? 0 : rounding;

    /// <summary>How far an error in the mismatch moves the penalty.</summary>
    public static double OfPenalty(double gamma, double mismatchKw, double errorKw) =>
        gamma * errorKw * (Math.Abs(mismatchKw) + errorKw);

    /// <summary>How far the penalty depends on the order in which powers of this total size are added.</summary>
    public static double OfPowers(double gamma, double mismatchKw, double sizeKw) =>
        OfPenalty(gamma, mismatchKw, Relative * sizeKw);

    /// <summary>The rounding that a proof of this answer may ignore, however near to zero its cost is.</summary>
    public static double ForgivenIn(Problem problem, bool[] on)
    {
        var costSize = Math.Abs(problem.BaseCost.Value);
        var sizeKw = Math.Abs(problem.TargetKw) + Smallest(problem.PowerKw);
        for (var i = 0; i < on.Length; i++)
        {
            costSize += on[i] ? Math.Abs(problem.Cost[i]) : 0;
            sizeKw += on[i] ? Math.Abs(problem.PowerKw[i]) : 0;
        }

        var mismatchKw = problem.PowerKwOf(on) - problem.TargetKw;
        var ofPowers = OfPenalty(problem.Gamma, mismatchKw, AnswerRelative * sizeKw);
        var smallestCost = Smallest(problem.Cost);
        if (smallestCost == 0)
        {
            // No device has a cost for the rounding to hide.
            return ofPowers;
        }

        var ofCosts = (AnswerRelative * costSize) + (Certificate.OptimalGap * smallestCost);
        return Math.Min(ofPowers + ofCosts, problem.NegligibleCost);
    }

    private static double Smallest(double[] values) =>
        values.Where(value => value != 0).Select(Math.Abs).DefaultIfEmpty().Min();
}
