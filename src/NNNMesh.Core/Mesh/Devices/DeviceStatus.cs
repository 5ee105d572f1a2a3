namespace NNNMesh.Core.Mesh.Devices;

/// <summary>A device's condition. The values go on the wire and into stored data, so they never change.</summary>
[Flags]
internal enum DeviceFlags : ushort
{
    None = 0,

    /// <summary>Commanded on.</summary>
    On = 1,

    /// <summary>A minimum time is running.</summary>
    Locked = 2,

    ForcedOn = 4,
    ForcedOff = 8,
    Unavailable = 16,

    /// <summary>The relay last said that it is on; with <see cref="ConfirmedOff"/> also clear, it has not said.</summary>
    ConfirmedOn = 32,

    ConfirmedOff = 64,
    RelayOffline = 128,
    RelayUnconfirmed = 256,
    RelayNoDraw = 512,

    /// <summary>It may be drawing anything from nothing to its whole power, whatever its state says.</summary>
    PowerUnknown = 1024,

    Forced = ForcedOn | ForcedOff,
    RelayFault = RelayOffline | RelayUnconfirmed | RelayNoDraw,

    /// <summary>Counts as 0 kW whatever its state.</summary>
    Powerless = Unavailable | RelayNoDraw,

    /// <summary>Nothing may switch it now.</summary>
    Stuck = Locked | Unavailable | RelayFault,
}

/// <summary>An override that ends by itself. <paramref name="EndsAtMs"/> is on the agent's device clock, which is Unix time outside replays.</summary>
internal readonly record struct OverrideEnd(int Device, long EndsAtMs);

/// <summary>The condition of all an agent's devices, in the order of its hello.</summary>
/// <param name="MeasuredKw">Empty when no relay measures power; otherwise NaN for each one that does not.</param>
/// <param name="UnderCommand">The devices follow a commit, so their fallbacks apply if the dispatcher is lost.</param>
internal sealed record DeviceStatus(DeviceFlags[] Flags, double[] MeasuredKw, IReadOnlyList<OverrideEnd> OverrideEnds, bool UnderCommand)
{
    /// <summary>The devices are being handed to their fallbacks.</summary>
    public bool Releasing { get; init; }

    public bool Fits(int deviceCount) =>
        Flags.Length == deviceCount
        && (MeasuredKw.Length == 0 || MeasuredKw.Length == deviceCount)
        && !MeasuredKw.Any(double.IsInfinity)
        && OverrideEnds.All(end => (uint)end.Device < deviceCount);
}

internal static class DeviceFlagsExtensions
{
    public static bool HasAny(this DeviceFlags flags, DeviceFlags wanted) => (flags & wanted) != 0;

    /// <summary>The state that a dispatch must leave the device in, or null when it is free to choose.</summary>
    public static bool? FixedState(this DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.Stuck) ? flags.HasAny(DeviceFlags.On)
        : flags.HasAny(DeviceFlags.Forced) ? flags.HasAny(DeviceFlags.ForcedOn)
        : null;
}
