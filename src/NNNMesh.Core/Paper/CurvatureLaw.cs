using NNNMesh.Core.Methods;

namespace NNNMesh.Core.Paper;

/// <summary>A rule for the curvatures, as <c>a_i = Offset + PerKwSquared·p_i²</c>.</summary>
internal readonly record struct CurvatureLaw(double Offset, double PerKwSquared)
{
    /// <summary>
    /// The centre of the cube must repel at <paramref name="lastTheta"/>. Making it repel at an earlier, warmer level
    /// would decide the answer before the annealing had begun.
    /// </summary>
    public static CurvatureLaw For(AnnealingOptions options, double gamma, double powerSquaredSum, double lastTheta)
    {
        var margin = (4 * lastTheta) + 1;
        return options.CurvatureRule switch
        {
            CurvatureRule.Local => new(-margin, -gamma),
            CurvatureRule.Paper => new(-margin - (gamma * powerSquaredSum), 0),
            _ => new(options.Curvatures[0], 0),
        };
    }

    public double At(double powerKw) => Offset + (PerKwSquared * powerKw * powerKw);
}
