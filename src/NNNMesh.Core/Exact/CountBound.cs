using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>
/// A bound from the fact that a whole number of devices flips. When each cost is one price per kW plus one fixed sum, as
/// with a common switching cost, g(λ) counts a fraction of that sum, and only this bound closes the gap quickly.
/// </summary>
/// <remarks>
/// Count +1 for a flip that raises the power and −1 for one that lowers it, leaving out devices that cost nothing.
/// The relaxed optimum has a count between two whole numbers. Each side gets a Lagrangian bound, and the lower holds for all.
/// </remarks>
internal sealed class CountBound
{
    /// <summary>The work of the whole bound for each candidate, in states.</summary>
    public const int WorkPerDevice = 100;

    private const int MaxDoublings = 30;
    private const int Sections = 64;
    private const double GoldenSection = 0.6180339887498949;

    private readonly SearchLedger ledger;
    private readonly Problem flips;
    private readonly double[] flipCost;
    private readonly sbyte[] counts;
    private readonly double stepKw;
    private readonly BestPrice bestPrice = new();

    private CountBound(CentredProblem centred, Candidates candidates, SearchLedger ledger)
    {
        var devices = candidates.Devices.ToArray();
        (this.ledger, stepKw) = (ledger, candidates.StepKw);
        flips = new Problem(Array.ConvertAll(devices, centred.FlipKw), new double[devices.Length], -centred.MismatchKw, centred.Problem.Gamma);
        flipCost = Array.ConvertAll(devices, centred.FlipCost);
        counts = Array.ConvertAll(devices, device => (sbyte)(centred.Problem.Cost[device] == 0 ? 0 : Math.Sign(centred.FlipKw(device))));
    }

    /// <summary>A bound on the excess of every answer that flips only candidates.</summary>
    public static double Of(CentredProblem centred, Candidates candidates, SearchLedger ledger)
    {
        var bound = new CountBound(centred, candidates, ledger);
        var below = centred.MismatchKw < 0 ? 0 : -1;
        var atMost = bound.OfSide(1, below);
        return atMost <= ledger.Bound ? atMost : Math.Min(atMost, bound.OfSide(-1, below + 1));
    }

    /// <summary>The best bound given sign × count ≤ sign × limit. It is concave in the multiplier, so a golden section finds it.</summary>
    private double OfSide(int sign, int limit)
    {
        var best = 0.0;
        var (low, high) = (0.0, ledger.Best);
        for (var (doublings, last) = (0, 0.0); doublings < MaxDoublings && IsOpen(); doublings++, high *= 2)
        {
            var value = At(high);
            if (value <= last)
            {
                break;
            }

            last = value;
        }

        var (left, right) = (high * (1 - GoldenSection), high * GoldenSection);
        var (atLeft, atRight) = (At(left), At(right));
        for (var section = 0; section < Sections && IsOpen(); section++)
        {
            if (atLeft < atRight)
            {
                (low, left, atLeft) = (left, right, atRight);
                atRight = At(right = low + (GoldenSection * (high - low)));
            }
            else
            {
                (high, right, atRight) = (right, left, atLeft);
                atLeft = At(left = high - (GoldenSection * (high - low)));
            }
        }

        return best;

        bool IsOpen() => best < ledger.Cutoff && ledger.Stop is null;

        double At(double multiplier)
        {
            var (bound, floor) = Relax(sign * multiplier, limit);
            best = Math.Max(best, bound + floor);
            return bound;
        }
    }

    /// <summary>The bound when each count costs <paramref name="charge"/>, and what the lattice adds to it.</summary>
    private (double Bound, double Floor) Relax(double charge, int limit)
    {
        for (var i = 0; i < flipCost.Length; i++)
        {
            flips.Cost[i] = flipCost[i] + (charge * counts[i]);
        }

        ledger.Spend(flipCost.Length);
        var price = bestPrice.Find(flips);
        var rounding = Rounding.Relative * Math.Abs(charge) * flipCost.Length;
        var remainderKw = PowerLattice.Remainder(stepKw, (price / flips.Gamma) - flips.TargetKw);
        return (flips.BoundAt(price) - (charge * limit) - rounding, Problem.Penalty(flips.Gamma, remainderKw));
    }
}
