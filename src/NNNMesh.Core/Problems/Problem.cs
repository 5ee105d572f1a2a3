namespace NNNMesh.Core.Problems;

/// <summary>Minimise <c>BaseCost + Cost·x + (Gamma/2)(PowerKw·x − TargetKw)²</c> over on/off choices x.</summary>
internal sealed record Problem(double[] PowerKw, double[] Cost, double TargetKw, double Gamma, double BaseCost = 0)
{
    public int Count => PowerKw.Length;

    /// <summary>The price of missing the target by <paramref name="mismatchKw"/>.</summary>
    public static double Penalty(double gamma, double mismatchKw) => 0.5 * gamma * mismatchKw * mismatchKw;

    public double PowerKwOf(ReadOnlySpan<bool> on) => SumWhere(PowerKw, on);

    public double CostOf(ReadOnlySpan<bool> on) => BaseCost + SumWhere(Cost, on) + Penalty(Gamma, PowerKwOf(on) - TargetKw);

    /// <summary>The Lagrangian bound g(λ): no choice costs less, whatever the price.</summary>
    public double BoundAt(double price)
    {
        var gain = default(CompensatedSum);
        for (var i = 0; i < Count; i++)
        {
            gain.Add(Math.Min(0, Cost[i] - (price * PowerKw[i])));
        }

        return Certificate.Bound(BaseCost + gain.Value, price, TargetKw, Gamma);
    }

    private static double SumWhere(double[] values, ReadOnlySpan<bool> on)
    {
        var sum = default(CompensatedSum);
        for (var i = 0; i < values.Length; i++)
        {
            sum.Add(on[i] ? values[i] : 0);
        }

        return sum.Value;
    }
}
