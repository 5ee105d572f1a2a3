namespace NNNMesh.Core.Exact;

/// <summary>
/// The greatest step of which a set of powers are all multiples. Sizes such as 1.2 and 3.5 kW move the total only in
/// steps of 0.1 kW, so some mismatch can be unavoidable, which a continuous bound never sees.
/// </summary>
internal static class PowerLattice
{
    /// <summary>The step of no powers at all.</summary>
    public const double Empty = double.PositiveInfinity;

    /// <summary>The step of powers that share none.</summary>
    public const double None = 0;

    /// <summary>A few roundings: those of reading two decimals, changing their unit and dividing them.</summary>
    private const double Tolerance = 1.5e-15;

    private const double MaxMultiple = 1e11;

    /// <summary>The step once <paramref name="powerKw"/> joins the set.</summary>
    public static double Add(double stepKw, double powerKw)
    {
        if (stepKw is None or Empty)
        {
            return stepKw == None ? None : Math.Abs(powerKw);
        }

        var ratio = Math.Abs(powerKw) / stepKw;
        return IsWhole(ratio) ? stepKw : Refine(stepKw, ratio);
    }

    /// <summary>The least mismatch that whole steps can leave of <paramref name="mismatchKw"/>.</summary>
    public static double Remainder(double stepKw, double mismatchKw) =>
        stepKw == None ? 0 : stepKw == Empty ? mismatchKw : Math.FusedMultiplyAdd(-stepKw, Math.Round(mismatchKw / stepKw), mismatchKw);

    private static bool IsWhole(double multiple) => Math.Abs(multiple - Math.Round(multiple)) <= Tolerance * multiple;

    /// <summary>Tries the denominators of the ratio's continued fraction, which grow at least as fast as Fibonacci's numbers.</summary>
    private static double Refine(double stepKw, double ratio)
    {
        var (previous, denominator, rest) = (0.0, 1.0, ratio - Math.Floor(ratio));
        while (rest > 0 && denominator * Math.Max(1, ratio) < MaxMultiple)
        {
            var term = Math.Floor(1 / rest);
            (previous, denominator, rest) = (denominator, (term * denominator) + previous, (1 / rest) - term);
            if (denominator * Math.Max(1, ratio) < MaxMultiple && IsWhole(ratio * denominator))
            {
                return stepKw / denominator;
            }
        }

        return None;
    }
}
