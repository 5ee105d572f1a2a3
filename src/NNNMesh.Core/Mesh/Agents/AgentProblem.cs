using NNNMesh.Core.Fast;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>An agent's share of the problem, frozen when a run begins. A choice is a state for each free device.</summary>
internal sealed class AgentProblem
{
    /// <summary>Each free device's bid, as <see cref="FoldedCost.Of"/> takes it. Empty while the agent has no needs.</summary>
    private float[] urgencies = [];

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

    /// <summary>Null in a run without circuits.</summary>
    private Placing? Placing { get; set; }

    /// <param name="placing">In a run with circuits, it is told of every device.</param>
    /// <param name="meanPrice">What needs bid in. With 0 it is that of the agent's own devices.</param>
    public void Load(
        DeviceSet devices, ulong seed, long deviceMs, Placing? placing = null, double meanPrice = 0, int fleetDeviceCount = 0)
    {
        var hasNeeds = !devices.Needs.IsEmpty;
        urgencies = !hasNeeds ? [] : urgencies.Length == devices.Count ? urgencies : new float[devices.Count];
        meanPrice = meanPrice > 0 || !hasNeeds ? meanPrice : MeanPriceOf(devices);
        Placing = placing;
        if (FixedStates.Length != devices.Count)
        {
            FixedStates = new bool?[devices.Count];
            Free = new FreeDevices(devices.Count);
        }

        Free.Clear();
        Free.FleetDeviceCount = fleetDeviceCount;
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
            var state = flags.FixedState();
            var bid = hasNeeds && state is null ? devices.UrgencyOf(i, deviceMs) * meanPrice * Math.Abs(powerKw) : 0;
            var urgency = (float)Math.Clamp(bid, -Limits.MaxMagnitude, Limits.MaxMagnitude);
            var cost = FoldedCost.Of(device, isOn, urgency);
            state ??= SettledByCost(powerKw, cost.Extra, isOn);

            FixedStates[i] = state;
            sizeKw += Math.Abs(powerKw);
            costSize += Math.Abs(device.Cost) + device.SwitchCost;
            if (state is null)
            {
                cost.AddTo(ref fixedCost, on: false);
                powerKw = placing?.AddFree(i, CircuitDraw.Of(flags, device.PowerKw, powerKw)) ?? powerKw;
                if (hasNeeds)
                {
                    urgencies[Free.Count] = urgency;
                }

                var ranShare = devices.RanSecondsOf(i, deviceMs) / RunningTimes.MemorySeconds;
                Free.Add(powerKw, cost, isOn, SeededRandom.Hash(seed, device.Id), ranShare);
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

    /// <summary>The part of a choice's cost that is bids.</summary>
    public double UrgencyOf(ReadOnlySpan<bool> choice)
    {
        var total = 0.0;
        for (var i = 0; i < choice.Length && urgencies.Length > 0; i++)
        {
            total += Math.Max(0, choice[i] ? -urgencies[i] : urgencies[i]);
        }

        return total;
    }

    /// <summary>Lets equal devices take turns, which changes no figure of the choice.</summary>
    public void TakeTurns(Span<bool> choice) => Turns.Take(Free, free => Placing?.PlaceOfFree(free) ?? default, choice);

    /// <summary>Every device's state under a choice.</summary>
    public bool[] StatesOf(bool[] choice)
    {
        var free = 0;
        return Array.ConvertAll(FixedStates, state => state ?? choice[free++]);
    }

    private static double MeanPriceOf(DeviceSet devices)
    {
        var all = Enumerable.Range(0, devices.Count);
        var sizeKw = all.Sum(i => Math.Abs(devices.PowerKwOf(i)));
        return FirmGamma.MeanPrice(devices.Count, sizeKw, all.Sum(i => Math.Abs(devices[i].Cost) + devices[i].SwitchCost));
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
