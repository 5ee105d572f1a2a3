using System.Runtime.InteropServices;
using NNNMesh.Core.Fast;

namespace NNNMesh.Core.Circuits;

/// <summary>Where a fleet's devices are, and what the circuits leave for the free ones.</summary>
/// <param name="Rooms">What the base loads leave of each circuit's limits.</param>
/// <param name="CircuitOfFree">Each free device's circuit, or none.</param>
/// <param name="FixedKw">What the other devices may draw directly on each circuit.</param>
internal sealed record Placement(CircuitTree Circuits, KwRange[] Rooms, int[] CircuitOfFree, KwRange[] FixedKw)
{
    public int OpenCount { get; init; } = 1;

    /// <summary>For a circuit whose limits somebody else keeps, its open node; otherwise none.</summary>
    public int[]? OpenNodeOf { get; init; }
}

/// <summary>
/// Free devices on circuits as a <see cref="MenuProblem"/>, and an answer to that in the circuits' own terms.
/// </summary>
internal sealed class CircuitProblem
{
    private const int None = CircuitTree.None;

    private readonly DeviceMenus deviceMenus;
    private readonly List<int> nodesOfFree = [];
    private readonly ByNode freeByNode = new();
    private readonly Supply singleDevices = new();
    private readonly MeritOrder relaxation = new();
    private FreeDevices devices = new(capacity: 0);
    private Reduction reduction = new(CircuitTree.Empty, [], []);

    public CircuitProblem() => deviceMenus = new DeviceMenus(Menus);

    public MenuProblem Menus { get; } = new();

    /// <summary>The limits before any branch was folded into a menu.</summary>
    public LimitTree Tree => reduction.Tree;

    /// <summary>A choice that keeps the limits, as far as any does.</summary>
    public int[] Witness { get; private set; } = [];

    public void Load(FreeDevices free, Placement where)
    {
        devices = free;
        var circuits = where.Circuits;
        KwRange[] fixedBelowKw = [.. where.FixedKw];
        circuits.SumUp(fixedBelowKw);

        var rooms = new KwRange[circuits.Count];
        var ownReach = new KwRange[circuits.Count];
        for (var k = 0; k < circuits.Count; k++)
        {
            rooms[k] = (where.Rooms[k] - fixedBelowKw[k]).Widened(circuits.ToleranceKw(k, where.Rooms[k]));
        }

        for (var i = 0; i < free.Count; i++)
        {
            if (where.CircuitOfFree[i] != None)
            {
                ownReach[where.CircuitOfFree[i]] += KwRange.OffOrOn(free.PowerKw[i]);
            }
        }

        reduction = new Reduction(circuits, rooms, ownReach, where.OpenCount, where.OpenNodeOf);
        CollectionsMarshal.SetCount(nodesOfFree, free.Count);
        for (var i = 0; i < free.Count; i++)
        {
            nodesOfFree[i] = NodeOfCircuit(where.CircuitOfFree[i]);
        }

        freeByNode.Load(Tree.Count, CollectionsMarshal.AsSpan(nodesOfFree));
        Witness = deviceMenus.Load(free, Tree, freeByNode);
    }

    public int NodeOfFree(int device) => nodesOfFree[device];

    public int NodeOfCircuit(int circuit) => circuit == None ? 0 : reduction.NodeOf[circuit];

    public void StatesOf(int[] items, Span<bool> on) => deviceMenus.StatesOf(items, on);

    /// <summary>What the free devices put on each node of <see cref="Tree"/>, those below it included.</summary>
    public double[] LoadsKw(ReadOnlySpan<bool> on)
    {
        var loadsKw = new double[Tree.Count];
        for (var i = 0; i < on.Length; i++)
        {
            loadsKw[NodeOfFree(i)] += on[i] ? devices.PowerKw[i] : 0;
        }

        Tree.SumUp(loadsKw);
        return loadsKw;
    }

    /// <summary>
    /// What a kW more is worth on each circuit, when node 0 is to meet a target. It is negative for a lower limit.
    /// </summary>
    public double[] WorthsFor(double targetKw, double gamma)
    {
        Relax(sortsCurves: true, highestPrice: double.PositiveInfinity);
        return reduction.WorthsAt(relaxation.PricesAt([relaxation.PriceFor(targetKw, gamma)]));
    }

    /// <summary>The same at given prices in the open nodes.</summary>
    public double[] WorthsAt(double[] openPrices)
    {
        // Only a lower limit can lift the price inside a node above that outside it.
        var hasLowerLimit = Array.Exists(Tree.Limits, limits => limits.LowKw > -KwRange.NoLimitKw);
        Relax(sortsCurves: false, highestPrice: hasLowerLimit ? double.PositiveInfinity : openPrices.Max());
        return reduction.WorthsAt(relaxation.PricesAt(openPrices));
    }

    /// <summary>A folded branch has no price of its own, so worth comes from single devices that may run in part.</summary>
    private void Relax(bool sortsCurves, double highestPrice)
    {
        singleDevices.Clear(Tree.Count);
        for (var i = 0; i < devices.Count; i++)
        {
            var powerKw = devices.PowerKw[i];
            var node = NodeOfFree(i);
            singleDevices.FloorsKw[node] += powerKw < 0 ? powerKw : 0;
            if (powerKw != 0 && devices.Cost[i] / powerKw is var price && price <= highestPrice)
            {
                singleDevices.Add(node, new SupplyStep(price, Math.Abs(powerKw)));
            }
        }

        relaxation.Load(Tree, singleDevices, sortsCurves);
    }
}
