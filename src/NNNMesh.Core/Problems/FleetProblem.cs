using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Problems;

/// <summary>A fleet as a <see cref="Problem"/> over its free devices. Overridden ones move into the target and the base cost.</summary>
internal sealed class FleetProblem
{
    private readonly IReadOnlyList<Device> devices;

    public FleetProblem(IReadOnlyList<Device> devices, double targetKw, double? gamma)
    {
        Limits.CheckGoal(targetKw, gamma);
        this.devices = devices;
        var freeCount = devices.Count(device => device.Mode == DeviceMode.Auto);
        var (powerKw, cost) = (new double[freeCount], new double[freeCount]);
        CompensatedSum baseCost = default, fixedKw = default;
        double sizeKw = 0, costSize = 0;
        var free = 0;
        foreach (var device in devices)
        {
            var (off, extra) = device.CostsFrom(device.IsOn);
            sizeKw += Math.Abs(device.PowerKw);
            costSize += Math.Abs(device.Cost) + device.SwitchCost;
            baseCost.Add(off);
            if (device.Mode == DeviceMode.Auto)
            {
                (powerKw[free], cost[free]) = (device.PowerKw, extra);
                free++;
            }
            else if (device.Mode == DeviceMode.On)
            {
                baseCost.Add(extra);
                fixedKw.Add(device.PowerKw);
            }
        }

        FixedPowerKw = fixedKw.Value;
        Free = new Problem(powerKw, cost, targetKw - FixedPowerKw, gamma ?? FirmGamma.For(devices.Count, sizeKw, costSize), baseCost.Value);
    }

    /// <summary>The problem to solve. Its cost is the whole fleet's.</summary>
    public Problem Free { get; }

    public double FixedPowerKw { get; }

    /// <summary>Every device's state, given a choice for the free ones.</summary>
    public bool[] Expand(ReadOnlySpan<bool> freeOn)
    {
        var on = new bool[devices.Count];
        var free = 0;
        for (var i = 0; i < on.Length; i++)
        {
            on[i] = devices[i].Mode == DeviceMode.Auto ? freeOn[free++] : devices[i].Mode == DeviceMode.On;
        }

        return on;
    }
}
