using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>How much of a figure is the rounding of doubles.</summary>
internal static class Rounding
{
    /// <summary>The error of a short sum, relative to its largest part: sixteen units in the last place.</summary>
    public const double Relative = 3.6e-15;

    /// <summary>An answer's own error is taken generously, as its sums are long.</summary>
    private const double AnswerRelative = 32 * Relative;

    /// <summary>How far an error in the mismatch moves the penalty.</summary>
    public static double OfPenalty(double gamma, double mismatchKw, double errorKw) => gamma * errorKw * (Math.Abs(mismatchKw) + errorKw);

    /// <summary>
    /// The difference in cost that the answer's own figures cannot tell from zero. The smallest device gives the scale
    /// when nothing is on and the cost is exactly zero.
    /// </summary>
    public static double OfAnswer(Problem problem, bool[] on)
    {
        var (costSize, sizeKw) = (Math.Abs(problem.BaseCost), Math.Abs(problem.TargetKw));
        for (var i = 0; i < on.Length; i++)
        {
            costSize += on[i] ? Math.Abs(problem.Cost[i]) : 0;
            sizeKw += on[i] ? Math.Abs(problem.PowerKw[i]) : 0;
        }

        var mismatchKw = problem.PowerKwOf(on) - problem.TargetKw;
        return (AnswerRelative * costSize)
            + (Certificate.OptimalGap * Smallest(problem.Cost))
            + OfPenalty(problem.Gamma, mismatchKw, AnswerRelative * (sizeKw + Smallest(problem.PowerKw)));
    }

    private static double Smallest(double[] values) => values.Where(value => value != 0).Select(Math.Abs).DefaultIfEmpty().Min();
}
