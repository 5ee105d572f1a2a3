using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>
/// Finishes a proof that rounding spoilt. A device many orders of magnitude larger than the answer blurs the sums it takes
/// part in, so the largest is fixed on and off in turn, and each half is searched at its own scale.
/// </summary>
internal sealed class ScaleSplit
{
    private const int MaxDepth = 200;
    private const int MaxSplits = 2000;

    /// <summary>Fewer splits are allowed the more devices each must read.</summary>
    private const int MaxDevicesRead = 20_000_000;

    private readonly Problem whole;
    private readonly Problem rest;
    private readonly bool[] fixedOn;
    private readonly Func<Problem, Solution> search;
    private Solution best;
    private int splitsLeft;

    private ScaleSplit(Problem problem, Solution blurred, Func<Problem, Solution> search)
    {
        (whole, best, this.search) = (problem, blurred, search);
        rest = problem with { PowerKw = [.. problem.PowerKw], Cost = [.. problem.Cost] };
        fixedOn = new bool[problem.Count];
        splitsLeft = Math.Min(MaxSplits, MaxDevicesRead / (2 * problem.Count));
    }

    public static Solution Sharpen(Problem problem, Solution blurred, Func<Problem, Solution> search)
    {
        var split = new ScaleSplit(problem, blurred, search);
        CompensatedSum targetKw = default, baseCost = default;
        targetKw.Add(problem.TargetKw);
        baseCost.Add(problem.BaseCost);
        var bound = Math.Min(Math.Max(split.Split(targetKw, baseCost, 0), blurred.LowerBound), split.best.Cost);
        return split.best with { LowerBound = bound, StopReason = Certificate.ProvesOptimal(split.best.Cost, bound) ? StopReason.Optimal : split.best.StopReason };
    }

    /// <summary>Returns a bound on every answer with the devices fixed so far.</summary>
    private double Split(CompensatedSum targetKw, CompensatedSum baseCost, int depth)
    {
        var device = Array.IndexOf(rest.PowerKw, rest.PowerKw.MaxBy(Math.Abs));
        if (depth == MaxDepth || splitsLeft-- <= 0 || rest.PowerKw[device] == 0)
        {
            return double.NegativeInfinity;
        }

        (rest.PowerKw[device], rest.Cost[device]) = (0, 0);
        var boundWhenOff = Search(targetKw, baseCost, depth);
        targetKw.Add(-whole.PowerKw[device]);
        baseCost.Add(whole.Cost[device]);
        fixedOn[device] = true;
        var boundWhenOn = Search(targetKw, baseCost, depth);
        (rest.PowerKw[device], rest.Cost[device], fixedOn[device]) = (whole.PowerKw[device], whole.Cost[device], false);
        return Math.Min(boundWhenOff, boundWhenOn);
    }

    private double Search(CompensatedSum targetKw, CompensatedSum baseCost, int depth)
    {
        var part = search(rest with { TargetKw = targetKw.Value, BaseCost = baseCost.Value });
        var on = part.On.Zip(fixedOn, (chosen, given) => chosen || given).ToArray();
        var cost = whole.CostOf(on);
        if (cost < best.Cost)
        {
            best = best with { On = on, Cost = cost };
        }

        if (part.StopReason == StopReason.Optimal)
        {
            return cost - (part.Cost - part.LowerBound);
        }

        if (part.StopReason != StopReason.Converged)
        {
            (best, splitsLeft) = (best with { StopReason = part.StopReason }, 0);
        }

        return part.LowerBound >= best.Cost ? part.LowerBound : Math.Max(part.LowerBound, Split(targetKw, baseCost, depth + 1));
    }
}
