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

/// <summary>Free devices on circuits as a <see cref="MenuProblem"/>, and an answer to that in the circuits' own terms.</summary>
internal sealed class CircuitProblem
{
    private const int None = CircuitTree.None;

    private readonly DeviceMenus deviceMenus;
    private readonly Supply singleDevices = new();
    private readonly MeritOrder relaxation = new();
    private FreeDevices devices = new(capacity: 0);
    private Placement placement = new(CircuitTree.Empty, [], [], []);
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
        placement = where;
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
        Witness = deviceMenus.Load(free, Tree, new ByNode(Tree.Count, free.Count, NodeOfFree));
    }

    public int NodeOfFree(int device) => NodeOfCircuit(placement.CircuitOfFree[device]);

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

    /// <summary>What a kW more is worth on each circuit, when node 0 is to meet a target. It is negative for a lower limit.</summary>
    public double[] WorthsFor(double targetKw, double gamma)
    {
        Relax(sortsCurves: true);
        return reduction.WorthsAt(relaxation.PricesAt([relaxation.PriceFor(targetKw, gamma)]));
    }

    /// <summary>The same at given prices in the open nodes.</summary>
    public double[] WorthsAt(double[] openPrices)
    {
        Relax(sortsCurves: false);
        return reduction.WorthsAt(relaxation.PricesAt(openPrices));
    }

    /// <summary>A folded branch has no price of its own, so worth comes from single devices that may run in part.</summary>
    private void Relax(bool sortsCurves)
    {
        singleDevices.Clear(Tree.Count);
        for (var i = 0; i < devices.Count; i++)
        {
            var powerKw = devices.PowerKw[i];
            var node = NodeOfFree(i);
            if (powerKw != 0 && (sortsCurves || node >= Tree.OpenCount))
            {
                singleDevices.FloorsKw[node] += Math.Min(0, powerKw);
                singleDevices.Add(node, new SupplyStep(devices.Cost[i] / powerKw, Math.Abs(powerKw)));
            }
        }

        relaxation.Load(Tree, singleDevices, sortsCurves);
    }
}
