using NNNMesh.Core.Problems;

namespace NNNMesh.Core.Exact;

/// <summary>The devices that may still flip in a better answer. The list only shrinks.</summary>
internal sealed class Candidates
{
    /// <summary>A base mismatch of this many mean devices moves the price too far for one search.</summary>
    private const int GiantDevices = 20;

    private readonly CentredProblem centred;
    private readonly int[] devices;

    public Candidates(CentredProblem centred)
    {
        this.centred = centred;
        var powerKw = centred.Problem.PowerKw;
        devices = GC.AllocateUninitializedArray<int>(powerKw.Length);
        var count = 0;
        for (var i = 0; i < powerKw.Length; i++)
        {
            devices[count] = i;
            count += powerKw[i] != 0 ? 1 : 0;
        }

        Count = count;
    }

    public int Count { get; private set; }

    public ReadOnlySpan<int> Devices => devices.AsSpan(0, Count);

    /// <summary>The <see cref="PowerLattice"/> step of the candidates.</summary>
    public double StepKw { get; private set; }

    /// <summary>The penalty that no flips of the candidates avoid.</summary>
    public double Floor { get; private set; }

    /// <summary>Drops the devices whose flip alone costs too much. That can coarsen the lattice, which drops more.</summary>
    public void Narrow(double cutoff)
    {
        double before;
        do
        {
            before = Floor;
            var (kept, stepKw, slack) = (0, PowerLattice.Empty, cutoff - Floor);
            var powerKw = centred.Problem.PowerKw;
            foreach (var device in Devices)
            {
                if (centred.FlipCost(device) < slack)
                {
                    devices[kept++] = device;
                    stepKw = PowerLattice.Add(stepKw, powerKw[device]);
                }
            }

            (Count, StepKw) = (kept, stepKw);
            Floor = Math.Max(Floor, Problem.Penalty(centred.Problem.Gamma, PowerLattice.Remainder(stepKw, centred.MismatchKw)));
        }
        while (Count > 0 && Floor - before > 0.1 * (cutoff - before));
    }

    /// <summary>The device at the price itself, if it is so large that many others must flip to make up for it.</summary>
    public int? Giant()
    {
        var (giant, giantKw, totalKw) = (0, 0.0, 0.0);
        foreach (var device in Devices)
        {
            var sizeKw = Math.Abs(centred.FlipKw(device));
            totalKw += sizeKw;
            (giant, giantKw) = sizeKw > giantKw && centred.FlipCost(device) == 0 ? (device, sizeKw) : (giant, giantKw);
        }

        return Math.Min(giantKw, Math.Abs(centred.MismatchKw)) > GiantDevices * totalKw / Count ? giant : null;
    }

    /// <summary>
    /// About <paramref name="size"/> candidates: in each direction, the cheapest to flip outright and per kW.
    /// Flipping any other costs at least <paramref name="othersCost"/>.
    /// </summary>
    public int[] Cheapest(int size, out double othersCost)
    {
        if (Count <= size)
        {
            othersCost = double.PositiveInfinity;
            return Devices.ToArray();
        }

        CheapestFew[] lists = [new(size / 4), new(size / 4), new(size / 4), new(size / 4)];
        foreach (var device in Devices)
        {
            var (cost, sizeKw) = (centred.FlipCost(device), centred.FlipKw(device));
            var side = sizeKw > 0 ? 1 : 0;
            lists[side].Offer(device, cost);
            lists[side + 2].Offer(device, cost / Math.Abs(sizeKw));
        }

        othersCost = Math.Min(lists[0].Threshold, lists[1].Threshold);
        int[] chosen = [.. lists[0].Items, .. lists[1].Items, .. lists[2].Items, .. lists[3].Items];
        Array.Sort(chosen);
        var distinct = 0;
        foreach (var device in chosen)
        {
            if (distinct == 0 || chosen[distinct - 1] != device)
            {
                chosen[distinct++] = device;
            }
        }

        return chosen[..distinct];
    }
}
