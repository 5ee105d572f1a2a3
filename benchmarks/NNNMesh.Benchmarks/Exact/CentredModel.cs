using Google.OrTools.Sat;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Problems;

namespace NNNMesh.Benchmarks.Exact;

/// <summary>
/// The best CP-SAT model we know. Powers are whole steps, the objective is rewritten around the best price, a local search
/// gives the start, and that start's slack bounds the mismatch and removes the devices that cannot flip.
/// </summary>
internal sealed class CentredModel
{
    private const int LocalSearchDevices = 200;

    private readonly CentredProblem centred;
    private readonly CpModel model = new();
    private readonly int[] devices;
    private readonly BoolVar[] flips;

    public CentredModel(Problem problem)
    {
        centred = new CentredProblem(problem);
        var (start, slack) = LocalSearch();
        devices = [.. Enumerable.Range(0, problem.Count).Where(i => problem.PowerKw[i] != 0 && (centred.FlipCost(i) <= slack || start.Contains(i)))];
        flips = Array.ConvertAll(devices, device => model.NewBoolVar($"flip{device}"));
        var stepKw = devices.Length == 0 ? 1 : devices.Aggregate(PowerLattice.Empty, (step, device) => PowerLattice.Add(step, problem.PowerKw[device]));
        ArgumentOutOfRangeException.ThrowIfZero(stepKw);

        // The mismatch is remainder + step × steps.
        var remainderKw = PowerLattice.Remainder(stepKw, centred.MismatchKw);
        var baseSteps = Steps(centred.MismatchKw - remainderKw);
        var reach = (long)Math.Ceiling(Math.Sqrt(2 * slack / problem.Gamma) / stepKw) + 1;
        var (steps, square) = (model.NewIntVar(-reach, reach, "steps"), model.NewIntVar(0, reach * reach, "square"));
        model.Add(LinearExpr.WeightedSum(flips, devices.Select(device => Steps(centred.FlipKw(device)))) + baseSteps == steps);
        model.AddMultiplicationEquality(square, steps, steps);
        model.Model.FloatingPointObjective = new FloatObjectiveProto
        {
            Vars = { flips.Select(flip => flip.Index), steps.Index, square.Index },
            Coeffs = { devices.Select(centred.FlipCost), problem.Gamma * remainderKw * stepKw, centred.Penalty(stepKw) },
            Offset = centred.Bound + centred.Penalty(remainderKw),
        };

        var startSteps = baseSteps + start.Sum(device => Steps(centred.FlipKw(device)));
        model.AddHint(steps, startSteps);
        model.AddHint(square, startSteps * startSteps);
        foreach (var (flip, device) in flips.Zip(devices))
        {
            model.AddHint(flip, start.Contains(device));
        }

        long Steps(double powerKw) => (long)Math.Round(powerKw / stepKw);
    }

    /// <summary>Runs on two workers, to the same relative gap at which exact may stop.</summary>
    public (double Cost, bool IsProved) Solve(double limitSeconds)
    {
        using var solver = new CpSolver();
        solver.StringParameters = $"num_workers:2 max_time_in_seconds:{limitSeconds} absolute_gap_limit:0 relative_gap_limit:{Certificate.OptimalGap / 4}";
        var status = solver.Solve(model);
        return status is CpSolverStatus.Optimal or CpSolverStatus.Feasible
            ? (centred.Problem.CostOf(centred.Choice([.. devices.Where((_, i) => solver.BooleanValue(flips[i]))])), status == CpSolverStatus.Optimal)
            : throw new InvalidOperationException($"CP-SAT ended with {status}.");
    }

    /// <summary>Makes the best change of one or two marginal devices, until none helps.</summary>
    private (HashSet<int> Flipped, double Excess) LocalSearch()
    {
        var near = new Candidates(centred).Cheapest(LocalSearchDevices, out _);
        var (flipped, cost, mismatchKw) = (new HashSet<int>(), 0.0, centred.MismatchKw);
        while (true)
        {
            (int Device, double Cost, double SizeKw)[] changes =
            [
                (-1, 0, 0),
                .. near.Select(i => flipped.Contains(i) ? (i, -centred.FlipCost(i), -centred.FlipKw(i)) : (i, centred.FlipCost(i), centred.FlipKw(i))),
            ];
            var excess = cost + centred.Penalty(mismatchKw);
            var best = changes
                .SelectMany((first, i) => changes.Skip(i + 1).Select(second => (first, second, Excess: cost + first.Cost + second.Cost + centred.Penalty(mismatchKw + first.SizeKw + second.SizeKw))))
                .MinBy(pair => pair.Excess);
            if (best.Excess >= excess * (1 - 1e-9))
            {
                return (flipped, excess);
            }

            flipped.SymmetricExceptWith(new[] { best.first.Device, best.second.Device }.Where(device => device >= 0));
            (cost, mismatchKw) = (cost + best.first.Cost + best.second.Cost, mismatchKw + best.first.SizeKw + best.second.SizeKw);
        }
    }
}
