namespace NNNMesh.Solvers.Semidefinite;

/// <summary>Newton's method on a rising function, kept inside a bracket that may span hundreds of orders of magnitude.</summary>
internal static class RisingRoot
{
    private const int MaxIterations = 200;

    /// <summary>
    /// Returns the root, or the end of the bracket that is nearest to it. The function's last call was at that point.
    /// It stops where the value is within <paramref name="tolerance"/> of zero or no double lies nearer.
    /// </summary>
    /// <param name="scale">Distances below this are split evenly, and larger ones by their logarithm.</param>
    public static double Find(Func<double, (double Value, double Slope)> function, double low, double high, double guess, double scale, double tolerance)
    {
        var point = Math.Clamp(guess, low, high);
        var (lastValue, lowIsUntried) = (double.PositiveInfinity, true);
        for (var iteration = 1; ; iteration++)
        {
            var (value, slope) = function(point);
            (low, high, lowIsUntried) = value < 0 ? (point, high, false) : (low, point, lowIsUntried);
            var next = point - (value / slope);
            if (Math.Abs(value) <= tolerance || next == point || low == high || iteration == MaxIterations)
            {
                return point;
            }

            if (next <= low && lowIsUntried)
            {
                next = low;
            }
            else if (!(next > low && next < high) || Math.Abs(value) > 0.7 * lastValue)
            {
                next = Middle(low, high, scale);
                if (next <= low || next >= high)
                {
                    return point;
                }
            }

            (point, lastValue) = (next, Math.Abs(value));
        }
    }

    private static double Middle(double low, double high, double scale) =>
        high - low <= Math.Max(scale, Math.Min(Math.Abs(low), Math.Abs(high)))
            ? (low + high) / 2
            : scale * Math.Sinh((Math.Asinh(low / scale) + Math.Asinh(high / scale)) / 2);
}
