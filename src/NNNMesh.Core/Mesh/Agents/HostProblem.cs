using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>A host's share of the problem, frozen when a run begins. A choice is a state for each free device.</summary>
internal sealed class HostProblem
{
    private HostProblem(bool?[] fixedStates, int freeCount)
    {
        FixedStates = fixedStates;
        (PowerKw, Cost, Price) = (new double[freeCount], new double[freeCount], new double[freeCount]);
        (Seeds, Present) = (new ulong[freeCount], new bool[freeCount]);
    }

    /// <summary>For each of the host's devices, the state it must take, or null when it is free.</summary>
    public bool?[] FixedStates { get; }

    public double[] PowerKw { get; }

    public double[] Cost { get; }

    /// <summary>Cost for each kW, with ties split.</summary>
    public double[] Price { get; }

    public ulong[] Seeds { get; }

    /// <summary>The choice that switches no free device.</summary>
    public bool[] Present { get; }

    /// <summary>What every choice has in common.</summary>
    public Totals Fixed { get; private set; }

    /// <summary>The power at a price below every device's.</summary>
    public double FloorKw { get; private set; }

    public SurveySums Survey { get; private set; } = new(0, 0, 0, 0, 0, 0);

    public int FreeCount => PowerKw.Length;

    public static HostProblem Of(DeviceBank bank, ulong seed, long deviceMs)
    {
        var fixedStates = new bool?[bank.Count];
        var freeCount = 0;
        for (var i = 0; i < bank.Count; i++)
        {
            fixedStates[i] = bank.FlagsOf(i, deviceMs).FixedState() ?? SettledByCost(bank, i, deviceMs);
            freeCount += fixedStates[i] is null ? 1 : 0;
        }

        var problem = new HostProblem(fixedStates, freeCount);
        problem.Fill(bank, seed, deviceMs);
        return problem;
    }

    public Totals TotalsOf(ReadOnlySpan<bool> choice)
    {
        CompensatedSum cost = default, powerKw = default;
        for (var i = 0; i < choice.Length; i++)
        {
            if (choice[i])
            {
                cost.Add(Cost[i]);
                powerKw.Add(PowerKw[i]);
            }
        }

        return Fixed + new Totals(cost.Value, powerKw.Value);
    }

    /// <summary>The totals of the choice that minimises cost − price·power.</summary>
    public Totals TotalsAt(double price, Span<bool> scratch)
    {
        for (var i = 0; i < FreeCount; i++)
        {
            scratch[i] = Cost[i] < price * PowerKw[i];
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
    private static bool? SettledByCost(DeviceBank bank, int index, long deviceMs)
    {
        if (bank[index].PowerKw != 0)
        {
            return null;
        }

        var isOn = bank.FlagsOf(index, deviceMs).HasAny(DeviceFlags.On);
        var cost = bank[index].CostsFrom(isOn).Extra;
        return cost == 0 ? isOn : cost < 0;
    }

    private void Fill(DeviceBank bank, ulong seed, long deviceMs)
    {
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
            if (FixedStates[i] is null)
            {
                (PowerKw[free], Cost[free], Present[free]) = (device.PowerKw, extra, isOn);
                Seeds[free] = SeededRandom.Hash(seed, device.Id);
                Price[free] = TieSplit.PriceOf(extra / device.PowerKw, Seeds[free], isRaised: isOn == device.PowerKw > 0);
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

        Fixed = new Totals(fixedCost.Value, fixedKw.Value);
        FloorKw = Fixed.PowerKw + negativeKw;
        Survey = new SurveySums(bank.Count, sizeKw, costSize, free, freeSizeKw, powerSquared);
    }
}
