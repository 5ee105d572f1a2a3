using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// What a device was last told, which holds whenever its owner leaves it free. The names are stored data.
/// </summary>
internal enum StandingOrder : byte
{
    /// <summary>Nothing has happened to it yet. It stays as it was found, even against its mode.</summary>
    None,

    /// <summary>No commit names a state for it.</summary>
    Stay,

    On,
    Off,
    Fallback,
}

internal readonly record struct WantedState(bool IsOn, SwitchCause Cause);

/// <summary>
/// Which state a device should be in. Minimum times only delay that, so <see cref="DeviceSet"/> keeps them.
/// </summary>
internal static class DeviceRules
{
    /// <summary>Null when no rule minds. The first rule that applies wins.</summary>
    public static WantedState? Wanted(in DeviceSlot slot, long nowMs)
    {
        if (slot.Unavailable || slot.Relay?.Plug is { IsVacant: true })
        {
            return null;
        }

        if (slot.Relay is { } relay && relay.Flags.HasAny(DeviceFlags.NeedsPerson))
        {
            return new WantedState(false, SwitchCause.Protection);
        }

        if (Mode(slot, nowMs) is var mode and not DeviceMode.Auto)
        {
            return slot.Order == StandingOrder.None ? null : new WantedState(mode == DeviceMode.On, SwitchCause.Override);
        }

        if (slot.NeedFlags.HasAny(DeviceFlags.NeedOn | DeviceFlags.NeedOff))
        {
            return new WantedState(slot.NeedFlags.HasAny(DeviceFlags.NeedOn), SwitchCause.Need);
        }

        if (slot.Relay?.Plug is not null && OfCarLeftAlone(slot) is { } ofCar)
        {
            return ofCar;
        }

        return (slot.Order, slot.NeedWish) switch
        {
            (StandingOrder.On, _) => new WantedState(true, SwitchCause.Resume),
            (StandingOrder.Off, _) => new WantedState(false, SwitchCause.Resume),
            (_, NeedWish.Run) => new WantedState(true, SwitchCause.Early),
            (_, NeedWish.Stop) => new WantedState(false, SwitchCause.Need),
            (StandingOrder.Fallback, NeedWish.None) when slot.Device.Fallback != Fallback.Hold =>
                new WantedState(slot.Device.Fallback == Fallback.On, SwitchCause.Fallback),
            _ => null,
        };
    }

    /// <summary>Whether a charger may start the next car by itself.</summary>
    public static bool IsHandedBack(in DeviceSlot slot, long nowMs) =>
        slot is { IsOnCircuit: false, Order: not (StandingOrder.On or StandingOrder.Off), Device.Fallback: not Fallback.Off }
        && Mode(slot, nowMs) != DeviceMode.Off;

    /// <summary>What the owner wants: by the relay's button, or else as <see cref="RemoteMode"/> says.</summary>
    public static DeviceMode Mode(in DeviceSlot slot, long nowMs)
    {
        if (slot.Relay?.Button is { } button && nowMs < button.EndsAtMs)
        {
            return button.IsOn ? DeviceMode.On : DeviceMode.Off;
        }

        return RemoteMode(slot, nowMs);
    }

    /// <summary>What the owner wants by an override, or else in the fleet file.</summary>
    public static DeviceMode RemoteMode(in DeviceSlot slot, long nowMs) =>
        slot.Override is { } mode && nowMs < slot.OverrideEndsAtMs ? mode : slot.Device.Mode;

    /// <summary>When <see cref="Mode"/> next changes by itself, if ever.</summary>
    public static long? ModeEndsAtMs(in DeviceSlot slot, long nowMs)
    {
        if (slot.Relay?.Button is { } button && nowMs < button.EndsAtMs)
        {
            return button.EndsAtMs;
        }

        var isTimed = slot.Override is not null && slot.OverrideEndsAtMs != DeviceSlot.Never;
        return isTimed && nowMs < slot.OverrideEndsAtMs ? slot.OverrideEndsAtMs : null;
    }

    /// <summary>With no commit to follow, a car charges until it is full. One that takes nothing gives up its room.</summary>
    private static WantedState? OfCarLeftAlone(in DeviceSlot slot)
    {
        if (slot.Order is not (StandingOrder.Stay or StandingOrder.Fallback))
        {
            return null;
        }

        var takesNothing = (slot.Relay!.Flags & (DeviceFlags.RelayNoDraw | DeviceFlags.Locked)) == DeviceFlags.RelayNoDraw;
        if (slot.IsOnCircuit && takesNothing)
        {
            return new WantedState(false, SwitchCause.Fallback);
        }

        var isFree = slot.Device.Fallback == Fallback.On && !slot.NeedFlags.HasAny(DeviceFlags.HasNeed);
        return isFree ? new WantedState(true, SwitchCause.Fallback) : null;
    }
}
