namespace NNNMesh.Solvers.Hopfield;

/// <summary>The PT-inverse from H's structure. It takes O(n) time where every d_i ≥ m, O(n²) elsewhere, and O(n) memory.</summary>
internal sealed class PtInverse(double[] powerKw, double gamma, double truncation) : IPtInverse
{
    private readonly double[] coupling = Array.ConvertAll(powerKw, power => power * Math.Sqrt(gamma));

    /// <summary>The devices that have power. Each of the others is an eigenvector by itself.</summary>
    private readonly int[] coupled = [.. Enumerable.Range(0, powerKw.Length).Where(i => powerKw[i] != 0)];

    private readonly double[] diagonal = new double[powerKw.Length];
    private readonly int[] poleOf = new int[powerKw.Length];
    private readonly double[] poles = new double[powerKw.Length];
    private readonly double[] weights = new double[powerKw.Length];
    private readonly double[] projections = new double[powerKw.Length];
    private readonly double[] totals = new double[powerKw.Length];
    private readonly SecularRoot[] roots = new SecularRoot[powerKw.Length];
    private int poleCount;
    private bool isPlainInverse;

    public void Factor(ReadOnlySpan<double> newDiagonal)
    {
        newDiagonal.CopyTo(diagonal);
        isPlainInverse = Array.TrueForAll(coupled, i => diagonal[i] >= truncation);
        if (isPlainInverse)
        {
            return;
        }

        MergeEqualPoles();
        for (var k = 0; k < poleCount; k++)
        {
            roots[k] = SecularEquation.RootAbove(k, poles.AsSpan(0, poleCount), weights.AsSpan(0, poleCount));
        }
    }

    public void Apply(ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            result[i] = vector[i] * Inverted(diagonal[i]);
        }

        if (isPlainInverse)
        {
            CorrectByShermanMorrison(result);
        }
        else
        {
            ApplyEigenpairs(vector, result);
        }
    }

    private double Inverted(double eigenvalue) => 1 / Math.Max(Math.Abs(eigenvalue), truncation);

    /// <summary>Deflation: devices with one diagonal entry act as one pole, and what is at right angles to p among them keeps that entry.</summary>
    private void MergeEqualPoles()
    {
        for (var rank = 0; rank < coupled.Length; rank++)
        {
            poles[rank] = diagonal[coupled[rank]];
        }

        Array.Sort(poles, coupled, 0, coupled.Length);
        poleCount = 0;
        foreach (var i in coupled)
        {
            if (poleCount == 0 || diagonal[i] != poles[poleCount - 1])
            {
                (poles[poleCount], weights[poleCount]) = (diagonal[i], 0);
                poleCount++;
            }

            poleOf[i] = poleCount - 1;
            weights[poleCount - 1] += coupling[i] * coupling[i];
        }
    }

    private void CorrectByShermanMorrison(Span<double> result)
    {
        double along = 0, stiffness = 1;
        foreach (var i in coupled)
        {
            along += coupling[i] * result[i];
            stiffness += coupling[i] * coupling[i] / diagonal[i];
        }

        foreach (var i in coupled)
        {
            result[i] -= coupling[i] / diagonal[i] * (along / stiffness);
        }
    }

    private void ApplyEigenpairs(ReadOnlySpan<double> vector, Span<double> result)
    {
        Array.Clear(projections);
        Array.Clear(totals);
        foreach (var i in coupled)
        {
            projections[poleOf[i]] += coupling[i] * vector[i];
        }

        var distinct = poles.AsSpan(0, poleCount);
        foreach (var root in roots.AsSpan(0, poleCount))
        {
            var along = SecularEquation.Terms(distinct, projections, root.Pole, root.Offset).Value / root.NormSquared;
            SecularEquation.AddEigenvector(totals, distinct, root, along * Inverted(root.Eigenvalue));
        }

        foreach (var i in coupled)
        {
            var pole = poleOf[i];
            var isAlone = weights[pole] == coupling[i] * coupling[i];
            var across = isAlone ? 0 : vector[i] - (coupling[i] * projections[pole] / weights[pole]);
            result[i] = (across * Inverted(diagonal[i])) + (coupling[i] * totals[pole]);
        }
    }
}
