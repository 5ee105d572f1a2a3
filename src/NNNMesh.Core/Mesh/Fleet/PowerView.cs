using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>The power of some devices, and how far they can move now.</summary>
/// <param name="ConfirmedKw">The power of those whose relays say that they are on.</param>
/// <param name="MeasuredKw">The sum of the relays' own readings; null when none measures.</param>
/// <param name="UnmeasuredKw">The commanded power of those that have no reading.</param>
internal readonly record struct PowerView(
    double CommandedKw, double ConfirmedKw, double? MeasuredKw, double UnmeasuredKw, double RoomUpKw, double RoomDownKw)
{
    /// <summary>What a dispatch counts for a device in a state.</summary>
    public static double CountedKw(double powerKw, DeviceFlags flags, bool isOn) =>
        flags.HasAny(DeviceFlags.Powerless) ? 0 : 0 + (powerKw * (isOn ? 1 : 0));

    /// <remarks>States enter as factors, since the processor would guess a branch on them wrong half of the time.</remarks>
    public static PowerView Of(DeviceEntry[] devices, DeviceStatus status, bool canMove)
    {
        double commandedKw = 0, confirmedKw = 0, unmeasuredKw = 0, upKw = 0, downKw = 0;
        for (var i = 0; i < devices.Length; i++)
        {
            var flags = status.Flags[i];
            var powerKw = status.PowerKwOf(i, devices[i].PowerKw);
            var isOn = flags.HasAny(DeviceFlags.On);
            var countedKw = CountedKw(powerKw, flags, isOn);
            commandedKw += countedKw;
            unmeasuredKw += status.MeasuredKw.Length == 0 || double.IsNaN(status.MeasuredKw[i]) ? countedKw : 0;
            confirmedKw += powerKw * (flags.HasAny(DeviceFlags.ConfirmedOn) ? 1 : 0);
            if (canMove && flags.FixedState() is null)
            {
                var moveKw = powerKw * (1 - (2 * (isOn ? 1 : 0)));
                upKw += double.MaxNative(0, moveKw);
                downKw += double.MaxNative(0, -moveKw);
            }
        }

        double? measuredKw = status.MeasuredKw.Length == 0 ? null : status.MeasuredKw.Where(double.IsFinite).Sum();
        return new PowerView(commandedKw, confirmedKw, measuredKw, unmeasuredKw, upKw, downKw);
    }

    public PowerView Add(PowerView other) => new(
        CommandedKw + other.CommandedKw,
        ConfirmedKw + other.ConfirmedKw,
        (MeasuredKw + other.MeasuredKw) ?? MeasuredKw ?? other.MeasuredKw,
        UnmeasuredKw + other.UnmeasuredKw,
        RoomUpKw + other.RoomUpKw,
        RoomDownKw + other.RoomDownKw);
}
