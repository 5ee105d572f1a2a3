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
        var powerKw = new double[freeCount];
        var cost = new double[freeCount];
        double[]? costRemainder = null;
        var baseCost = default(ExactSum);
        var fixedKw = default(CompensatedSum);
        var sizeKw = 0.0;
        var costSize = 0.0;
        var smallestCost = 1.0;
        var free = 0;
        foreach (var device in devices)
        {
            var folded = FoldedCost.Of(device, device.IsOn);
            folded.AddTo(ref baseCost, on: device.Mode == DeviceMode.On);
            sizeKw += Math.Abs(device.PowerKw);
            costSize += Math.Abs(device.Cost) + device.SwitchCost;
            if (device.Mode != DeviceMode.Auto)
            {
                fixedKw.Add(device.Mode == DeviceMode.On ? device.PowerKw : 0);
                FixedSizeKw += device.Mode == DeviceMode.On ? Math.Abs(device.PowerKw) : 0;
                continue;
            }

            powerKw[free] = device.PowerKw;
            cost[free] = folded.Extra;
            if (Math.Abs(folded.Extra) < smallestCost && folded.Extra != 0)
            {
                smallestCost = Math.Abs(folded.Extra);
            }

            if (folded.Remainder != 0)
            {
                costRemainder ??= new double[freeCount];
                costRemainder[free] = folded.Remainder;
            }

            free++;
        }

        FixedPowerKw = fixedKw.Value;
        gamma ??= FirmGamma.For(devices.Count, sizeKw, costSize);
        Free = new Problem(powerKw, cost, targetKw - FixedPowerKw, gamma.Value, baseCost)
        {
            CostRemainder = costRemainder,
            NegligibleCost = Rounding.Negligible * smallestCost,
        };
    }

    /// <summary>The problem to solve. Its cost is the whole fleet's.</summary>
    public Problem Free { get; }

    public double FixedPowerKw { get; }

    /// <summary>The sum of the sizes of the powers in <see cref="FixedPowerKw"/>.</summary>
    public double FixedSizeKw { get; }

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
