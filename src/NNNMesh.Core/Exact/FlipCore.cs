namespace NNNMesh.Core.Exact;

/// <summary>The order in which a pass decides the flips. Each suits fleets on which the others need too many states.</summary>
internal enum FlipOrder
{
    /// <summary>Outwards from the price, as in a knapsack's core. Best when sizes are alike.</summary>
    CheapestPerKw,

    /// <summary>The small devices that remain fill any gap, so the bound is tight. Best when sizes differ widely.</summary>
    Largest,

    /// <summary>Leaves the devices at the price itself for last, where their lattice shows.</summary>
    Dearest,
}

/// <summary>The flips that one pass decides, cheapest per kW first.</summary>
internal sealed class FlipCore
{
    private readonly int[] devices;

    /// <summary>Bundles k identical devices as 1, 2, 4, ... of them, so that about log k flips make any number.</summary>
    public FlipCore(CentredProblem centred, int[] devices)
    {
        var flips = new Flip[devices.Length];
        for (var i = 0; i < flips.Length; i++)
        {
            var (sizeKw, cost) = (centred.FlipKw(devices[i]), centred.FlipCost(devices[i]));
            flips[i] = new Flip(sizeKw, cost, cost / Math.Abs(sizeKw), devices[i], 1);
        }

        Array.Sort(flips);
        for (var i = 0; i < flips.Length; i++)
        {
            devices[i] = flips[i].First;
        }

        var count = 0;
        for (int start = 0, end = 0; start < flips.Length;)
        {
            var one = flips[start];
            while (end < flips.Length && flips[end].SizeKw == one.SizeKw && flips[end].Cost == one.Cost)
            {
                end++;
            }

            for (var bundle = 1; start < end; bundle *= 2)
            {
                var taken = Math.Min(bundle, end - start);
                flips[count++] = new Flip(taken * one.SizeKw, taken * one.Cost, one.Rate, start, taken);
                start += taken;
            }
        }

        if (count < flips.Length)
        {
            Array.Resize(ref flips, count);
            Array.Sort(flips);
        }

        (Flips, this.devices) = (flips, devices);
    }

    public Flip[] Flips { get; }

    public ReadOnlySpan<int> DevicesOf(int flip) => devices.AsSpan(Flips[flip].First, Flips[flip].Count);

    /// <summary>The flips' indices in the given order.</summary>
    public int[] InOrder(FlipOrder order)
    {
        var indices = new int[Flips.Length];
        for (var i = 0; i < indices.Length; i++)
        {
            indices[i] = i;
        }

        if (order != FlipOrder.CheapestPerKw)
        {
            Array.Sort(Array.ConvertAll(Flips, flip => order == FlipOrder.Largest ? -Math.Abs(flip.SizeKw) : -flip.Cost), indices);
        }

        return indices;
    }
}
