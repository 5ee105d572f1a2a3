using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>
/// A problem seen from its best price. Every choice is the base choice with some devices flipped, and costs
/// <see cref="Bound"/> plus an excess: the flips' costs, none negative, and the penalty of <see cref="MismatchKw"/> plus their sizes.
/// </summary>
internal sealed class CentredProblem
{
    /// <summary>A reduced cost this small beside the cost is the rounding of an equal price.</summary>
    private const double TieTolerance = 4.5e-16;

    private readonly double[] powerKw;
    private readonly double[] cost;
    private readonly bool[] baseOn;
    private readonly double costSize;
    private readonly double sumRounding;

    public CentredProblem(Problem problem)
    {
        (Problem, powerKw, cost) = (problem, problem.PowerKw, problem.Cost);
        Price = BestPrice.Of(problem);
        baseOn = new bool[problem.Count];

        var overKw = default(CompensatedSum);
        overKw.Add(-problem.TargetKw);
        var size = 0.0;
        var ties = new List<int>();
        for (var i = 0; i < baseOn.Length; i++)
        {
            var reduced = ReducedCost(i);
            var isTie = reduced == 0 && powerKw[i] != 0;
            if (isTie)
            {
                ties.Add(i);
            }

            baseOn[i] = reduced < 0;
            var share = (double)(reduced < 0 ? 1 : 0);
            overKw.Add(share * powerKw[i]);
            size += Math.Abs(cost[i]);
        }

        // Devices at the price itself are free to go either way, so they take the base as near to the target as they can.
        foreach (var i in ties)
        {
            var mismatchKw = overKw.Value + (Price / problem.Gamma);
            if (Math.Abs(mismatchKw + powerKw[i]) < Math.Abs(mismatchKw))
            {
                baseOn[i] = true;
                overKw.Add(powerKw[i]);
            }
        }

        MismatchKw = overKw.Value + (Price / problem.Gamma);
        var deviceCost = problem.DeviceCostOf(baseOn);
        Bound = Certificate.Bound(deviceCost, Price, -overKw.Value, problem.Gamma);
        sumRounding = Certificate.RoundingOfBound(deviceCost, Price, -overKw.Value, problem.Gamma);
        costSize = size;
    }

    public Problem Problem { get; }

    public double Price { get; }

    /// <summary>g(λ) at <see cref="Price"/>, as doubles give it.</summary>
    public double Bound { get; }

    /// <summary>The base choice's power, less the power that is ideal at this price.</summary>
    public double MismatchKw { get; }

    /// <summary>The bound that follows when no choice has less than this excess, whatever the rounding.</summary>
    public double ProvenBound(double excess = 0)
    {
        var bound = Bound + excess;
        var rounding = sumRounding + (Rounding.LastPlace * excess) + FlipRounding(excess, bound);
        return bound - Rounding.Margin(rounding, bound, Problem.NegligibleCost);
    }

    /// <summary>How far the rounding of <see cref="FlipCost"/> can move an excess of up to <paramref name="excess"/>.</summary>
    /// <param name="figure">A cost beside which negligible rounding need not be measured closely.</param>
    public double FlipRounding(double excess, double figure)
    {
        var worstCase = 2 * TieTolerance * costSize;
        if (Rounding.Margin(worstCase, figure, negligible: 0) == 0)
        {
            return worstCase;
        }

        var rounding = 0.0;
        for (var i = 0; i < baseOn.Length; i++)
        {
            // A flip that is not a tie is right to within half of its cost, so dearer ones cannot take part.
            var flipCost = FlipCost(i);
            if (flipCost <= 2 * excess)
            {
                var reduced = Math.FusedMultiplyAdd(-Price, powerKw[i], cost[i]) + (Problem.CostRemainder?[i] ?? 0);
                rounding += Math.Abs((baseOn[i] ? -reduced : reduced) - flipCost);
            }
        }

        return rounding;
    }

    public double Penalty(double mismatchKw) => Problem.Penalty(Problem.Gamma, mismatchKw);

    public double FlipCost(int device) => Math.Abs(ReducedCost(device));

    /// <summary>The change in power when the device leaves its base state.</summary>
    public double FlipKw(int device) => powerKw[device] * (1 - (2 * (baseOn[device] ? 1 : 0)));

    public bool[] Choice(List<int> flipped)
    {
        var on = (bool[])baseOn.Clone();
        foreach (var device in flipped)
        {
            on[device] = !on[device];
        }

        return on;
    }

    private double ReducedCost(int device)
    {
        var reduced = cost[device] - (Price * powerKw[device]);
        return Math.Abs(reduced) <= TieTolerance * Math.Abs(cost[device]) ? 0 : reduced;
    }
}
