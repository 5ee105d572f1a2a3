using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>
/// A host's share of the problem, frozen when a run begins. A choice is a state for each free device.
/// Every run loads the same arrays: on a large host new ones would cost a full collection at every other dispatch.
/// </summary>
internal sealed class AgentProblem
{
    private readonly Neurons neurons = new();
    private double[] powersKw = [];
    private double[] costs = [];
    private double[] prices = [];
    private ulong[] seeds = [];
    private bool[] present = [];

    /// <summary>For each of the host's devices, the state it must take, or null when it is free.</summary>
    public bool?[] FixedStates { get; private set; } = [];

    public ReadOnlySpan<double> PowerKw => powersKw.AsSpan(0, FreeCount);

    public ReadOnlySpan<double> Cost => costs.AsSpan(0, FreeCount);

    /// <summary>Cost for each kW, with ties split.</summary>
    public ReadOnlySpan<double> Price => prices.AsSpan(0, FreeCount);

    public ReadOnlySpan<ulong> Seeds => seeds.AsSpan(0, FreeCount);

    /// <summary>The choice that switches no free device.</summary>
    public ReadOnlySpan<bool> Present => present.AsSpan(0, FreeCount);

    /// <summary>What every choice has in common.</summary>
    public Totals Fixed { get; private set; }

    /// <summary>The power at a price below every device's.</summary>
    public double FloorKw { get; private set; }

    public SurveySums Survey { get; private set; } = new(0, 0, 0, 0, 0, 0);

    public int FreeCount { get; private set; }

    /// <summary>The free devices as neurons, for a run of nnn-d-fast.</summary>
    public Neurons LoadNeurons()
    {
        neurons.Load(powersKw, prices, FreeCount);
        return neurons;
    }

    public void Load(DeviceSet bank, ulong seed, long deviceMs)
    {
        if (FixedStates.Length != bank.Count)
        {
            (powersKw, costs, prices) = (new double[bank.Count], new double[bank.Count], new double[bank.Count]);
            (seeds, present, FixedStates) = (new ulong[bank.Count], new bool[bank.Count], new bool?[bank.Count]);
        }

        CompensatedSum fixedCost = default, fixedKw = default;
        double sizeKw = 0, costSize = 0, freeSizeKw = 0, powerSquared = 0, negativeKw = 0;
        var free = 0;
        for (var i = 0; i < bank.Count; i++)
        {
            var (device, flags) = (bank[i], bank.FlagsOf(i, deviceMs));
            var isOn = flags.HasAny(DeviceFlags.On);
            var (off, extra) = device.CostsFrom(isOn);
            sizeKw += Math.Abs(device.PowerKw);
            costSize += Math.Abs(device.Cost) + device.SwitchCost;
            fixedCost.Add(off);
            FixedStates[i] = flags.FixedState() ?? SettledByCost(device.PowerKw, extra, isOn);
            if (FixedStates[i] is null)
            {
                (powersKw[free], costs[free], present[free]) = (device.PowerKw, extra, isOn);
                seeds[free] = SeededRandom.Hash(seed, device.Id);
                prices[free] = TieSplit.PriceOf(extra / device.PowerKw, seeds[free], isRaised: isOn == device.PowerKw > 0);
                freeSizeKw += Math.Abs(device.PowerKw);
                powerSquared += device.PowerKw * device.PowerKw;
                negativeKw += Math.Min(0, device.PowerKw);
                free++;
            }
            else if (FixedStates[i] == true && !flags.HasAny(DeviceFlags.Powerless))
            {
                fixedCost.Add(extra);
                fixedKw.Add(device.PowerKw);
            }
            else if (FixedStates[i] == true)
            {
                // It stays on but draws nothing, so it neither runs nor switches.
                fixedCost.Add(-device.SwitchCost);
            }
        }

        FreeCount = free;
        Fixed = new Totals(fixedCost.Value, fixedKw.Value);
        FloorKw = Fixed.PowerKw + negativeKw;
        Survey = new SurveySums(bank.Count, sizeKw, costSize, free, freeSizeKw, powerSquared);
    }

    public Totals TotalsOf(ReadOnlySpan<bool> choice)
    {
        CompensatedSum cost = default, powerKw = default;
        for (var i = 0; i < choice.Length; i++)
        {
            if (choice[i])
            {
                cost.Add(costs[i]);
                powerKw.Add(powersKw[i]);
            }
        }

        return Fixed + new Totals(cost.Value, powerKw.Value);
    }

    /// <summary>The totals of the choice that minimises cost − price·power.</summary>
    public Totals TotalsAt(double price, Span<bool> scratch)
    {
        for (var i = 0; i < FreeCount; i++)
        {
            scratch[i] = costs[i] < price * powersKw[i];
        }

        return TotalsOf(scratch);
    }

    /// <summary>Every device's state under a choice.</summary>
    public bool[] StatesOf(bool[] choice)
    {
        var free = 0;
        return Array.ConvertAll(FixedStates, state => state ?? choice[free++]);
    }

    /// <summary>A device of zero power has no price: the sign of its cost decides, and a tie leaves it as it is.</summary>
    private static bool? SettledByCost(double powerKw, double cost, bool isOn) => powerKw != 0 ? null : cost == 0 ? isOn : cost < 0;
}
