using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>
/// The problem as if devices could run in part. Going up the tree, each node cuts the ends off its supply curve.
/// </summary>
/// <remarks>The price inside a node is the price outside it, held between those of its two cuts.</remarks>
internal sealed class MeritOrder
{
    private readonly List<SupplyStep> stack = [];
    private readonly List<double> keys = [];
    private List<SupplyStep>[] curves = [];
    private double[] floorsKw = [];
    private (double Low, double High)[] cutPrices = [];
    private LimitTree tree = new(0, [], []);

    /// <param name="sortsCurves">False leaves the open nodes' curves out, for a caller that knows their prices.</param>
    public void Load(LimitTree limits, Supply supply, bool sortsCurves = true)
    {
        tree = limits;
        floorsKw = [.. supply.FloorsKw];
        cutPrices = new (double, double)[tree.Count];
        curves = [.. Enumerable.Range(0, tree.OpenCount).Select(open => curves.ElementAtOrDefault(open) ?? [])];
        Array.ForEach(curves, curve => curve.Clear());

        var own = supply.ByNode();
        CutClosedNodes(supply, own, sortsCurves);
        for (var open = 0; open < tree.OpenCount && sortsCurves; open++)
        {
            foreach (var step in own[open])
            {
                curves[open].Add(supply.Steps[step]);
            }

            Sort(CollectionsMarshal.AsSpan(curves[open]));
        }
    }

    /// <summary>An open node's steps, by rising price.</summary>
    public ReadOnlySpan<SupplyStep> CurveOf(int open) => CollectionsMarshal.AsSpan(curves[open]);

    /// <summary>An open node's power below all prices.</summary>
    public double FloorKwOf(int open) => floorsKw[open];

    /// <summary>The price at which node 0's supply, and the mismatch that the price pays for, meet the target.</summary>
    public double PriceFor(double targetKw, double gamma)
    {
        var shortfallKw = targetKw - floorsKw[0];
        foreach (var step in CurveOf(0))
        {
            if (gamma * (shortfallKw - step.SizeKw) <= step.Price)
            {
                return Math.Min(gamma * shortfallKw, step.Price);
            }

            shortfallKw -= step.SizeKw;
        }

        return gamma * shortfallKw;
    }

    /// <summary>The price inside every node, given those of the open ones.</summary>
    public double[] PricesAt(ReadOnlySpan<double> openPrices)
    {
        var prices = new double[tree.Count];
        openPrices.CopyTo(prices);
        for (var node = tree.OpenCount; node < tree.Count; node++)
        {
            prices[node] = Math.Min(Math.Max(prices[tree.Parents[node]], cutPrices[node].Low), cutPrices[node].High);
        }

        return prices;
    }

    /// <summary>By keys of their own, which is much quicker than comparing steps.</summary>
    private void Sort(Span<SupplyStep> steps)
    {
        CollectionsMarshal.SetCount(keys, steps.Length);
        var prices = CollectionsMarshal.AsSpan(keys);
        for (var i = 0; i < steps.Length; i++)
        {
            prices[i] = steps[i].Price;
        }

        prices.Sort(steps);
    }

    /// <summary>Backwards, so that what the nodes below have left is on top of the stack.</summary>
    private void CutClosedNodes(Supply supply, ByNode own, bool keepsCurves)
    {
        var starts = new int[tree.Count];
        Array.Fill(starts, int.MaxValue);
        stack.Clear();
        for (var node = tree.Count - 1; node >= tree.OpenCount; node--)
        {
            var start = Math.Min(starts[node], stack.Count);
            foreach (var step in own[node])
            {
                stack.Add(supply.Steps[step]);
            }

            Sort(CollectionsMarshal.AsSpan(stack)[start..]);
            cutPrices[node] = (CutCheapEnd(node, start), CutDearEnd(node, start));

            var parent = tree.Parents[node];
            floorsKw[parent] += floorsKw[node];
            starts[parent] = Math.Min(starts[parent], start);
            if (parent < tree.OpenCount)
            {
                curves[parent].AddRange(keepsCurves ? CollectionsMarshal.AsSpan(stack) : []);
                stack.Clear();
            }
        }
    }

    /// <summary>What the lower limit forces on becomes part of the floor. Returns a price at which all of that is on.</summary>
    private double CutCheapEnd(int node, int start)
    {
        var price = double.NegativeInfinity;
        var lackingKw = tree.Limits[node].LowKw - floorsKw[node];
        var end = start;
        while (lackingKw > 0 && end < stack.Count)
        {
            var step = stack[end];
            var takenKw = Math.Min(lackingKw, step.SizeKw);
            price = Math.BitIncrement(step.Price);
            floorsKw[node] += takenKw;
            lackingKw -= takenKw;
            stack[end] = step with { SizeKw = step.SizeKw - takenKw };
            end += takenKw == step.SizeKw ? 1 : 0;
        }

        stack.RemoveRange(start, end - start);
        return price;
    }

    /// <summary>Drops what the upper limit leaves no room for. Returns a price at which none of that is on.</summary>
    private double CutDearEnd(int node, int start)
    {
        var roomKw = tree.Limits[node].HighKw - floorsKw[node];
        for (var i = start; i < stack.Count; i++)
        {
            var step = stack[i];
            if (step.SizeKw > roomKw)
            {
                stack[i] = step with { SizeKw = roomKw };
                CollectionsMarshal.SetCount(stack, roomKw > 0 ? i + 1 : i);
                return step.Price;
            }

            roomKw -= step.SizeKw;
        }

        return double.PositiveInfinity;
    }
}
