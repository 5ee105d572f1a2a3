using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>An agent's devices and their rules. Every switch passes through here. Times are on the device clock.</summary>
internal sealed class DeviceSet
{
    private const long Never = long.MaxValue;

    private Slot[] slots = [];
    private Dictionary<string, int>? indexById;
    private long statusExpiresAtMs;

    public DeviceSet(IReadOnlyList<Device> devices, IEnumerable<DeviceMemory> memory, long nowMs)
    {
        Replace(devices);
        foreach (var saved in memory)
        {
            if (Find(saved.Id) is { } index)
            {
                ref var slot = ref slots[index];
                (slot.IsOn, slot.Override, slot.Unavailable) = (saved.IsOn, saved.Override, saved.Unavailable);
                slot.OverrideEndsAtMs = saved.OverrideEndsAtMs ?? Never;

                // A clock that was set back must not lock a device for longer than its minimum time.
                slot.SwitchedAtMs = saved.SwitchedAtMs > nowMs ? nowMs : saved.SwitchedAtMs;
            }
        }
    }

    public int Count => slots.Length;

    /// <summary>Some override waits to be carried out.</summary>
    public bool HasPendingOverrides { get; private set; }

    public Device this[int index] => slots[index].Device;

    public int? Find(string id)
    {
        indexById ??= Enumerable.Range(0, Count).ToDictionary(index => slots[index].Device.Id, StringComparer.Ordinal);
        return indexById.TryGetValue(id, out var found) ? found : null;
    }

    public int IndexOf(string id) => Find(id) ?? throw new InputException($"This agent has no device '{id}'.", "device_id");

    /// <summary>Takes new definitions. A device that stays keeps its state and timers, whatever its row now says of the state.</summary>
    public void Replace(IReadOnlyList<Device> devices)
    {
        var next = new Slot[devices.Count];
        for (var i = 0; i < next.Length; i++)
        {
            var device = devices[i];
            next[i] = Count > 0 && Find(device.Id) is { } old ? slots[old] : new Slot { Device = device, IsOn = device.IsOn };
            if (next[i].Device.Mode != device.Mode)
            {
                next[i].Override = null;
                HasPendingOverrides = next[i].OverridePending = true;
            }

            next[i].Device = device;
        }

        (slots, indexById) = (next, null);
        MarkChanged();
    }

    public DeviceFlags FlagsOf(int index, long nowMs)
    {
        ref var slot = ref slots[index];
        var mode = slot.Override is { } forced && nowMs < slot.OverrideEndsAtMs ? forced : slot.Device.Mode;
        return slot.RelayFlags
            | (slot.IsOn ? DeviceFlags.On : 0)
            | (nowMs < slot.UnlocksAtMs ? DeviceFlags.Locked : 0)
            | (slot.Unavailable ? DeviceFlags.Unavailable : 0)
            | (mode == DeviceMode.On ? DeviceFlags.ForcedOn : mode == DeviceMode.Off ? DeviceFlags.ForcedOff : 0);
    }

    /// <summary>Switches a device if its rules allow. Returns whether it is now in the state asked for.</summary>
    public bool TrySwitch(int index, bool on, SwitchCause cause, long nowMs, List<SwitchAction> actions)
    {
        if (slots[index].IsOn == on)
        {
            return true;
        }

        // A dispatch gains nothing from a device that draws nothing, but its owner and its fallback may still switch it.
        var flags = FlagsOf(index, nowMs) & ~(cause == SwitchCause.Commit ? DeviceFlags.None : DeviceFlags.RelayNoDraw);
        if (flags.FixedState() == !on)
        {
            return false;
        }

        Observe(index, default);
        Adopt(index, on, nowMs);
        actions.Add(new SwitchAction(slots[index].Device, on, cause));
        return true;
    }

    /// <summary>Records a change of state, and starts its minimum time.</summary>
    public void Adopt(int index, bool on, long nowMs)
    {
        if (slots[index].IsOn != on)
        {
            (slots[index].IsOn, slots[index].SwitchedAtMs) = (on, nowMs);
            MarkChanged();
        }
    }

    public void Override(int index, DeviceMode mode, long? endsAtMs)
    {
        (slots[index].Override, slots[index].OverrideEndsAtMs) = (mode, endsAtMs ?? Never);
        HasPendingOverrides = slots[index].OverridePending = true;
        MarkChanged();
    }

