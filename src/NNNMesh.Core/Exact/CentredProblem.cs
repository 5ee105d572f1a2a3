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

    public CentredProblem(Problem problem)
    {
        (Problem, powerKw, cost) = (problem, problem.PowerKw, problem.Cost);
        Price = BestPrice.Of(problem);
        baseOn = new bool[problem.Count];

        CompensatedSum overKw = default, baseCost = default;
        overKw.Add(-problem.TargetKw);
        baseCost.Add(problem.BaseCost);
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
            baseCost.Add(share * cost[i]);
        }

        // Devices at the price itself are free to go either way, so they take the base as near to the target as they can.
        foreach (var i in ties)
        {
            var mismatchKw = overKw.Value + (Price / problem.Gamma);
            if (Math.Abs(mismatchKw + powerKw[i]) < Math.Abs(mismatchKw))
            {
                baseOn[i] = true;
                overKw.Add(powerKw[i]);
                baseCost.Add(cost[i]);
            }
        }

        MismatchKw = overKw.Value + (Price / problem.Gamma);
        Bound = Certificate.Bound(baseCost.Value, Price, -overKw.Value, problem.Gamma);
    }

    public Problem Problem { get; }

    public double Price { get; }

    /// <summary>g(λ) at <see cref="Price"/>.</summary>
    public double Bound { get; }

    /// <summary>The base choice's power, less the power that is ideal at this price.</summary>
    public double MismatchKw { get; }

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
