using MathNet.Numerics.LinearAlgebra;

namespace NNNMesh.Solvers.Tests.Hopfield;

/// <summary>The PT-inverse as the paper defines it, from MathNet's dense eigendecomposition.</summary>
internal static class DenseOracle
{
    public static Matrix<double> Hessian(double[] diagonal, double[] powerKw, double gamma) =>
        CreateMatrix.Dense(diagonal.Length, diagonal.Length, (i, j) => (i == j ? diagonal[i] : 0) + (gamma * (powerKw[i] * powerKw[j])));

    public static Matrix<double> PtInverse(Matrix<double> hessian, double truncation)
    {
        var eigen = hessian.Evd(Symmetricity.Symmetric);
        var inverted = CreateMatrix.Diagonal([.. eigen.EigenValues.Select(value => 1 / Math.Max(Math.Abs(value.Real), truncation))]);
        return (eigen.EigenVectors * inverted).TransposeAndMultiply(eigen.EigenVectors);
    }
}
