using NNNMesh.Core.Fast;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Circuits;

/// <summary>Menus as supply curves: a step from each corner of a menu's hull to the next.</summary>
internal sealed class MenuSupply(Menus menus)
{
    private readonly List<int> firstSteps = [];

    public Supply Supply { get; } = new();

    public void Load(int nodeCount)
    {
        Supply.Clear(nodeCount);
        firstSteps.Clear();
        for (var number = 0; number < menus.Count; number++)
        {
            firstSteps.Add(Supply.Steps.Length);
            Add(menus[number], menus.ItemsOf(number), menus.CornersOf(number));
        }
    }

    /// <summary>The item that a price calls for.</summary>
    public int ItemAt(int menu, double price)
    {
        var corners = menus.CornersOf(menu);
        var steps = Supply.Steps.Slice(firstSteps[menu], corners.Length - 1);
        var taken = 0;
        while (taken < steps.Length && steps[taken].Price < price)
        {
            taken++;
        }

        return corners[taken];
    }

    private void Add(Menu menu, ReadOnlySpan<MenuItem> items, ReadOnlySpan<int> corners)
    {
        Supply.FloorsKw[menu.Node] += items[0].PowerKw;
        var lastPrice = double.NegativeInfinity;
        for (var corner = 1; corner < corners.Length; corner++)
        {
            var from = items[corners[corner - 1]];
            var to = items[corners[corner]];
            var seed = SeededRandom.Hash(menu.Seed, (ulong)corner);
            var price = menu.Turn is { } turn
                ? TieSplit.PriceOf(Menus.Slope(from, to), turn)
                : TieSplit.PriceOf(Menus.Slope(from, to), seed, isRaised: corners[corner] <= menu.Items.Present);
            lastPrice = price > lastPrice ? price : lastPrice;
            Supply.Add(menu.Node, new SupplyStep(lastPrice, to.PowerKw - from.PowerKw));
        }
    }
}
