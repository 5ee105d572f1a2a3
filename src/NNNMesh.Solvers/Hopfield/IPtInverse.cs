using NNNMesh.Core.Methods;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>The PT-inverse of H = diag(d) + γppᵀ: each eigenvalue λ becomes 1/max(|λ|, m).</summary>
internal interface IPtInverse
{
    static IPtInverse Of(PtInverseMethod method, double[] powerKw, double gamma, double truncation) =>
        method == PtInverseMethod.Dense ? new DensePtInverse(powerKw, gamma, truncation) : new PtInverse(powerKw, gamma, truncation);

    void Factor(ReadOnlySpan<double> newDiagonal);

    /// <summary>Writes |H|⁻¹·vector to <paramref name="result"/>, which must be another array.</summary>
    void Apply(ReadOnlySpan<double> vector, Span<double> result);
}
