using System.Runtime.CompilerServices;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>The least and the most that some devices may really be drawing.</summary>
internal readonly record struct PowerRange(double MinKw, double MaxKw)
{
    /// <summary>A plain sum of five million figures is good to about this share of their size.</summary>
    private const double Rounding = 1e-10;

    private const DeviceFlags UnknownPower = DeviceFlags.PowerUnknown | DeviceFlags.RelayOffline | DeviceFlags.RelayUnconfirmed;
    private const DeviceFlags Unusual = UnknownPower | DeviceFlags.Powerless | DeviceFlags.Forced;

    /// <summary>The larger end, without its sign.</summary>
    public double SizeKw => Math.Max(Math.Abs(MinKw), Math.Abs(MaxKw));

    public static PowerRange operator +(PowerRange left, PowerRange right) => new(left.MinKw + right.MinKw, left.MaxKw + right.MaxKw);

    /// <summary>The range that the devices' own flags leave open.</summary>
    public static PowerRange Of(DeviceEntry[] devices, DeviceStatus status)
    {
        var flags = status.Flags;
        var minKw = 0.0;
        var maxKw = 0.0;
        if (status.DrawKw.Length == 0 && flags.CountWith(Unusual) == 0)
        {
            for (var i = 0; i < flags.Length; i++)
            {
                minKw += devices[i].PowerKw * (int)(flags[i] & DeviceFlags.On);
            }

            return new PowerRange(minKw, minKw);
        }

        for (var i = 0; i < flags.Length; i++)
        {
            var range = Of(status.PowerKwOf(i, devices[i].PowerKw), flags[i], maySwitch: false);
            minKw += range.MinKw;
            maxKw += range.MaxKw;
        }

        return new PowerRange(minKw, maxKw);
    }

    /// <param name="maySwitch">The device may have changed its state since it had these flags.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PowerRange Of(double powerKw, DeviceFlags flags, bool maySwitch)
    {
        // A product, since the processor would guess a branch wrong half of the time.
        var drawnKw = powerKw * (int)(flags & DeviceFlags.On);
        return maySwitch || flags.HasAny(Unusual) ? OfUnusual(powerKw, flags, maySwitch) : new PowerRange(drawnKw, drawnKw);
    }

    private static PowerRange OfUnusual(double powerKw, DeviceFlags flags, bool maySwitch)
    {
        if (flags.HasAny(DeviceFlags.Unavailable))
        {
            return default;
        }

        var isOn = flags.HasAny(DeviceFlags.On);
        var ownerWantsOther = flags.HasAny(isOn ? DeviceFlags.ForcedOff : DeviceFlags.ForcedOn);
        var mayStartDrawing = isOn && flags.HasAny(DeviceFlags.RelayNoDraw);
        if (maySwitch || ownerWantsOther || mayStartDrawing || flags.HasAny(UnknownPower))
        {
            return new PowerRange(Math.Min(0, powerKw), Math.Max(0, powerKw));
        }

        return isOn ? new PowerRange(powerKw, powerKw) : default;
    }

    /// <summary>Moves an end onto a figure from which it differs only by the rounding in a sum of this size.</summary>
    public PowerRange SnappedTo(double powerKw, double sizeKw)
    {
        double Snap(double endKw) => Math.Abs(endKw - powerKw) <= Rounding * sizeKw ? powerKw : endKw;
        return new PowerRange(Snap(MinKw), Snap(MaxKw));
    }
}
