using System.Numerics;

namespace NNNMesh.Solvers.Hopfield;

/// <summary>An eigenvalue, held as an offset from its nearest pole so that its distance to every pole keeps full precision.</summary>
/// <param name="NormSquared">Σ w_j/(d_j − λ)², the squared length of the eigenvector z_j/(d_j − λ).</param>
internal readonly record struct SecularRoot(double Pole, double Offset, double NormSquared)
{
    public double Eigenvalue => Pole + Offset;
}

/// <summary>The eigenvalues of diag(d) + zzᵀ are the roots of 1 + Σ w_j/(d_j − λ), w = z². One lies above each pole d_j.</summary>
internal static class SecularEquation
{
    private const int MaxIterations = 100;
    private const double Rounding = 1e-15;

    /// <param name="poles">Strictly rising.</param>
    /// <param name="weights">All above zero.</param>
    public static SecularRoot RootAbove(int index, ReadOnlySpan<double> poles, ReadOnlySpan<double> weights)
    {
        var isLast = index == poles.Length - 1;
        var gap = isLast ? 2 * Sum(weights) : poles[index + 1] - poles[index];
        var (pole, offset, low, high) = (poles[index], gap / 2, 0.0, gap);
        var split = index + 1;
        for (var iteration = 0; ; iteration++)
        {
            var (below, belowSlope) = Terms(poles[..split], weights[..split], pole, offset);
            var (above, aboveSlope) = Terms(poles[split..], weights[split..], pole, offset);
            var value = 1 + below + above;
            if (iteration == 0 && value < 0 && !isLast)
            {
                (pole, offset, low, high) = (poles[split], -gap / 2, -gap, 0);
            }

            if (Math.Abs(value) <= Rounding * (1 + above - below) || iteration == MaxIterations)
            {
                return new SecularRoot(pole, offset, belowSlope + aboveSlope);
            }

            // Stand in for each side by a constant and its nearest pole, matching value and slope, and solve that.
            (low, high) = value < 0 ? (offset, high) : (low, offset);
            var (toBelow, toAbove) = offset > 0 ? (-offset, gap - offset) : (-gap - offset, -offset);
            var constant = value - (belowSlope * toBelow) - (aboveSlope * toAbove);
            var (belowWeight, aboveWeight) = (belowSlope * toBelow * toBelow, aboveSlope * toAbove * toAbove);
            var next = offset > 0 ? TwoPoleRoot(constant, belowWeight, aboveWeight, gap) : -TwoPoleRoot(-constant, aboveWeight, belowWeight, gap);
            if (Math.Abs(next - offset) <= Rounding * Math.Abs(offset))
            {
                return new SecularRoot(pole, offset, belowSlope + aboveSlope);
            }

            offset = next > low && next < high ? next : (low + high) / 2;
        }
    }

    /// <summary>Σ w_j/(d_j − λ) and its slope, at λ = pole + offset.</summary>
    public static (double Value, double Slope) Terms(ReadOnlySpan<double> poles, ReadOnlySpan<double> weights, double pole, double offset)
    {
        Vector<double> values = default, slopes = default, origin = new(pole), shift = new(offset);
        var j = 0;
        for (; j <= poles.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            var inverse = Vector<double>.One / (new Vector<double>(poles[j..]) - origin - shift);
            var term = new Vector<double>(weights[j..]) * inverse;
            values += term;
            slopes += term * inverse;
        }

        var (value, slope) = (Vector.Sum(values), Vector.Sum(slopes));
        for (; j < poles.Length; j++)
        {
            var inverse = 1 / (poles[j] - pole - offset);
            value += weights[j] * inverse;
            slope += weights[j] * inverse * inverse;
        }

        return (value, slope);
    }

    /// <summary>Adds scale/(d_j − λ) to each total.</summary>
    public static void AddEigenvector(Span<double> totals, ReadOnlySpan<double> poles, SecularRoot root, double scale)
    {
        Vector<double> origin = new(root.Pole), shift = new(root.Offset), scales = new(scale);
        var j = 0;
        for (; j <= poles.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            (new Vector<double>(totals[j..]) + (scales / (new Vector<double>(poles[j..]) - origin - shift))).CopyTo(totals[j..]);
        }

        for (; j < poles.Length; j++)
        {
            totals[j] += scale / (poles[j] - root.Pole - root.Offset);
        }
    }

    /// <summary>The root in (0, gap] of constant − near/t + far/(gap − t), by whichever form of the quadratic does not cancel.</summary>
    private static double TwoPoleRoot(double constant, double near, double far, double gap)
    {
        var middle = (constant * gap) + near + far;
        var radical = Math.Sqrt(Math.Max(0, (middle * middle) - (4 * constant * near * gap)));
        return middle > 0 ? 2 * near * gap / (middle + radical) : (middle - radical) / (2 * constant);
    }

    private static double Sum(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }
}
