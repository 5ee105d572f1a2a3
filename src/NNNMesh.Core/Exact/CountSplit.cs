using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>
/// Uses the fact that a whole number of devices flips. Where sizes are nearly equal, or each cost is one price per kW plus
/// one fixed sum, g(λ) gains much from a fraction of a device, and the price misleads the search.
/// </summary>
/// <remarks>
/// Count +1 for a flip that raises the power and −1 for one that lowers it, leaving out devices that cost nothing. The relaxed
/// optimum has a count between two whole numbers. Each side is searched at its own prices, and the lower bound holds for both.
/// </remarks>
internal sealed class CountSplit
{
    /// <summary>About the work of finding both sides' charges, for each candidate.</summary>
    public const int WorkPerDevice = 25;

    private readonly SearchLedger ledger;
    private readonly int[] devices;
    private readonly Problem flips;
    private readonly CountSide[] sides;

    public CountSplit(CentredProblem centred, Candidates candidates, SearchLedger ledger)
    {
        (this.ledger, devices) = (ledger, candidates.Devices.ToArray());
        flips = new Problem(Array.ConvertAll(devices, centred.FlipKw), Array.ConvertAll(devices, centred.FlipCost), -centred.MismatchKw, centred.Problem.Gamma);
        var counts = Array.ConvertAll(devices, device => (sbyte)(centred.Problem.Cost[device] == 0 ? 0 : Math.Sign(centred.FlipKw(device))));
        var below = centred.MismatchKw < 0 ? 0 : -1;
        sides = [new CountSide(flips, counts, 1, below), new CountSide(flips, counts, -1, below + 1)];
        Array.ForEach(sides, side => side.FindCharge(ledger));
    }

    /// <summary>A bound on the excess of every answer that flips only candidates.</summary>
    public double Bound => Math.Min(sides[0].Bound, sides[1].Bound);

    /// <summary>Searches each side that may hold a better answer, the more promising first.</summary>
    public void Search(ExactLimits limits)
    {
        foreach (var side in sides.OrderBy(side => side.Bound).Where(side => side.IsOpen && side.Bound < ledger.Cutoff && ledger.Stop is null))
        {
            var centred = new CentredProblem(side.Charged());
            var inner = new SearchLedger(centred, limits.MaxWork, ledger);
            new PassSchedule(centred, inner, limits).Run();
            Offer(centred.Choice(inner.BestFlips));
            (side.Bound, side.IsOpen) = (Math.Max(side.Bound, inner.ProvenCost - side.Noise), !inner.IsProved);
        }
    }

    private void Offer(bool[] made)
    {
        if (flips.CostOf(made) is var excess && excess < ledger.Best)
        {
            ledger.Improve(excess);
            ledger.BestFlips = [.. devices.Where((_, i) => made[i])];
        }
    }
}
