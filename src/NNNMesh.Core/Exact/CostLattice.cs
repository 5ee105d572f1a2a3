namespace NNNMesh.Core.Exact;

/// <summary>
/// When the costs are whole cents, or multiples of any one step, and the powers have a step too, only some excesses can
/// occur. Nothing lies between the best answer and the next one down, so the search need not look there.
/// </summary>
internal sealed class CostLattice(CentredProblem centred, double stepKw, double costStep)
{
    private const int MaxPowerSteps = 2048;

    /// <summary>Null when the candidates' powers or costs share no step.</summary>
    public static CostLattice? Of(CentredProblem centred, Candidates candidates)
    {
        var costStep = PowerLattice.Empty;
        foreach (var device in candidates.Devices)
        {
            costStep = centred.Problem.Cost[device] is not 0 and var cost ? PowerLattice.Add(costStep, cost) : costStep;
        }

        return costStep is PowerLattice.None or PowerLattice.Empty || candidates.StepKw == PowerLattice.None ? null : new CostLattice(centred, candidates.StepKw, costStep);
    }

    /// <summary>The highest excess up to <paramref name="limit"/> that can occur, or the limit itself when there are too many to try.</summary>
    public double HighestUpTo(double limit, double reachKw)
    {
        var (first, last) = (Math.Floor((-reachKw - centred.MismatchKw) / stepKw), Math.Ceiling((reachKw - centred.MismatchKw) / stepKw));
        if (last - first > MaxPowerSteps)
        {
            return limit;
        }

        var highest = double.NegativeInfinity;
        for (var i = 0; i <= last - first; i++)
        {
            // The flips' reduced cost is their own cost, a multiple of the step, less the price of the power they add.
            var addedKw = (first + i) * stepKw;
            var penalty = centred.Penalty(centred.MismatchKw + addedKw);
            var offset = penalty - (centred.Price * addedKw);
            highest = penalty > limit ? highest : Math.Max(highest, offset + (costStep * Math.Floor((limit - offset) / costStep)));
        }

        return highest;
    }
}
