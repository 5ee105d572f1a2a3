using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>The PT-inverse as the paper computes it, in O(n³) time and O(n²) memory.</summary>
internal sealed class DensePtInverse(double[] powerKw, double gamma, double truncation) : IPtInverse
{
    /// <summary>A decomposition cannot be cancelled, and one of this size takes seconds.</summary>
    public const int MaxDevices = 1000;

    private Evd<double>? eigen;

    public void Factor(ReadOnlySpan<double> newDiagonal)
    {
        var diagonal = newDiagonal.ToArray();
        double Entry(int i, int j) => (i == j ? diagonal[i] : 0) + (gamma * (powerKw[i] * powerKw[j]));
        eigen = diagonal.Length == 0 ? null : CreateMatrix.Dense(diagonal.Length, diagonal.Length, Entry).Evd(Symmetricity.Symmetric);
    }

    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        if (eigen is not null)
        {
            var sizes = eigen.EigenValues.Map(value => Math.Max(Math.Abs(value.Real), truncation));
            var along = eigen.EigenVectors.TransposeThisAndMultiply(CreateVector.Dense(vector.ToArray()));
            (eigen.EigenVectors * along.PointwiseDivide(sizes)).ToArray().CopyTo(result);
        }
    }
}
