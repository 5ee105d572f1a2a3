using System.Numerics;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fast;
using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Circuits;

/// <summary>Turns free devices into menus. A branch with few devices, as a house is, becomes one menu of all that fits in it.</summary>
/// <remarks>Such a menu's supply curve has only whole devices, so the prices are far nearer to the optimum's.</remarks>
internal sealed class DeviceMenus(MenuProblem problem)
{
    private const int MaxFolded = 6;

    /// <summary>The devices of each menu follow each other here.</summary>
    private readonly List<int> members = [];
    private readonly List<int> firstMembers = [];

    /// <summary>For each item, a bit for each of its menu's devices that is on.</summary>
    private readonly List<byte> masks = [];
    private readonly double[] subsetsKw = new double[1 << MaxFolded];
    private readonly double[] subsetCosts = new double[1 << MaxFolded];

    /// <summary>Returns a choice that keeps the limits. Those that no choice keeps are relaxed, in the tree itself.</summary>
    /// <param name="byNode">The free devices at each node of the tree.</param>
    public int[] Load(FreeDevices devices, LimitTree tree, ByNode byNode)
    {
        problem.Menus.Clear();
        members.Clear();
        firstMembers.Clear();
        masks.Clear();

        var ends = EndsOf(tree);
        var keptAs = new int[tree.Count];
        var keptNodes = new List<int>();
        var parents = new List<int>();
        var limits = new List<KwRange>();
        for (var node = 0; node < tree.Count;)
        {
            var parent = node < tree.OpenCount ? CircuitTree.None : keptAs[tree.Parents[node]];
            if (node >= tree.OpenCount && byNode.Of(node, ends[node]).Length <= MaxFolded)
            {
                Fold(devices, parent, new Branch(tree, byNode, ends, node));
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
            var mask = masks[problem.Menus[menu].First + items[menu]];
            for (var member = firstMembers[menu]; member < firstMembers[menu + 1]; member++)
            {
                on[members[member]] = ((mask >> (member - firstMembers[menu])) & 1) == 1;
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

    private void AddAlone(FreeDevices devices, int node, int device)
    {
        var powerKw = devices.PowerKw[device];
        var cost = devices.Cost[device];
        var off = new MenuItem(0, Math.Max(0, -cost));
        var on = new MenuItem(powerKw, Math.Max(0, cost));
        var isOn = devices.Present[device];
        firstMembers.Add(members.Count);
        members.Add(device);
        if (powerKw == 0)
        {
            masks.Add(cost < 0 || (cost == 0 && isOn) ? (byte)1 : (byte)0);
            problem.Menus.Add(node, [default], present: 0, devices.Seeds[device]);
            return;
        }

        masks.AddRange(powerKw > 0 ? [0, 1] : (ReadOnlySpan<byte>)[1, 0]);
        problem.Menus.Add(node, powerKw > 0 ? [off, on] : [on, off], isOn == (powerKw > 0) ? 1 : 0, devices.Seeds[device]);
    }

    private void Fold(FreeDevices devices, int node, Branch branch)
    {
        var folded = branch.Devices;
        if (folded.IsEmpty)
        {
            return;
        }

        var presentMask = AddUpSubsets(devices, folded);
        Span<double> powersKw = stackalloc double[1 << folded.Length];
        Span<byte> fitting = stackalloc byte[powersKw.Length];
        var count = branch.ListFitting(subsetsKw, fitting);
        if (count == 0)
        {
            branch.Relax();
            count = branch.ListFitting(subsetsKw, fitting);
        }

        for (var i = 0; i < count; i++)
        {
            powersKw[i] = subsetsKw[fitting[i]];
        }

        powersKw[..count].Sort(fitting[..count]);
        count = KeepCheapestOfEachPower(fitting[..count], presentMask);
        Span<MenuItem> items = stackalloc MenuItem[count];
        var present = 0;
        for (var i = 0; i < count; i++)
        {
            items[i] = new MenuItem(subsetsKw[fitting[i]], subsetCosts[fitting[i]]);
            present = items[i].PowerKw <= subsetsKw[presentMask] ? i : present;
        }

        firstMembers.Add(members.Count);
        members.AddRange(folded);
        masks.AddRange(fitting[..count]);
        problem.Menus.Add(node, items, present, devices.Seeds[folded[0]]);
    }

    /// <summary>Costs count from the cheapest subset, so that none cancel. Returns the subset that is on now.</summary>
    private int AddUpSubsets(FreeDevices devices, ReadOnlySpan<int> folded)
    {
        var presentMask = 0;
        subsetsKw[0] = 0;
        subsetCosts[0] = 0;
        for (var bit = 0; bit < folded.Length; bit++)
        {
            var powerKw = devices.PowerKw[folded[bit]];
            var cost = devices.Cost[folded[bit]];
            presentMask |= devices.Present[folded[bit]] ? 1 << bit : 0;
            for (var without = 0; without < 1 << bit; without++)
            {
                subsetsKw[without | (1 << bit)] = subsetsKw[without] + powerKw;
                subsetCosts[without | (1 << bit)] = subsetCosts[without] + (cost > 0 ? cost : 0);
                subsetCosts[without] += cost < 0 ? -cost : 0;
            }
        }

        return presentMask;
    }

    /// <summary>Of equally cheap subsets it keeps the one that switches least. Returns how many are left.</summary>
    private int KeepCheapestOfEachPower(Span<byte> byPower, int presentMask)
    {
        var count = 1;
        foreach (var mask in byPower[1..])
        {
            ref var last = ref byPower[count - 1];
            if (subsetsKw[mask] - subsetsKw[last] > Rounding.Relative * Math.Abs(subsetsKw[mask]))
            {
                byPower[count++] = mask;
                continue;
            }

            var saving = subsetCosts[last] - subsetCosts[mask];
            var isTie = Math.Abs(saving) <= Rounding.LastPlace * 4 * subsetCosts[last];
            var switchesLess = BitOperations.PopCount((uint)(mask ^ presentMask)) < BitOperations.PopCount((uint)(last ^ presentMask));
            last = (isTie ? switchesLess : saving > 0) ? mask : last;
        }

        return count;
    }

    /// <summary>A closed node and those below it. The devices below any of them follow each other, so they are a run of bits.</summary>
    private readonly struct Branch(LimitTree tree, ByNode byNode, int[] ends, int top)
    {
        public ReadOnlySpan<int> Devices => byNode.Of(top, ends[top]);

        /// <summary>No subset keeps the limits, so they only keep the load from getting worse than with none.</summary>
        public void Relax()
        {
            for (var node = top; node < ends[top]; node++)
            {
                tree.Limits[node] = tree.Limits[node].Admitting(0);
            }
        }

        public int ListFitting(double[] subsetsKw, Span<byte> fitting)
        {
            var count = 1 << Devices.Length;
            for (var mask = 0; mask < count; mask++)
            {
                fitting[mask] = (byte)mask;
            }

            for (var node = top; node < ends[top]; node++)
            {
                var bits = ((1 << byNode.Of(node, ends[node]).Length) - 1) << byNode.Of(top, node).Length;
                var limits = tree.Limits[node];
                var kept = 0;
                foreach (var mask in fitting[..count])
                {
                    fitting[kept] = mask;
                    kept += limits.Contains(subsetsKw[mask & bits]) ? 1 : 0;
                }

                count = kept;
            }

            return count;
        }
    }
}
