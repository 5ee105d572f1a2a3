using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Semidefinite;

/// <summary>
/// The semidefinite relaxation, solved through its structure in O(n) memory; docs/paper-methods.md has the derivation.
/// It beats the box relaxation only by charging for the variance of the box's one part-on device.
/// </summary>
/// <param name="Bound">The value of a feasible point of the dual, so it is valid however roughly the search ended.</param>
internal sealed record ShorRelaxation(double[] X, double Price, double Bound)
{
    private const int Bisections = 44;

    /// <summary>Covers the rounding in a bound's terms, relative to their size.</summary>
    private const double Rounding = 1e-15;

    public static ShorRelaxation Solve(Problem problem, CancellationToken cancellation)
    {
        var box = BoxRelaxation.Solve(problem);
        var multipliers = new double[problem.Count];
        var boxBound = DualBound(problem, multipliers, box.Price);
        if (box.Marginal is not { } marginal)
        {
            return new ShorRelaxation(box.X, box.Price, boxBound);
        }

        // The optimum is convex in the marginal device's part.
        var market = new PlanarMarket(problem, marginal);
        var (low, high, part) = (0.0, 1.0, 0.5);
        for (var bisection = 0; bisection < Bisections && (bisection == 0 || !cancellation.IsCancellationRequested); bisection++)
        {
            part = (low + high) / 2;
            (low, high) = market.Settle(part) < 0 ? (part, high) : (low, part);
        }

        var x = (double[])box.X.Clone();
        for (var i = 0; i < x.Length; i++)
        {
            if (i != marginal && problem.PowerKw[i] != 0)
            {
                (multipliers[i], x[i]) = market.Answer(i, problem.PowerKw[i]);
            }
        }

        var raises = problem.PowerKw[marginal] > 0;
        x[marginal] = raises ? part : 1 - part;
        var odds = Math.Sqrt(part / (1 - part));
        var bound = Math.Min(
            DualBound(problem, multipliers, market.Price + (market.Height * odds), marginal, !raises),
            DualBound(problem, multipliers, market.Price - (market.Height / odds), marginal, raises));
        return new ShorRelaxation(Balanced(problem, x, box.X, marginal), market.Price, bound > boxBound ? bound : boxBound);
    }

    /// <summary>
    /// A bound that is good for any price and any multipliers of zero or more, on every choice that has the held device as stated.
    /// With the marginal device held, the lesser of its two states' bounds is the dual's Δ.
    /// </summary>
    private static double DualBound(Problem problem, double[] multipliers, double price, int? held = null, bool isOn = false)
    {
        var sum = default(CompensatedSum);
        var baseCost = problem.BaseCost.Value;
        var size = Math.Abs(baseCost) + Math.Abs(price * problem.TargetKw) + (price * price / problem.Gamma);
        for (var i = 0; i < problem.Count; i++)
        {
            var reduced = problem.Cost[i] - (price * problem.PowerKw[i]);

            // r·x + μ(x² − x) is least at this x.
            var x = i == held ? (isOn ? 1 : 0) : multipliers[i] > 0 ? 0.5 - (reduced / (2 * multipliers[i])) : reduced < 0 ? 1 : 0;
            sum.Add(multipliers[i] > 0 ? -multipliers[i] * x * x : reduced * x);

            // A reduced cost that is all rounding may have the wrong sign, so it counts even where x is 0.
            var deviceSize = Math.Abs(problem.Cost[i]) + Math.Abs(price * problem.PowerKw[i]);
            var isUnsure = Math.Abs(reduced) <= Rounding * deviceSize;
            size += deviceSize * Math.Max(Math.Abs(x), isUnsure ? 1 : 0);
        }

        return Certificate.Bound(baseCost + sum.Value, price, problem.TargetKw, problem.Gamma) - (Rounding * size);
    }

    /// <summary>
    /// Among equal prices the others can offset more variance than the marginal device has, which leaves one of them
    /// with too much. The box's optimum has the opposite fault at the same cost, so a point between the two has neither.
    /// </summary>
    private static double[] Balanced(Problem problem, double[] x, double[] boxX, int marginal)
    {
        double Blend(int i, double weight) => x[i] + (weight * (boxX[i] - x[i]));
        double DeviationKw(int i, double weight) => Math.Abs(problem.PowerKw[i]) * Math.Sqrt(Math.Max(0, Blend(i, weight) * (1 - Blend(i, weight))));
        double ExcessKw(int device, double weight) => (2 * DeviationKw(device, weight)) - Enumerable.Range(0, x.Length).Sum(i => DeviationKw(i, weight));
        var widest = Enumerable.Range(0, x.Length).MaxBy(i => DeviationKw(i, 0));
        if (widest == marginal || ExcessKw(widest, 0) <= 0)
        {
            return x;
        }

        var (low, high) = (0.0, 1.0);
        for (var bisection = 0; bisection < Bisections; bisection++)
        {
            var middle = (low + high) / 2;
            (low, high) = ExcessKw(marginal, middle) < 0 ? (middle, high) : (low, middle);
        }

        return [.. Enumerable.Range(0, x.Length).Select(i => Blend(i, low))];
    }
}
