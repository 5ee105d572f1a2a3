using System.Numerics;
using NNNMesh.Core.Fast;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Circuits;

/// <summary>A closed node and those below it, with so few devices that every subset of them is tried.</summary>
/// <remarks>A subset is a bit for each device. Those below any one node follow each other, so they are a run of bits.</remarks>
/// <param name="ends">For each node, one past the last below it.</param>
internal readonly struct SmallBranch(FreeDevices free, LimitTree tree, ByNode byNode, int[] ends, int top)
{
    public const int MaxDevices = 6;

    public ReadOnlySpan<int> Devices => byNode.Of(top, ends[top]);

    /// <summary>A hash of all that its items depend on.</summary>
    public ulong Signature()
    {
        var hash = 0UL;
        for (var node = top; node < ends[top]; node++)
        {
            hash = Mix(Mix(hash + (ulong)BitsOf(node), tree.Limits[node].LowKw), tree.Limits[node].HighKw);
        }

        foreach (var device in Devices)
        {
            hash = Mix(Mix(hash + (free.Present[device] ? 1UL : 0), free.PowerKw[device]), free.Cost[device]);
        }

        return hash;

        static ulong Mix(ulong hash, double figure) => SeededRandom.Hash(hash, BitConverter.DoubleToUInt64Bits(figure));
    }

    /// <summary>No subset keeps the limits, so from now on they only keep the load from getting worse than with none.</summary>
    public void Relax()
    {
        for (var node = top; node < ends[top]; node++)
        {
            tree.Limits[node] = tree.Limits[node].Admitting(0);
        }
    }

    /// <summary>
    /// Writes the cheapest subset of each power that fits, by rising power. Returns how many, and which is the present one.
    /// </summary>
    public (int Count, int Present) List(Span<MenuItem> items, Span<byte> subsets)
    {
        Span<MenuItem> all = stackalloc MenuItem[1 << Devices.Length];
        var presentSubset = AddUp(all);
        var count = ListFitting(all, subsets);
        Span<double> powersKw = stackalloc double[count];
        for (var i = 0; i < count; i++)
        {
            powersKw[i] = all[subsets[i]].PowerKw;
        }

        powersKw.Sort(subsets[..count]);
        count = count == 0 ? 0 : KeepCheapestOfEachPower(all, subsets[..count], presentSubset);
        var present = 0;
        for (var i = 0; i < count; i++)
        {
            items[i] = all[subsets[i]];
            present = items[i].PowerKw <= all[presentSubset].PowerKw ? i : present;
        }

        return (count, present);
    }

    /// <summary>Of equally cheap subsets it keeps the one that switches least. Returns how many are left.</summary>
    private static int KeepCheapestOfEachPower(ReadOnlySpan<MenuItem> all, Span<byte> byPower, int presentSubset)
    {
        int Switches(byte subset) => BitOperations.PopCount((uint)(subset ^ presentSubset));
        var count = 1;
        foreach (var subset in byPower[1..])
        {
            ref var last = ref byPower[count - 1];
            if (all[subset].PowerKw - all[last].PowerKw > Rounding.Relative * Math.Abs(all[subset].PowerKw))
            {
                byPower[count++] = subset;
                continue;
            }

            var saving = all[last].Cost - all[subset].Cost;
            var isTie = Math.Abs(saving) <= 4 * Rounding.LastPlace * all[last].Cost;
            last = (isTie ? Switches(subset) < Switches(last) : saving > 0) ? subset : last;
        }

        return count;
    }

    private int BitsOf(int node) => ((1 << byNode.Of(node, ends[node]).Length) - 1) << byNode.Of(top, node).Length;

    /// <summary>Costs count from the cheapest subset, so that none cancel. Returns the subset that is on now.</summary>
    private int AddUp(Span<MenuItem> all)
    {
        var presentSubset = 0;
        all[0] = default;
        for (var bit = 0; bit < Devices.Length; bit++)
        {
            var powerKw = free.PowerKw[Devices[bit]];
            var cost = free.Cost[Devices[bit]];
            presentSubset |= free.Present[Devices[bit]] ? 1 << bit : 0;
            for (var without = 0; without < 1 << bit; without++)
            {
                var rest = all[without];
                all[without | (1 << bit)] = new MenuItem(rest.PowerKw + powerKw, rest.Cost + (cost > 0 ? cost : 0));
                all[without] = rest with { Cost = rest.Cost + (cost < 0 ? -cost : 0) };
            }
        }

        return presentSubset;
    }

    private int ListFitting(ReadOnlySpan<MenuItem> all, Span<byte> fitting)
    {
        var count = all.Length;
        for (var subset = 0; subset < count; subset++)
        {
            fitting[subset] = (byte)subset;
        }

        for (var node = top; node < ends[top]; node++)
        {
            var bits = BitsOf(node);
            var kept = 0;
            foreach (var subset in fitting[..count])
            {
                fitting[kept] = subset;
                kept += tree.Limits[node].Contains(all[subset & bits].PowerKw) ? 1 : 0;
            }

            count = kept;
        }

        return count;
    }
}
