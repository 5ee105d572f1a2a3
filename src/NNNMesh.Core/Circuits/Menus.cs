using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>One way to set the devices of a menu. Costs count from the menu's cheapest, so that none cancel.</summary>
internal readonly record struct MenuItem(double PowerKw, double Cost);

/// <summary>A device, or a small circuit with all its devices, of whose items exactly one is taken.</summary>
/// <param name="First">Its items follow each other from here, by rising power.</param>
/// <param name="Present">The item, from 0, that switches nothing. Ties go to it.</param>
/// <param name="Seed">Splits its ties with other menus.</param>
internal readonly record struct Menu(int Node, int First, int Count, int Present, ulong Seed);

/// <summary>What a search under limits chooses from. A choice is an item, from 0, for each menu.</summary>
internal sealed class Menus
{
    private readonly List<Menu> menus = [];
    private readonly List<MenuItem> items = [];

    public int Count => menus.Count;

    public int ItemCount => items.Count;

    public Menu this[int menu] => menus[menu];

    public ReadOnlySpan<MenuItem> ItemsOf(int menu) =>
        CollectionsMarshal.AsSpan(items).Slice(menus[menu].First, menus[menu].Count);

    public void Clear()
    {
        menus.Clear();
        items.Clear();
    }

    public void Add(int node, ReadOnlySpan<MenuItem> byPower, int present, ulong seed)
    {
        menus.Add(new Menu(node, items.Count, byPower.Length, present, seed));
        items.AddRange(byPower);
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
