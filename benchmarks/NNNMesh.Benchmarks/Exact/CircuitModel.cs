using Google.OrTools.Sat;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Problems;

namespace NNNMesh.Benchmarks.Exact;

/// <summary>
/// <see cref="CentredModel"/> under circuits. Those that cannot bind are dropped, and the objective is rewritten around the
/// relaxation's prices. A local search gives the start, whose slack bounds the mismatch and each circuit's unused room, and
/// removes the devices that cannot flip.
/// </summary>
internal sealed class CircuitModel
{
    private readonly SteppedFleet fleet;
    private readonly RelaxedPrices prices;
    private readonly SwapSearch start;
    private readonly double slack;
    private readonly CpModel model = new();
    private readonly FloatObjectiveProto objective;
    private readonly LinearExpr[] states;

    public CircuitModel(SteppedFleet fleet)
    {
        this.fleet = fleet;
        prices = new RelaxedPrices(fleet);
        start = new SwapSearch(fleet);
        slack = start.Cost - prices.Bound + 1e-9;
        objective = new FloatObjectiveProto { Offset = prices.Bound };
        states = [.. Enumerable.Range(0, fleet.Devices.Count).Select(AddDevice)];
        AddMismatch(AddCircuits());
        model.Model.FloatingPointObjective = objective;
    }

    /// <summary>The default search is the faster on small cases, and the fullest relaxation on some large ones.</summary>
    public static IReadOnlyList<string> Searches { get; } = ["", "subsolvers:'max_lp'"];

    /// <summary>Runs on two workers, to the same relative gap at which exact may stop.</summary>
    public (double Cost, bool IsProved) Solve(string search, double limitSeconds)
    {
        using var solver = new CpSolver();
        solver.StringParameters = $"num_workers:2 {search} max_time_in_seconds:{limitSeconds} "
            + $"absolute_gap_limit:0 relative_gap_limit:{Certificate.OptimalGap / 4}";
        var status = solver.Solve(model);
        if (status is not (CpSolverStatus.Optimal or CpSolverStatus.Feasible))
        {
            throw new InvalidOperationException($"CP-SAT ended with {status}.");
        }

        var on = Enumerable.Range(0, states.Length).Where(device => solver.Value(states[device]) == 1).ToList();
        var cost = on.Sum(device => fleet.Devices[device].Cost) + fleet.Penalty(on.Sum(device => fleet.Sizes[device]));
        return (cost, status == CpSolverStatus.Optimal);
    }

    private IntVar AddVariable(long least, long most, long hint, double cost)
    {
        var variable = model.NewIntVar(least, most, "");
        model.AddHint(variable, hint);
        objective.Vars.Add(variable.Index);
        objective.Coeffs.Add(cost);
        return variable;
    }

    /// <summary>Returns 1 for on and 0 for off.</summary>
    private LinearExpr AddDevice(int device)
    {
        var reducedCost = prices.ReducedCost(device);
        var isOnAtPrice = reducedCost < 0;
        if (Math.Abs(reducedCost) > slack)
        {
            return LinearExpr.Constant(isOnAtPrice ? 1 : 0);
        }

        var flip = AddVariable(0, 1, start.On[device] == isOnAtPrice ? 0 : 1, Math.Abs(reducedCost));
        return isOnAtPrice ? 1 - flip : flip;
    }

    /// <summary>Returns the fleet's total, in steps.</summary>
    private LinearExprBuilder AddCircuits()
    {
        var loads = fleet.Kept.Append(CircuitTree.None).ToDictionary(k => k, _ => LinearExpr.NewBuilder());
        foreach (var (device, state) in states.Index())
        {
            loads[fleet.Paths[device].FirstOrDefault(CircuitTree.None)].AddTerm(state, fleet.Sizes[device]);
        }

        foreach (var k in Enumerable.Reverse(fleet.Kept))
        {
            var worth = prices.WorthPerStep(k);
            var unused = AddVariable(0, (long)Math.Min(fleet.Rooms[k], slack / worth), start.Left[k], worth);
            model.Add(loads[k] + unused == fleet.Rooms[k]);
            loads[fleet.Parents[k]].Add(fleet.Rooms[k] - unused);
        }

        return loads[CircuitTree.None];
    }

    /// <summary>The distance from the ideal total is remainder + step × steps.</summary>
    private void AddMismatch(LinearExpr total)
    {
        var nearest = (long)Math.Round(prices.IdealKw / fleet.StepKw);
        var remainderKw = (nearest * fleet.StepKw) - prices.IdealKw;
        var reach = (long)Math.Ceiling(Math.Sqrt(2 * slack / fleet.Gamma) / fleet.StepKw) + 1;
        var startSteps = start.TotalSteps - nearest;
        var steps = AddVariable(-reach, reach, startSteps, fleet.Gamma * remainderKw * fleet.StepKw);
        var square = AddVariable(0, reach * reach, startSteps * startSteps, Problem.Penalty(fleet.Gamma, fleet.StepKw));
        objective.Offset += Problem.Penalty(fleet.Gamma, remainderKw);
        model.Add(total - nearest == steps);
        model.AddMultiplicationEquality(square, steps, steps);
    }
}
