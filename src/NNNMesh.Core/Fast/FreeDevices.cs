using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>The devices of one agent that a run may switch. A choice is a state for each of them.</summary>
/// <remarks>Runs reuse the arrays: on a large agent new ones would cost a full collection every other dispatch.</remarks>
internal sealed class FreeDevices(int capacity)
{
    private readonly Neurons neurons = new();
    private readonly double[] powersKw = new double[capacity];
    private readonly double[] costs = new double[capacity];
    private readonly double[] prices = new double[capacity];
    private readonly ulong[] seeds = new ulong[capacity];
    private readonly float[] turns = new float[capacity];
    private readonly bool[] present = new bool[capacity];

    /// <summary>Each cost's <see cref="FoldedCost.Remainder"/>. Null until a device has one.</summary>
    private double[]? remainders;

    public int Count { get; private set; }

    /// <summary>How many devices a tie may hold, on all agents. Set it before adding any.</summary>
    public int FleetDeviceCount { get; set; }

    public ReadOnlySpan<double> PowerKw => powersKw.AsSpan(0, Count);

    /// <summary>What being on costs beyond being off.</summary>
    public ReadOnlySpan<double> Cost => costs.AsSpan(0, Count);

    /// <summary>Cost for each kW, with ties split.</summary>
    public ReadOnlySpan<double> Price => prices.AsSpan(0, Count);

    public ReadOnlySpan<ulong> Seeds => seeds.AsSpan(0, Count);

    /// <summary>Each device's place among its equals, as <see cref="TieSplit"/> gives it.</summary>
    public ReadOnlySpan<float> Turn => turns.AsSpan(0, Count);

    /// <summary>The choice that switches nothing.</summary>
    public ReadOnlySpan<bool> Present => present.AsSpan(0, Count);

    public void Clear() => Count = 0;

    public double BlurredTurnOf(int device) => TieSplit.Blurred(turns[device], seeds[device], FleetDeviceCount);

    public double RemainderOf(int device) => remainders?[device] ?? 0;

    /// <param name="ranShare">How much of the time that counts it has run.</param>
    public void Add(double powerKw, in FoldedCost cost, bool isOn, ulong seed, double ranShare = 0)
    {
        powersKw[Count] = powerKw;
        costs[Count] = cost.Extra;
        seeds[Count] = seed;
        turns[Count] = TieSplit.TurnOf(ranShare, seed, isOn, raisesWhenOn: powerKw > 0);
        prices[Count] = TieSplit.PriceOf(cost.Extra / powerKw, BlurredTurnOf(Count));
        present[Count] = isOn;
        if (cost.Remainder != 0)
        {
            remainders ??= new double[costs.Length];
        }

        remainders?[Count] = cost.Remainder;
        Count++;
    }

    /// <summary>The devices as neurons, for a run of nnn-d-fast.</summary>
    public Neurons LoadNeurons()
    {
        neurons.Load(powersKw, prices, Count);
        return neurons;
    }

    public ExactTotals TotalsOf(ReadOnlySpan<bool> choice)
    {
        if (choice.Length >= ExactSum.MinLaneValues)
        {
            return new ExactTotals(
                ExactSum.Where(costs, choice) + ExactSum.Where(remainders, choice), ExactSum.Where(powersKw, choice).Value);
        }

        var cost = default(ExactSum);
        var powerKw = default(CompensatedSum);
        for (var i = 0; i < choice.Length; i++)
        {
            if (choice[i])
            {
                cost.Add(costs[i]);
                powerKw.Add(powersKw[i]);
            }
        }

        return new ExactTotals(cost + ExactSum.Where(remainders, choice), powerKw.Value);
    }

    /// <summary>Writes the choice that minimises cost − price·power.</summary>
    public void ChooseAt(double price, Span<bool> choice)
    {
        for (var i = 0; i < choice.Length; i++)
        {
            // The fused product is not rounded, so the sign is exact even at a tie. The bound depends on that.
            var reducedCost = Math.FusedMultiplyAdd(-price, powersKw[i], costs[i]) + (remainders?[i] ?? 0);
            choice[i] = reducedCost < 0;
        }
    }
}
