using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Holds;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>A device's condition. The values go on the wire and into stored data, so they never change.</summary>
/// <remarks>Those of needs are above the first 16 bits, and travel apart. The history leaves them out.</remarks>
[Flags]
internal enum DeviceFlags : uint
{
    None = 0,

    /// <summary>Commanded on, or held on by a welded contact.</summary>
    On = 1,

    /// <summary>A minimum time is running, or a load that is late to start has yet to be judged.</summary>
    Locked = 2,

    ForcedOn = 4,
    ForcedOff = 8,
    Unavailable = 16,

    /// <summary>The relay last said that it is on; with <see cref="ConfirmedOff"/> also clear, it has not said.</summary>
    ConfirmedOn = 32,

    ConfirmedOff = 64,
    RelayOffline = 128,
    RelayUnconfirmed = 256,

    /// <summary>It draws nothing although it is on; or it is off, and rests after drawing nothing.</summary>
    RelayNoDraw = 512,

    /// <summary>It may be drawing anything from nothing to its whole power, whatever its state says.</summary>
    PowerUnknown = 1024,

    /// <summary>The relay's own protection opened it.</summary>
    RelayTripped = 2048,

    /// <summary>Power flows although the relay says that it is off.</summary>
    RelayWelded = 4096,

    /// <summary>
    /// It is on a circuit, and a command may yet take effect. Until then the circuit counts it in both states.
    /// </summary>
    Moving = 8192,

    /// <summary>It is due to switch, and waits for another device or for an allowance to make room on a circuit.</summary>
    Queued = 16_384,

    /// <summary>
    /// A circuit keeps it out of its wanted state: it was shed, or the room is taken by devices that go first.
    /// </summary>
    Barred = 32_768,

    /// <summary>It has windows or a store.</summary>
    HasNeed = 1 << 16,

    HasStore = 1 << 17,

    /// <summary>Its need or store forces it on, unless its owner says otherwise.</summary>
    NeedOn = 1 << 18,

    NeedOff = 1 << 19,

    /// <summary>Its present or next window is not met, or its store is not full. So it may start by itself.</summary>
    NeedPending = 1 << 20,

    /// <summary>Its present window is met, or its store is full.</summary>
    NeedMet = 1 << 21,

    /// <summary>Its present or next window can no longer be met.</summary>
    NeedShort = 1 << 22,

    /// <summary>Its last window ended unmet, and none has been met since.</summary>
    NeedMissed = 1 << 23,

    /// <summary>Its store's sensor is silent, so it is held at its fallback.</summary>
    SensorStale = 1 << 24,

    /// <summary>Five bits, for a forced need on a circuit: the running that it has lost by waiting, in steps of 5 minutes.</summary>
    Lateness = 31 << 25,

    Needs = HasNeed | HasStore | NeedOn | NeedOff | NeedPending | NeedMet | NeedShort | NeedMissed | SensorStale | Lateness,
    Forced = ForcedOn | ForcedOff,
    NeedsPerson = RelayTripped | RelayWelded,
    RelayFault = RelayOffline | RelayUnconfirmed | RelayNoDraw | NeedsPerson,

    /// <summary>Its relay may be in either state, and may not follow a command.</summary>
    Unheeding = RelayOffline | RelayUnconfirmed,

    /// <summary>Counts as 0 kW whatever its state.</summary>
    Powerless = Unavailable | RelayNoDraw,

    /// <summary>No dispatch may switch it now.</summary>
    Stuck = Locked | Unavailable | RelayOffline | RelayUnconfirmed | NeedsPerson,
}

/// <summary>What is most wrong with a relay. The names are stored data, and the numbers are the API's.</summary>
internal enum RelayFault
{
    None,
    Offline,
    Unconfirmed,
    NoDraw,
    Tripped,
    Welded,
}

/// <summary>Which setting to check on a relay that cannot be read.</summary>
internal readonly record struct RelayAdvice(int Device, string Text)
{
    public const int MaxCount = 100;
    public const int MaxLength = 256;

    public static string Shortened(string text) => text.Length <= MaxLength ? text : text[..MaxLength];
}

/// <summary>
/// An override that ends by itself. <paramref name="EndsAtMs"/> is on the agent's device clock, which is Unix time
/// outside replays.
/// </summary>
internal readonly record struct OverrideEnd(int Device, long EndsAtMs);

