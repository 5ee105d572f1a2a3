using NNNMesh.Core.Problems;

namespace NNNMesh.Solvers.Baselines;

/// <summary>
/// The best choice that brute force has met, as one bit for each device. Choices are ranked by their excess over the
/// least that the devices can cost. Where the rounding of that could mislead, near ties are costed exactly.
/// </summary>
internal sealed class BestChoice(Problem problem, int start)
{
    private readonly double leastCost = problem.Cost.Select((cost, i) => cost < 0 ? (ExactSum)cost + (problem.CostRemainder?[i] ?? 0) : 0)
        .Aggregate(problem.BaseCost, (sum, cost) => sum + cost).Value;

    private readonly double sizeKw = Math.Abs(problem.TargetKw) + problem.PowerKw.Sum(Math.Abs);
    private readonly bool[] scratch = new bool[problem.Count];
    private int choice = start;
    private double excess = double.PositiveInfinity;
    private double margin;
    private double? exactCost;

    /// <summary>A choice whose excess reaches this is no better.</summary>
    public double Threshold => excess + margin;

    public double RoughCost => leastCost + excess;

    public bool[] States() => [.. StatesOf(choice)];

    /// <summary>Takes a choice whose excess is below the <see cref="Threshold"/>.</summary>
    public void Offer(int offered, double offeredExcess, double mismatchKw)
    {
        double? offeredCost = null;
        if (offeredExcess >= excess - margin)
        {
            exactCost ??= problem.CostOf(StatesOf(choice));
            offeredCost = problem.CostOf(StatesOf(offered));
            if (offeredCost >= exactCost)
            {
                return;
            }
        }

        choice = offered;
        excess = offeredExcess;
        exactCost = offeredCost;

        // Both this choice and a rival are rounded.
        var rounding = 2 * ((Rounding.Relative * excess) + Rounding.OfPowers(problem.Gamma, mismatchKw, sizeKw));
        var isHarmless = rounding <= Math.Max(problem.NegligibleCost, Certificate.OptimalGap / 4 * Math.Abs(RoughCost));
        margin = isHarmless ? 0 : rounding;
    }

    private bool[] StatesOf(int bits)
    {
        for (var i = 0; i < scratch.Length; i++)
        {
            scratch[i] = ((bits >> i) & 1) == 1;
        }

        return scratch;
    }
}
