using System.Runtime.CompilerServices;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>All that an agent holds of one device, in 40 bytes. Times are on the device clock.</summary>
internal struct DeviceSlot
{
    public const long Never = long.MaxValue;

    // About 300 years: any longer minimum time means the same, and would overflow.
    private const double LongestLockMs = 1e13;
    private const int WishShift = 14;
    private const DeviceFlags FlagsOfState = DeviceFlags.ConfirmedOff | DeviceFlags.ConfirmedOn | DeviceFlags.On;

    public Device Device;

    /// <summary>Null for a simulated device, which is always in the state that it was given.</summary>
    public Relay? Relay;

    public long OverrideEndsAtMs;
    public StandingOrder Order;

    /// <summary>The state that its relay last reported, or that a command is on its way to give it.</summary>
    public bool IsOn;

    public bool Unavailable;

    public bool IsOnCircuit;

    // In their own types these would make a slot 64 bytes. The time has its sign bit flipped, so that 0 stands for none.
    private long switchedAtMs;
    private ushort needBits;
    private byte circuitBits;
    private byte overrideMode;

    public long? SwitchedAtMs
    {
        readonly get => switchedAtMs == 0 ? null : switchedAtMs ^ long.MinValue;
        set => switchedAtMs = (value ^ long.MinValue) ?? 0;
    }

    /// <summary>Why a circuit keeps it from switching: queued, barred or none.</summary>
    public DeviceFlags CircuitFlags
    {
        readonly get => (DeviceFlags)(circuitBits << 8);
        set => circuitBits = (byte)((uint)value >> 8);
    }

    /// <summary>As of the last verdict of its need or store, like <see cref="NeedWish"/>.</summary>
    public readonly DeviceFlags NeedFlags => (DeviceFlags)(needBits << 16) & DeviceFlags.Needs;

    public readonly NeedWish NeedWish => (NeedWish)(needBits >> WishShift);

    /// <summary>The power with which it enters a dispatch: what it has lately drawn, or else the listed one.</summary>
    public readonly double PowerKw => Relay?.Meter.DrawKw ?? Device.PowerKw;

    public DeviceMode? Override
    {
        readonly get => overrideMode == 0 ? null : (DeviceMode)(overrideMode - 1);
        set => overrideMode = (byte)(value + 1 ?? 0);
    }

    /// <summary>
    /// A minimum time runs from the relay's confirmation, so until that comes it has no end. Nor may a command be taken
    /// back before then for a device with the other minimum time: both could arrive late, and start it unseen.
    /// </summary>
    public readonly long UnlocksAtMs
    {
        get
        {
            if (SwitchedAtMs is not { } sinceMs)
            {
                return long.MinValue;
            }

            var minimumMs = 1000 * (IsOn ? Device.MinOnSeconds : Device.MinOffSeconds);
            return Relay?.Awaited == IsOn && (Device.MinOnSeconds > 0 || Device.MinOffSeconds > 0)
                ? Never
                : sinceMs + (long)Math.Ceiling(Math.Min(LongestLockMs, minimumMs));
        }
    }

    /// <summary>The order that keeps the present state.</summary>
    public readonly StandingOrder PresentOrder => OrderFor(IsOn);

    /// <summary>Its memory is more than its <see cref="Outline"/>.</summary>
    public readonly bool HasDetails => Relay is not null || overrideMode != 0;

    /// <summary>It is in the state that it was last given, and no relay, owner, need or circuit has any say.</summary>
    public readonly bool IsSettled
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => !HasDetails && (needBits | circuitBits) == 0 && Order == PresentOrder && !Unavailable && Device.Mode == DeviceMode.Auto;
    }

    /// <summary>The flags of a settled device that is not locked.</summary>
    private readonly DeviceFlags SettledFlags =>
        DeviceFlags.ConfirmedOff ^ (DeviceFlags)((IsOn ? 1u : 0) * (uint)FlagsOfState);

    /// <summary>By arithmetic, since over a fleet the processor would guess a branch wrong half of the time.</summary>
    public static StandingOrder OrderFor(bool isOn) => StandingOrder.Off - (byte)(isOn ? 1 : 0);

    /// <summary>Two figures that change whenever the memory of a device without details does.</summary>
    public readonly (long Time, byte Marks) Outline(bool underCommand)
    {
        var order = Order == UsualOrder(underCommand) ? 0 : 1 + (int)Order;
        return (switchedAtMs, (byte)((order << 3) | ((HasDetails ? 1 : 0) << 2) | ((Unavailable ? 1 : 0) << 1) | (IsOn ? 1 : 0)));
    }

    /// <summary>Most devices of a large fleet are settled and have no minimum times, and this gives their flags quickly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsAtRest(long nowMs, out DeviceFlags flags)
    {
        flags = SettledFlags;
        return IsSettled && Device is { MinOnSeconds: 0, MinOffSeconds: 0 } && (switchedAtMs ^ long.MinValue) <= nowMs;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly DeviceFlags FlagsAt(long nowMs) => IsAtRest(nowMs, out var flags) ? flags : AllFlagsAt(nowMs);

    private readonly DeviceFlags AllFlagsAt(long nowMs)
    {
        var mode = DeviceRules.Mode(this, nowMs);
        return (Relay?.Flags ?? (IsOn ? DeviceFlags.ConfirmedOn : DeviceFlags.ConfirmedOff))
            | (IsOn ? DeviceFlags.On : 0)
            | (nowMs < UnlocksAtMs ? DeviceFlags.Locked : 0)
            | (Relay?.IsMoving == true ? DeviceFlags.Moving : 0)
            | CircuitFlags
            | NeedFlags
            | (Unavailable ? DeviceFlags.Unavailable : 0)
            | (mode == DeviceMode.On ? DeviceFlags.ForcedOn : 0)
            | (mode == DeviceMode.Off ? DeviceFlags.ForcedOff : 0);
    }

    public void Take(in NeedVerdict verdict) => needBits = (ushort)(((uint)verdict.Flags >> 16) | ((uint)verdict.Wish << WishShift));

    /// <summary>Its mode binds from now on.</summary>
    public void Engage() => Order = Order == StandingOrder.None ? StandingOrder.Stay : Order;

    public readonly DeviceMemory ToMemory(bool underCommand)
    {
        // Should the agent die before the confirmation, the minimum time must not run from the command.
        var latestSwitchMs = Relay?.Awaited == IsOn ? SwitchedAtMs + Relay.Traits.Timing.ExpiryMs : SwitchedAtMs;
        long? overrideEndsAtMs = Override is null || OverrideEndsAtMs == Never ? null : OverrideEndsAtMs;
        return new DeviceMemory(Device.Id, IsOn, latestSwitchMs, Override, overrideEndsAtMs, Unavailable)
        {
            Order = Order == UsualOrder(underCommand) ? null : Order,
            Relay = Relay?.ToMemory(),
        };
    }

    public void Restore(in DeviceMemory saved, bool underCommand, long nowMs)
    {
        IsOn = saved.IsOn;
        Unavailable = saved.Unavailable;
        Override = saved.Override;
        OverrideEndsAtMs = saved.OverrideEndsAtMs ?? Never;
        Order = saved.Order ?? UsualOrder(underCommand);
        if (Override is not null)
        {
            Engage();
        }

        // A clock that was set back must not lock a device for longer than its minimum time.
        SwitchedAtMs = saved.SwitchedAtMs > nowMs ? nowMs : saved.SwitchedAtMs;
        Relay?.Restore(saved);
    }

    private readonly StandingOrder UsualOrder(bool underCommand) => underCommand ? PresentOrder : StandingOrder.None;
}
