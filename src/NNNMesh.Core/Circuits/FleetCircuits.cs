using NNNMesh.Core.Exact;
using NNNMesh.Core.Fast;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Circuits;

/// <summary>A whole fleet under its circuits, for the central methods. A choice is a state for each free device.</summary>
internal sealed class FleetCircuits
{
    private readonly Problem problem;
    private readonly Placement placement;
    private readonly CircuitProblem limited = new();

    public FleetCircuits(IReadOnlyList<Device> devices, FleetProblem fleet, CircuitTree circuits)
    {
        problem = fleet.Free;
        var numbers = circuits.NumbersOf(devices);
        var free = new FreeDevices(problem.Count);
        var circuitOfFree = new int[problem.Count];
        var fixedKw = new KwRange[circuits.Count];
        foreach (var (i, device) in devices.Index())
        {
            if (device.Mode == DeviceMode.Auto)
            {
                circuitOfFree[free.Count] = numbers[i];
                free.Add(device.PowerKw, FoldedCost.Of(device, device.IsOn), device.IsOn, SeededRandom.Hash(0, (ulong)i));
            }
            else if (device.Mode == DeviceMode.On && numbers[i] != CircuitTree.None)
            {
                fixedKw[numbers[i]] += KwRange.At(device.PowerKw);
            }
        }

        placement = new Placement(circuits, circuits.Rooms(circuits.Bases([])), circuitOfFree, fixedKw);
        limited.Load(free, placement);
    }

    public CircuitTree Circuits => placement.Circuits;

    /// <summary>The limits that can bind, less the base loads and the fixed devices.</summary>
    public LimitTree Tree => limited.Tree;

    /// <summary>A choice that keeps the limits, as far as any does.</summary>
    public bool[] Witness => StatesOf(limited.Witness);

    public int NodeOf(int freeDevice) => limited.NodeOfFree(freeDevice);

    /// <summary>
    /// A limit or a cancellation does not throw: the solution holds the best answer so far, and a valid bound.
    /// </summary>
    public Solution Solve(ExactLimits limits, Action<ExactProgress>? report = null, CancellationToken cancellation = default)
    {
        var search = new TreeSearch(limited.Menus, problem.TargetKw, problem.Gamma, items => problem.CostOf(StatesOf(items)))
        {
            NegligibleCost = problem.NegligibleCost,
            Report = report,
        };
        var found = search.Solve(limits, cancellation);
        var on = StatesOf(found.Items ?? limited.Witness);
        return new Solution(on, found.Items is null ? problem.CostOf(on) : found.Cost, found.LowerBound, found.StopReason);
    }

    public IReadOnlyList<CircuitUse> Uses(bool[] on)
    {
        KwRange[] loads = [.. placement.FixedKw];
        foreach (var (i, circuit) in placement.CircuitOfFree.Index())
        {
            if (on[i] && circuit != CircuitTree.None)
            {
                loads[circuit] += KwRange.At(problem.PowerKw[i]);
            }
        }

        placement.Circuits.SumUp(loads);
        var worths = limited.WorthsFor(problem.TargetKw, problem.Gamma);
        return CircuitUse.ListOf(Circuits, Circuits.Bases([]), loads, worths);
    }

    private bool[] StatesOf(int[] items)
    {
        var on = new bool[problem.Count];
        limited.StatesOf(items, on);
        return on;
    }
}