/// <summary>The condition of all an agent's devices, in the order of its hello.</summary>
/// <param name="MeasuredKw">Empty when no relay measures power; otherwise NaN for each one that does not.</param>
/// <param name="UnderCommand">The devices follow a commit, so their fallbacks apply if the dispatcher is lost.</param>
internal sealed record DeviceStatus(
    DeviceFlags[] Flags, double[] MeasuredKw, IReadOnlyList<OverrideEnd> OverrideEnds, bool UnderCommand)
{
    /// <summary>The devices are being handed to their fallbacks.</summary>
    public bool Releasing { get; init; }

    /// <summary>
    /// What each device has lately drawn when on, or NaN where its listed power is used. Empty if all are NaN.
    /// </summary>
    public double[] DrawKw { get; init; } = [];

    /// <summary>It changes when the devices' definitions do, since a cost shows nowhere else.</summary>
    public uint Revision { get; init; }

    public IReadOnlyList<RelayAdvice> Advice { get; init; } = [];

    /// <summary>Those of the circuits' meters that are not stale, in the order of the circuits.</summary>
    public IReadOnlyList<BaseReading> Readings { get; init; } = [];

    /// <summary>
    /// The cost for each kW of the dearest device that it would shed, which gives its turn. It is told only while the agent
    /// shares a circuit that has a meter or is overloaded.
    /// </summary>
    public double? SheddingPrice { get; init; }

    /// <summary>The last allowance order of this session, which is saved and in force. 0 before the first.</summary>
    public long AllowanceSequence { get; init; }

    /// <summary>For how much longer it would keep a held target without the dispatcher.</summary>
    public long HoldLeftMs { get; init; }

    /// <summary>What its peers carry of its share of that target.</summary>
    public IReadOnlyList<HandedFlow> Flows { get; init; } = [];

    /// <summary>The power with which a device enters a dispatch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PowerKwOf(int device, double listedKw) =>
        DrawKw.Length == 0 || double.IsNaN(DrawKw[device]) ? listedKw : DrawKw[device];

    public bool Fits(int deviceCount, int circuitCount) =>
        Flags.Length == deviceCount
        && double.IsFinite(SheddingPrice ?? 0)
        && HoldLeftMs is >= 0 and <= HoldShare.LongestMs
        && Flows.Count <= HandedFlow.MaxCount
        && Flows.All(flow => flow.IsSound)
        && Readings.Count <= circuitCount
        && Readings.All(reading => (uint)reading.Circuit < circuitCount && Limits.FigureFault(reading.BaseKw) is null)
        && (DrawKw.Length == 0 || DrawKw.Length == deviceCount)
        && DrawKw.All(drawKw => double.IsNaN(drawKw) || Limits.PowerFault(drawKw) is null)
        && Advice.Count <= RelayAdvice.MaxCount
        && Advice.All(advice => (uint)advice.Device < deviceCount && advice.Text.Length <= RelayAdvice.MaxLength)
        && (MeasuredKw.Length == 0 || MeasuredKw.Length == deviceCount)
        && !MeasuredKw.Any(double.IsInfinity)
        && OverrideEnds.All(end => (uint)end.Device < deviceCount);
}

internal static class DeviceFlagsExtensions
{
    private const long LatenessStepMs = 300_000;
    private const int MostLateness = 31;
    private const int LatenessShift = 25;

    private const DeviceFlags MayFix =
        DeviceFlags.Stuck | DeviceFlags.Forced | DeviceFlags.NeedOn | DeviceFlags.NeedOff | DeviceFlags.RelayNoDraw;

    public static bool HasAny(this DeviceFlags flags, DeviceFlags wanted) => (flags & wanted) != 0;

    /// <summary>How many devices have any of these flags.</summary>
    public static int CountWith(this DeviceFlags[] flags, DeviceFlags wanted)
    {
        var blocks = MemoryMarshal.Cast<DeviceFlags, Vector128<uint>>(flags);
        var mask = Vector128.Create((uint)wanted);
        var counts = Vector128<uint>.Zero;
        foreach (var block in blocks)
        {
            counts += Vector128.Min(block & mask, Vector128<uint>.One);
        }

        var count = (int)Vector128.Sum(counts);
        for (var i = blocks.Length * Vector128<uint>.Count; i < flags.Length; i++)
        {
            count += flags[i].HasAny(wanted) ? 1 : 0;
        }

        return count;
    }

    /// <summary>The state that a dispatch must leave the device in, or null when it is free to choose.</summary>
    /// <remarks>A need that waits for a circuit is free, so that its bid can win the room from another device.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool? FixedState(this DeviceFlags flags) => flags.HasAny(MayFix) ? StateFixedBy(flags) : null;

    private static bool? StateFixedBy(DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.Stuck) ? flags.HasAny(DeviceFlags.On)
        : flags.HasAny(DeviceFlags.Forced) && flags.HasAny(DeviceFlags.Barred) ? flags.HasAny(DeviceFlags.On)
        : flags.HasAny(DeviceFlags.Forced) ? flags.HasAny(DeviceFlags.ForcedOn)
        : flags.HasAny(DeviceFlags.NeedOn) && !flags.HasAny(DeviceFlags.Queued | DeviceFlags.Barred) ? true
        : flags.HasAny(DeviceFlags.RelayNoDraw | DeviceFlags.NeedOff) ? false
        : null;

    public static int Lateness(this DeviceFlags flags) => (int)(flags & DeviceFlags.Lateness) >> LatenessShift;

    public static DeviceFlags OfLateness(double lateMs) =>
        (DeviceFlags)((int)Math.Min(MostLateness, lateMs / LatenessStepMs) << LatenessShift);

    /// <summary>Its claim to room on a circuit, which it takes from any device with a lower one. It is 0 unless a need forces it.</summary>
    public static int Precedence(this DeviceFlags flags) => flags.HasAny(DeviceFlags.NeedOn) ? 1 + flags.Lateness() : 0;

    /// <summary>Its need cannot be met, or it has no time to spare and is getting nothing.</summary>
    public static bool IsAtRisk(this DeviceFlags flags)
    {
        const DeviceFlags Urgent = DeviceFlags.NeedOn | DeviceFlags.NeedPending;
        const DeviceFlags Obstacles = DeviceFlags.Barred | DeviceFlags.Queued | DeviceFlags.ForcedOff | DeviceFlags.Unavailable;
        return flags.HasAny(DeviceFlags.NeedShort) || (flags.HasFlag(Urgent) && flags.HasAny(Obstacles | DeviceFlags.RelayFault));
    }

    /// <summary>Of several faults, the one to act on first.</summary>
    public static RelayFault Fault(this DeviceFlags flags) =>
        flags.HasAny(DeviceFlags.RelayWelded) ? RelayFault.Welded
        : flags.HasAny(DeviceFlags.RelayTripped) ? RelayFault.Tripped
        : flags.HasAny(DeviceFlags.RelayOffline) ? RelayFault.Offline
        : flags.HasAny(DeviceFlags.RelayUnconfirmed) ? RelayFault.Unconfirmed
        : flags.HasAny(DeviceFlags.RelayNoDraw) ? RelayFault.NoDraw
        : RelayFault.None;
}
