using NNNMesh.Core.Exact;
using NNNMesh.Core.Fast;

namespace NNNMesh.Core.Circuits;

/// <summary>
/// Turns free devices into menus. A branch with few devices, as a house is, becomes one menu of all that fits in it.
/// </summary>
/// <remarks>Such a menu's supply curve has only whole devices, so the prices are far nearer to the optimum's.</remarks>
internal sealed class DeviceMenus(MenuProblem problem)
{
    /// <summary>The devices of each menu follow each other here.</summary>
    private readonly List<int> members = [];
    private readonly List<int> firstMembers = [];

    /// <summary>For each item, a bit for each of its menu's devices that is on.</summary>
    private readonly List<byte> subsets = [];

    /// <summary>Few houses change from one run to the next, so their items are kept, by the branch's signature.</summary>
    private readonly Dictionary<ulong, ItemList> known = [];
    private int itemsInUse;

    /// <summary>Returns a choice that keeps the limits. Those that no choice keeps are relaxed, in the tree itself.</summary>
    /// <param name="byNode">The free devices at each node of the tree.</param>
    public int[] Load(FreeDevices devices, LimitTree tree, ByNode byNode)
    {
        Clear();
        var ends = EndsOf(tree);
        var keptAs = new int[tree.Count];
        var keptNodes = new List<int>();
        var parents = new List<int>();
        var limits = new List<KwRange>();
        for (var node = 0; node < tree.Count;)
        {
            var parent = node < tree.OpenCount ? CircuitTree.None : keptAs[tree.Parents[node]];
            if (node >= tree.OpenCount && byNode.Of(node, ends[node]).Length <= SmallBranch.MaxDevices)
            {
                Fold(devices, parent, new SmallBranch(devices, tree, byNode, ends, node));
                node = ends[node];
                continue;
            }

            keptAs[node] = parents.Count;
            keptNodes.Add(node);
            parents.Add(parent);
            limits.Add(tree.Limits[node]);
            foreach (var device in byNode[node])
            {
                AddAlone(devices, keptAs[node], device);
            }

            node++;
        }

        firstMembers.Add(members.Count);
        problem.Load(new LimitTree(tree.OpenCount, [.. parents], [.. limits]), StepKwOf(devices.PowerKw));
        var witness = problem.FindWitness();
        foreach (var (kept, node) in keptNodes.Index())
        {
            tree.Limits[node] = tree.Limits[node].Join(problem.Tree.Limits[kept]);
        }

        return witness;
    }

    /// <summary>Writes each free device's state.</summary>
    public void StatesOf(int[] items, Span<bool> on)
    {
        for (var menu = 0; menu < items.Length; menu++)
        {
            var subset = subsets[problem.Menus[menu].Items.First + items[menu]];
            for (var member = firstMembers[menu]; member < firstMembers[menu + 1]; member++)
            {
                on[members[member]] = ((subset >> (member - firstMembers[menu])) & 1) == 1;
            }
        }
    }

    private static double StepKwOf(ReadOnlySpan<double> powersKw)
    {
        var stepKw = PowerLattice.Empty;
        for (var i = 0; i < powersKw.Length && stepKw != PowerLattice.None; i++)
        {
            stepKw = powersKw[i] == 0 ? stepKw : PowerLattice.Add(stepKw, powersKw[i]);
        }

        return stepKw;
    }

    private static int[] EndsOf(LimitTree tree)
    {
        var ends = new int[tree.Count];
        for (var node = tree.Count - 1; node >= tree.OpenCount; node--)
        {
            ends[node] = Math.Max(ends[node], node + 1);
            ends[tree.Parents[node]] = Math.Max(ends[tree.Parents[node]], ends[node]);
        }

        return ends;
    }

    /// <summary>Lists that no menu uses any more are dropped all at once, when they have become the greater part.</summary>
    private void Clear()
    {
        if (subsets.Count > 2 * itemsInUse)
        {
            problem.Menus.ForgetItems();
            subsets.Clear();
            known.Clear();
        }

        problem.Menus.Clear();
        members.Clear();
        firstMembers.Clear();
        itemsInUse = 0;
    }

    private void AddAlone(FreeDevices devices, int node, int device)
    {
        var powerKw = devices.PowerKw[device];
        var cost = devices.Cost[device];
        var isOn = devices.Present[device];
        var off = new MenuItem(0, Math.Max(0, -cost));
        var on = new MenuItem(powerKw, Math.Max(0, cost));
        var list = powerKw > 0 ? Keep([off, on], [0, 1], present: isOn ? 1 : 0)
            : powerKw < 0 ? Keep([on, off], [1, 0], present: isOn ? 0 : 1)
            : Keep([default], [cost < 0 || (cost == 0 && isOn) ? (byte)1 : (byte)0], present: 0);
        Add(devices, node, [device], list);
    }

    private void Fold(FreeDevices devices, int node, SmallBranch branch)
    {
        var signature = branch.Signature();
        if (!known.TryGetValue(signature, out var list))
        {
            Span<MenuItem> items = stackalloc MenuItem[1 << branch.Devices.Length];
            Span<byte> listed = stackalloc byte[items.Length];
            var (count, present) = branch.List(items, listed);
            if (count == 0)
            {
                branch.Relax();
                Fold(devices, node, branch);
                return;
            }

            known[signature] = list = Keep(items[..count], listed[..count], present);
        }

        Add(devices, node, branch.Devices, list);
    }

    private ItemList Keep(ReadOnlySpan<MenuItem> items, ReadOnlySpan<byte> itemSubsets, int present)
    {
        subsets.AddRange(itemSubsets);
        return problem.Menus.Keep(items, present);
    }

    private void Add(FreeDevices devices, int node, ReadOnlySpan<int> own, ItemList list)
    {
        firstMembers.Add(members.Count);
        members.AddRange(own);
        itemsInUse += list.Count;
        var turn = own is [var device] ? (float?)devices.BlurredTurnOf(device) : null;
        problem.Menus.Add(node, list, own.IsEmpty ? 0 : devices.Seeds[own[0]], turn);
    }
}
