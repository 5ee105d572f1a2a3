namespace NNNMesh.Core.Problems;

/// <summary>Minimise <c>BaseCost + Cost·x + (Gamma/2)(PowerKw·x − TargetKw)²</c> over on/off choices x.</summary>
internal sealed record Problem(double[] PowerKw, double[] Cost, double TargetKw, double Gamma, ExactSum BaseCost = default)
{
    public int Count => PowerKw.Length;

    /// <summary>What each <see cref="Cost"/> lost when a switching cost was folded in. Null when none lost anything.</summary>
    public double[]? CostRemainder { get; init; }

    /// <summary>Rounding up to this size is ignored, whatever the cost.</summary>
    public double NegligibleCost { get; init; } = Rounding.Negligible;

    /// <summary>The price of missing the target by <paramref name="mismatchKw"/>.</summary>
    public static double Penalty(double gamma, double mismatchKw) => 0.5 * gamma * mismatchKw * mismatchKw;

    public double PowerKwOf(ReadOnlySpan<bool> on)
    {
        var sum = default(CompensatedSum);
        for (var i = 0; i < PowerKw.Length; i++)
        {
            sum.Add(on[i] ? PowerKw[i] : 0);
        }

        return sum.Value;
    }

    /// <summary>The whole cost of a choice. The devices' costs are added exactly.</summary>
    public double CostOf(ReadOnlySpan<bool> on) => DeviceCostOf(on) + Penalty(Gamma, PowerKwOf(on) - TargetKw);

    /// <summary>The cost of a choice without the price of its mismatch, rounded once.</summary>
    public double DeviceCostOf(ReadOnlySpan<bool> on)
    {
        var total = BaseCost;
        total.AddWhere(Cost, on);
        if (CostRemainder is not null)
        {
            total.AddWhere(CostRemainder, on);
        }

        return total.Value;
    }

    /// <summary>The Lagrangian bound g(λ): up to rounding no choice costs less, whatever the price.</summary>
    public double BoundAt(double price)
    {
        var gain = default(CompensatedSum);
        for (var i = 0; i < Count; i++)
        {
            gain.Add(Math.Min(0, Cost[i] - (price * PowerKw[i])));
        }

        return Certificate.Bound(BaseCost.Value + gain.Value, price, TargetKw, Gamma);
    }

    /// <summary>How far two honest reckonings of a choice's cost can differ.</summary>
    /// <param name="otherKw">The size of any further powers that one of them adds up.</param>
    public double RoundingOf(ReadOnlySpan<bool> on, double otherKw = 0)
    {
        var sizeKw = Math.Abs(TargetKw) + otherKw;
        for (var i = 0; i < Count; i++)
        {
            sizeKw += on[i] ? Math.Abs(PowerKw[i]) : 0;
        }

        return NegligibleCost + Rounding.OfPowers(Gamma, PowerKwOf(on) - TargetKw, sizeKw);
    }

    /// <summary><see cref="Certificate.Reconcile"/> for the choice <paramref name="on"/>, which costs <paramref name="cost"/>.</summary>
    public double Reconcile(ReadOnlySpan<bool> on, double cost, double lowerBound) =>
        lowerBound <= cost ? lowerBound : Certificate.Reconcile(cost, lowerBound, RoundingOf(on));
}
