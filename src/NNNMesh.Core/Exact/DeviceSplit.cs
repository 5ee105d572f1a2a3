using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>How one search ended. <paramref name="Obstacle"/> is the device to split on, when one kept it from a proof.</summary>
internal sealed record Attempt(Solution Solution, int? Obstacle);

/// <summary>
/// Branches on a device that dwarfs the others. At the margin it holds the price far from where the rest would set it, and
/// elsewhere its rounding can blur the proof. With it fixed on and off, each half is searched at its own price and scale.
/// </summary>
/// <param name="whole">The problem before any device is fixed.</param>
/// <param name="search">Searches a part, and is told whether it may give up on meeting an obstacle.</param>
internal sealed class DeviceSplit(Problem whole, Func<Problem, bool, Attempt> search)
{
    private const int MaxDepth = 200;
    private const int MaxSplits = 2000;

    /// <summary>Fewer splits are allowed the more devices each must read.</summary>
    private const int MaxDevicesRead = 200_000_000;

    private readonly Problem rest = whole with
    {
        PowerKw = [.. whole.PowerKw],
        Cost = [.. whole.Cost],
        CostRemainder = whole.CostRemainder?.ToArray(),
    };

    private readonly bool[] fixedOn = new bool[whole.Count];
    private Solution best = new([], double.PositiveInfinity, double.NegativeInfinity, StopReason.Converged);
    private int splitsLeft = Math.Min(MaxSplits, MaxDevicesRead / (2 * whole.Count));

    public Solution Finish(Solution unproved, int obstacle)
    {
        best = unproved;
        var targetKw = default(CompensatedSum);
        targetKw.Add(whole.TargetKw);
        var splitBound = Split(obstacle, targetKw, whole.BaseCost, 1);
        var bound = whole.Reconcile(best.On, best.Cost, Math.Max(splitBound, unproved.LowerBound));
        return best with { LowerBound = bound, StopReason = Certificate.ProvesOptimal(best.Cost, bound) ? StopReason.Optimal : best.StopReason };
    }

    /// <summary>Returns a bound on every answer with the devices fixed so far.</summary>
    private double Split(int device, CompensatedSum targetKw, ExactSum baseCost, int depth)
    {
        splitsLeft--;
        var remainder = whole.CostRemainder?[device] ?? 0;
        SetInRest(device, 0, 0, 0);
        var boundWhenOff = Search(targetKw, baseCost, depth);
        targetKw.Add(-whole.PowerKw[device]);
        baseCost.Add(whole.Cost[device]);
        baseCost.Add(remainder);
        fixedOn[device] = true;
        var boundWhenOn = Search(targetKw, baseCost, depth);
        fixedOn[device] = false;
        SetInRest(device, whole.PowerKw[device], whole.Cost[device], remainder);
        return Math.Min(boundWhenOff, boundWhenOn);
    }

    private void SetInRest(int device, double powerKw, double cost, double remainder)
    {
        rest.PowerKw[device] = powerKw;
        rest.Cost[device] = cost;
        rest.CostRemainder?[device] = remainder;
    }

    private double Search(CompensatedSum targetKw, ExactSum baseCost, int depth)
    {
        var maySplit = depth < MaxDepth && splitsLeft > 0;
        var (part, obstacle) = search(rest with { TargetKw = targetKw.Value, BaseCost = baseCost }, maySplit);
        var on = part.On;
        for (var i = 0; i < on.Length; i++)
        {
            on[i] |= fixedOn[i];
        }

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
            best = best with { StopReason = part.StopReason };
        }

        return maySplit && obstacle is { } device && part.LowerBound < best.Cost
            ? Math.Max(part.LowerBound, Split(device, targetKw, baseCost, depth + 1))
            : part.LowerBound;
    }
}
