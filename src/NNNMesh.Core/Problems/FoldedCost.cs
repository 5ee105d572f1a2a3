using System.Runtime.CompilerServices;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Problems;

/// <summary>A device's costs with its switching cost folded in. It takes four doubles, so that nothing is rounded away.</summary>
/// <param name="Base">Paid in either state.</param>
/// <param name="Stopping">The switching cost of a running device. It is counted when off, and the extra refunds it.</param>
/// <param name="Extra">What being on costs beyond being off, rounded. The methods search with this.</param>
/// <param name="Remainder">What that rounding lost. Beside a switching cost of 1e18 it is all of an ordinary cost.</param>
internal readonly record struct FoldedCost(double Base, double Stopping, double Extra, double Remainder)
{
    /// <param name="urgency">A positive one is paid when off, and a negative one, without its sign, when on.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FoldedCost Of(Device device, bool isOn, double urgency = 0)
    {
        // Products, since over a fleet the processor would guess a branch wrong half of the time.
        var stopping = device.SwitchCost * (isOn ? 1 : 0);
        var switching = device.SwitchCost - stopping - stopping;
        var cost = device.Cost - urgency;
        return new FoldedCost(
            device.BaseCost + Math.Max(0, urgency),
            stopping,
            cost + switching,
            ExactSum.LostInAdding(cost, switching));
    }

    /// <summary>Adds what the device costs in the given state.</summary>
    public void AddTo(ref ExactSum total, bool on)
    {
        // Most devices have neither, and a fleet may have millions.
        if (Base != 0 || Stopping != 0)
        {
            total.Add(Base);
            total.Add(Stopping);
        }

        if (on)
        {
            total.Add(Extra);
            total.Add(Remainder);
        }
    }
}