    /// <summary>Carries out the overrides whose devices can switch now. The rest wait, since minimum times bind owners too.</summary>
    public void ApplyOverrides(long nowMs, List<SwitchAction> actions)
    {
        HasPendingOverrides = false;
        for (var i = 0; i < Count; i++)
        {
            if (slots[i].OverridePending)
            {
                var flags = FlagsOf(i, nowMs);
                slots[i].OverridePending = flags.HasAny(DeviceFlags.Forced) && !TrySwitch(i, flags.HasAny(DeviceFlags.ForcedOn), SwitchCause.Override, nowMs, actions);
                HasPendingOverrides |= slots[i].OverridePending;
            }
        }
    }

    public void SetAvailable(int index, bool available)
    {
        slots[index].Unavailable = !available;
        MarkChanged();
    }

    public void Observe(int index, RelayReading reading)
    {
        slots[index].MeasuredKw = reading.PowerKw is { } powerKw && Limits.FigureFault(powerKw) is null ? powerKw : null;
        slots[index].RelayFlags = reading.IsOn switch { true => DeviceFlags.ConfirmedOn, false => DeviceFlags.ConfirmedOff, null => DeviceFlags.None }
            | reading.Fault switch
            {
                RelayFault.Offline => DeviceFlags.RelayOffline,
                RelayFault.Unconfirmed => DeviceFlags.RelayUnconfirmed,
                RelayFault.NoDraw => DeviceFlags.RelayNoDraw,
                _ => DeviceFlags.None,
            };
        MarkChanged();
    }

    public void MarkChanged() => statusExpiresAtMs = long.MinValue;

    /// <summary>Whether anything has changed, or any timer run out, since the last <see cref="TakeStatus"/>.</summary>
    public bool StatusIsStale(long nowMs) => nowMs >= statusExpiresAtMs;

    public DeviceStatus TakeStatus(long nowMs, bool underCommand)
    {
        var flags = new DeviceFlags[Count];
        var ends = new List<OverrideEnd>();
        var measured = false;
        statusExpiresAtMs = Never;
        for (var i = 0; i < Count; i++)
        {
            ref var slot = ref slots[i];
            flags[i] = FlagsOf(i, nowMs);
            measured |= slot.MeasuredKw is not null;
            if (flags[i].HasAny(DeviceFlags.Locked))
            {
                statusExpiresAtMs = Math.Min(statusExpiresAtMs, slot.UnlocksAtMs);
            }

            if (slot.Override is not null && slot.OverrideEndsAtMs != Never && nowMs < slot.OverrideEndsAtMs)
            {
                ends.Add(new OverrideEnd(i, slot.OverrideEndsAtMs));
                statusExpiresAtMs = Math.Min(statusExpiresAtMs, slot.OverrideEndsAtMs);
            }
        }

        return new DeviceStatus(flags, measured ? Array.ConvertAll(slots, slot => slot.MeasuredKw ?? double.NaN) : [], ends, underCommand);
    }

    public IEnumerable<DeviceMemory> Memory() => slots.Select(slot => new DeviceMemory(
        slot.Device.Id, slot.IsOn, slot.SwitchedAtMs, slot.Override, slot.Override is null || slot.OverrideEndsAtMs == Never ? null : slot.OverrideEndsAtMs, slot.Unavailable));

    private struct Slot
    {
        // About 300 years: any longer minimum time means the same, and would overflow.
        private const double LongestLockMs = 1e13;

        public Device Device;
        public long OverrideEndsAtMs;
        public DeviceFlags RelayFlags;
        public bool IsOn;
        public bool Unavailable;
        public bool OverridePending;

        // Stored as nullables, these three would make a slot 64 bytes instead of 40.
        private long switchedAtMs;
        private double measuredKw;
        private byte overrideMode;
        private bool hasSwitched;
        private bool isMeasured;

        public long? SwitchedAtMs
        {
            readonly get => hasSwitched ? switchedAtMs : null;
            set => (hasSwitched, switchedAtMs) = (value.HasValue, value ?? 0);
        }

        public double? MeasuredKw
        {
            readonly get => isMeasured ? measuredKw : null;
            set => (isMeasured, measuredKw) = (value.HasValue, value ?? 0);
        }

        public DeviceMode? Override
        {
            readonly get => overrideMode == 0 ? null : (DeviceMode)(overrideMode - 1);
            set => overrideMode = (byte)(value + 1 ?? 0);
        }

        public readonly long UnlocksAtMs => hasSwitched
            ? switchedAtMs + (long)Math.Ceiling(Math.Min(LongestLockMs, 1000 * (IsOn ? Device.MinOnSeconds : Device.MinOffSeconds)))
            : long.MinValue;
    }
}
