using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>One way to set the devices of a menu. Costs count from the menu's cheapest, so that none cancel.</summary>
internal readonly record struct MenuItem(double PowerKw, double Cost);

/// <summary>
/// Where a menu's items are kept, by rising power, and the corners of their lower hull. Menus that are alike share one.
/// </summary>
/// <param name="Present">The item, from 0, that switches nothing. Ties go to it.</param>
internal readonly record struct ItemList(int First, int Count, int Present, int FirstCorner, int CornerCount);

/// <summary>A device, or a small circuit with all its devices, of whose items exactly one is taken.</summary>
/// <param name="Seed">Splits its ties with other menus.</param>
/// <param name="Turn">For a single device, this does so instead.</param>
internal readonly record struct Menu(int Node, ItemList Items, ulong Seed, float? Turn);

/// <summary>What a search under limits chooses from. A choice is an item, from 0, for each menu.</summary>
internal sealed class Menus
{
    /// <summary>Slopes this close are one price, written twice with different rounding.</summary>
    private const double SameSlope = 1e-13;

    private readonly List<Menu> menus = [];
    private readonly List<MenuItem> items = [];
    private readonly List<int> corners = [];

    public int Count => menus.Count;

    public Menu this[int menu] => menus[menu];

    public static double Slope(MenuItem from, MenuItem to) => (to.Cost - from.Cost) / (to.PowerKw - from.PowerKw);

    public ReadOnlySpan<MenuItem> ItemsOf(int menu)
    {
        var list = menus[menu].Items;
        return CollectionsMarshal.AsSpan(items).Slice(list.First, list.Count);
    }

    /// <summary>The only items that are ever the best at a price, by rising power. The first is item 0.</summary>
    public ReadOnlySpan<int> CornersOf(int menu)
    {
        var list = menus[menu].Items;
        return CollectionsMarshal.AsSpan(corners).Slice(list.FirstCorner, list.CornerCount);
    }

    /// <summary>The lists of items stay, for the next run's menus.</summary>
    public void Clear() => menus.Clear();

    public void ForgetItems()
    {
        items.Clear();
        corners.Clear();
    }

    public void Add(int node, ItemList list, ulong seed, float? turn = null) => menus.Add(new Menu(node, list, seed, turn));

    /// <summary>The present item stays on an edge of the hull, so that a tie need not switch it.</summary>
    public ItemList Keep(ReadOnlySpan<MenuItem> byPower, int present)
    {
        var firstCorner = corners.Count;
        for (var item = 0; item < byPower.Length; item++)
        {
            while (corners.Count - firstCorner >= 2)
            {
                var before = Slope(byPower[corners[^2]], byPower[corners[^1]]);
                var tie = corners[^1] == present ? SameSlope * Math.Abs(before) : 0;
                if (before - tie < Slope(byPower[corners[^1]], byPower[item]))
                {
                    break;
                }

                corners.RemoveAt(corners.Count - 1);
            }

            corners.Add(item);
        }

        items.AddRange(byPower);
        return new ItemList(items.Count - byPower.Length, byPower.Length, present, firstCorner, corners.Count - firstCorner);
    }

    /// <summary>What each node carries under a choice, those below it included.</summary>
    public double[] LoadsKw(LimitTree tree, int[] choice)
    {
        var loadsKw = new double[tree.Count];
        for (var menu = 0; menu < Count; menu++)
        {
            loadsKw[menus[menu].Node] += ItemsOf(menu)[choice[menu]].PowerKw;
        }

        tree.SumUp(loadsKw);
        return loadsKw;
    }
}
