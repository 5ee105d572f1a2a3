using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>An agent's share of the problem, frozen when a run begins. A choice is a state for each free device.</summary>
internal sealed class AgentProblem
{
    public FreeDevices Free { get; private set; } = new(capacity: 0);

    /// <summary>For each of the agent's devices, the state it must take, or null when it is free.</summary>
    public bool?[] FixedStates { get; private set; } = [];

    /// <summary>What every choice has in common.</summary>
    public ExactTotals Fixed { get; private set; }

    /// <summary>The power at a price below every device's.</summary>
    public double FloorKw { get; private set; }

    public SurveySums Survey { get; private set; } = new(0, 0, 0, 0, 0, 0);

    /// <summary>Loaded only for a run with circuits.</summary>
    public OwnCircuits Circuits => field ??= new OwnCircuits();

    /// <param name="placing">In a run with circuits, it is told of every device.</param>
    public void Load(DeviceSet devices, ulong seed, long deviceMs, Placing? placing = null)
    {
        if (FixedStates.Length != devices.Count)
        {
            FixedStates = new bool?[devices.Count];
            Free = new FreeDevices(devices.Count);
        }

        Free.Clear();
        var fixedCost = default(ExactSum);
        var fixedKw = default(CompensatedSum);
        var sizeKw = 0.0;
        var costSize = 0.0;
        for (var i = 0; i < devices.Count; i++)
        {
            var device = devices[i];
            var flags = devices.FlagsOf(i, deviceMs);
            var powerKw = devices.PowerKwOf(i);
            var isOn = flags.HasAny(DeviceFlags.On);
            var cost = FoldedCost.Of(device, isOn);
            var state = flags.FixedState() ?? SettledByCost(powerKw, cost.Extra, isOn);

            FixedStates[i] = state;
            sizeKw += Math.Abs(powerKw);
            costSize += Math.Abs(device.Cost) + device.SwitchCost;
            if (state is null)
            {
                cost.AddTo(ref fixedCost, on: false);
                powerKw = placing?.AddFree(i, CircuitDraw.Of(flags, device.PowerKw, powerKw)) ?? powerKw;
                Free.Add(powerKw, cost, isOn, SeededRandom.Hash(seed, device.Id));
                continue;
            }

            placing?.AddFixed(i, CircuitDraw.Of(flags, device.PowerKw, powerKw), state.Value);
            if (state == true && flags.HasAny(DeviceFlags.Powerless))
            {
                // It stays on but draws nothing, so it neither runs nor switches.
                fixedCost.Add(cost.Base);
            }
            else
            {
                cost.AddTo(ref fixedCost, state.Value);
                fixedKw.Add(state.Value ? powerKw : 0);
            }
        }

        Fixed = new ExactTotals(fixedCost, fixedKw.Value);
        Summarise(sizeKw, costSize);
    }

    public ExactTotals TotalsOf(ReadOnlySpan<bool> choice) => Fixed + Free.TotalsOf(choice);

    /// <summary>Every device's state under a choice.</summary>
    public bool[] StatesOf(bool[] choice)
    {
        var free = 0;
        return Array.ConvertAll(FixedStates, state => state ?? choice[free++]);
    }

    /// <summary>A device of zero power has no price: the sign of its cost decides, and a tie leaves it as it is.</summary>
    private static bool? SettledByCost(double powerKw, double cost, bool isOn)
    {
        if (powerKw != 0)
        {
            return null;
        }

        return cost == 0 ? isOn : cost < 0;
    }

    private void Summarise(double sizeKw, double costSize)
    {
        var freeSizeKw = 0.0;
        var powerSquaredSum = 0.0;
        var negativeKw = 0.0;
        foreach (var powerKw in Free.PowerKw)
        {
            freeSizeKw += Math.Abs(powerKw);
            powerSquaredSum += powerKw * powerKw;
            negativeKw += Math.Min(0, powerKw);
        }

        FloorKw = Fixed.PowerKw + negativeKw;
        Survey = new SurveySums(FixedStates.Length, sizeKw, costSize, Free.Count, freeSizeKw, powerSquaredSum);
    }
}
