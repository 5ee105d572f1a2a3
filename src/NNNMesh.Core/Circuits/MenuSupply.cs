using NNNMesh.Core.Fast;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Circuits;

/// <summary>Menus as supply curves. Only the items on a menu's lower hull are ever the best at a price.</summary>
internal sealed class MenuSupply
{
    /// <summary>Slopes this close are one price, written twice with different rounding.</summary>
    private const double SameSlope = 1e-13;

    private readonly List<int> firstSteps = [];
    private readonly List<int> itemsAfter = [];
    private readonly List<int> hull = [];

    public Supply Supply { get; } = new();

    public void Load(Menus menus, int nodeCount)
    {
        Supply.Clear(nodeCount);
        firstSteps.Clear();
        itemsAfter.Clear();
        for (var number = 0; number < menus.Count; number++)
        {
            firstSteps.Add(itemsAfter.Count);
            Add(menus[number], menus.ItemsOf(number));
        }

        firstSteps.Add(itemsAfter.Count);
    }

    /// <summary>The item that a price calls for.</summary>
    public int ItemAt(int menu, double price)
    {
        var steps = Supply.Steps;
        var item = 0;
        for (var step = firstSteps[menu]; step < firstSteps[menu + 1] && steps[step].Price < price; step++)
        {
            item = itemsAfter[step];
        }

        return item;
    }

    private static double Slope(MenuItem from, MenuItem to) => (to.Cost - from.Cost) / (to.PowerKw - from.PowerKw);

    private void Add(Menu menu, ReadOnlySpan<MenuItem> items)
    {
        FindHull(items, menu.Present);
        Supply.FloorsKw[menu.Node] += items[0].PowerKw;
        var lastPrice = double.NegativeInfinity;
        for (var corner = 1; corner < hull.Count; corner++)
        {
            var from = items[hull[corner - 1]];
            var to = items[hull[corner]];
            var seed = SeededRandom.Hash(menu.Seed, (ulong)corner);
            lastPrice = Math.Max(lastPrice, TieSplit.PriceOf(Slope(from, to), seed, isRaised: hull[corner] <= menu.Present));
            Supply.Add(menu.Node, new SupplyStep(lastPrice, to.PowerKw - from.PowerKw));
            itemsAfter.Add(hull[corner]);
        }
    }

    /// <summary>The present item stays on an edge of the hull, so that a tie need not switch it.</summary>
    private void FindHull(ReadOnlySpan<MenuItem> items, int present)
    {
        hull.Clear();
        for (var item = 0; item < items.Length; item++)
        {
            while (hull.Count >= 2)
            {
                var before = Slope(items[hull[^2]], items[hull[^1]]);
                var after = Slope(items[hull[^1]], items[item]);
                var tie = hull[^1] == present ? SameSlope * Math.Abs(before) : 0;
                if (before - tie < after)
                {
                    break;
                }

                hull.RemoveAt(hull.Count - 1);
            }

            hull.Add(item);
        }
    }
}
