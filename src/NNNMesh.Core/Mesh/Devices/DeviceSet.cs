using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// An agent's devices. Every switch passes through here. Times are on the device clock.
/// <list type="bullet">
/// <item>After <see cref="ApplyRules"/> each device is in its wanted state, or a minimum time, a fault or a circuit is in
/// the way.</item>
/// <item>Only a relay's protection switches a device inside its minimum time.</item>
/// <item>A device on a circuit moves only when the <see cref="CircuitGuard"/> lets it, but for its relay's protection.</item>
/// <item>A device's need is judged whenever the device is looked at, and at each change of its state.</item>
/// <item>No switch is queued. What had to wait is worked out again when its obstacle may have gone.</item>
/// </list>
/// </summary>
internal sealed partial class DeviceSet
{
    private const long AtOnce = long.MinValue;

    private readonly Func<Device, Relay?, Relay?>? relayFor;
    private readonly RunningTimes runningTimes = new();
    private DeviceSlot[] slots = [];
    private Dictionary<string, int>? indexById;
    private long statusExpiresAtMs;
    private long reviewAtMs;

    /// <param name="relayFor">
    /// Gives a device its relay, which may be the one that it had. Null simulates every device.
    /// </param>
    public DeviceSet(
        IReadOnlyList<Device> devices,
        IEnumerable<DeviceMemory> memory,
        long nowMs,
        bool underCommand = false,
        Func<Device, Relay?, Relay?>? relayFor = null,
        NeedSettings? needSettings = null)
    {
        this.relayFor = relayFor;
        Needs = new NeedBook(needSettings ?? new NeedSettings());
        Replace(devices);
        foreach (var saved in memory)
        {
            if (Find(saved.Id) is { } index)
            {
                slots[index].Restore(saved, underCommand, nowMs);
            }
        }
    }

    public int Count => slots.Length;

    /// <summary>Something has happened that the guard of the circuits has yet to look at.</summary>
    public bool HasNews { get; set; }

    /// <summary>Rises with every change but the end of a timer.</summary>
    public long Version { get; private set; }

    public Device this[int index] => slots[index].Device;

    public ref readonly DeviceSlot SlotOf(int index) => ref slots[index];

    public int? Find(string id)
    {
        indexById ??= Enumerable.Range(0, Count).ToDictionary(index => slots[index].Device.Id, StringComparer.Ordinal);
        return indexById.TryGetValue(id, out var found) ? found : null;
    }

    public int IndexOf(string id) => Find(id) ?? throw new InputException($"This agent has no device '{id}'.", "device_id");

    public DeviceFlags FlagsOf(int index, long nowMs) => slots[index].FlagsAt(nowMs);

    public double PowerKwOf(int index) => slots[index].PowerKw;

    public double RanSecondsOf(int index, long nowMs) => runningTimes.SecondsOf(index, slots[index].IsOn, nowMs);

    /// <summary>
    /// Takes new definitions. A device that stays keeps its state and timers, whatever its row says of the state.
    /// Call <see cref="LoadNeeds"/> next, with the memory from before.
    /// </summary>
    public void Replace(IReadOnlyList<Device> devices)
    {
        var next = new DeviceSlot[devices.Count];
        int?[] before = Count > 0 ? [.. devices.Select(device => Find(device.Id))] : [];
        runningTimes.Rearrange(before);
        for (var i = 0; i < next.Length; i++)
        {
            var device = devices[i];
            ref var slot = ref next[i];
            slot = Count > 0 && before[i] is { } old ? slots[old] : new DeviceSlot { Device = device, IsOn = device.IsOn };
            if (slot.Device.Mode != device.Mode)
            {
                slot.Override = null;
                slot.Relay?.Button = null;
                slot.Engage();
            }

            slot.Device = device;
            slot.Relay = relayFor?.Invoke(device, slot.Relay);
            slot.Relay?.Attach(i, device, slot.IsOn);
        }

        slots = next;
        indexById = null;
        reviewAtMs = AtOnce;
        MarkChanged();
    }

    public void RestoreRunningTimes(AgentMemory? memory, long nowMs)
    {
        if (memory?.RanSeconds is null)
        {
            return;
        }

        var ranSeconds = new float[Count];
        foreach (var (saved, seconds) in memory.Devices.Zip(memory.RanSeconds))
        {
            if (Find(saved.Id) is { } index)
            {
                ranSeconds[index] = seconds;
            }
        }

        runningTimes.Restore(ranSeconds, nowMs);
    }

    public IEnumerable<float>? RanSeconds(long nowMs) => runningTimes.Memory(slots, nowMs);

    public void BeginCommit(long nowMs) => runningTimes.Fade(slots, nowMs);

    /// <summary>
    /// A device that cannot take a commit's state is ordered to stay as it is. Only a circuit can make one wait.
    /// </summary>
    public void Commit(int index, bool on, long nowMs, List<SwitchAction> actions, SwitchCause cause = SwitchCause.Commit)
    {
        ref var slot = ref slots[index];
        if (slot.IsOn == on && slot.IsSettled && Needs.IsEmpty)
        {
            return;
        }

        if (!Needs.IsEmpty)
        {
            Needs.NoteStarted(index, wasStarted: false);
            JudgeNeed(index, nowMs);
        }

        var switches = slot.IsOn != on && MayTake(slot.FlagsAt(nowMs), on);
        if (switches && !slot.IsOnCircuit)
        {
            Switch(index, new WantedState(on, cause), nowMs, actions);
        }

        slot.Order = switches ? DeviceSlot.OrderFor(on) : slot.PresentOrder;
        slot.Relay?.IsCommitted = true;
        WakeCharger(index);
        Review(index, nowMs, actions);
    }

    public void FallBack(int index, long nowMs, List<SwitchAction> actions)
    {
        slots[index].Order = StandingOrder.Fallback;
        WakeCharger(index);
        MarkChanged();
        Review(index, nowMs, actions);
    }

    public void Override(int index, DeviceMode mode, long? endsAtMs)
    {
        ref var slot = ref slots[index];
        slot.Override = mode;
        slot.OverrideEndsAtMs = endsAtMs ?? DeviceSlot.Never;
        slot.Relay?.Button = null;
        slot.Relay?.Wake();
        slot.Engage();
        reviewAtMs = AtOnce;
        MarkChanged();
    }

    public void SetAvailable(int index, bool available)
    {
        slots[index].Unavailable = !available;
        reviewAtMs = AtOnce;
        MarkChanged();
    }

    /// <summary>The relay has changed to this state, which starts its minimum time.</summary>
    public void Adopt(int index, bool on, long nowMs)
    {
        slots[index].Engage();
        SetState(index, on, nowMs, nowMs);
    }

    /// <summary>The relay changed while no agent watched. The last commit may be long past, so it gives way.</summary>
    public void AdoptAtStart(int index, bool on, bool wasKnown, long nowMs)
    {
        ref var slot = ref slots[index];
        SetState(index, on, nowMs, nowMs);
        if (slot.Order is StandingOrder.On or StandingOrder.Off)
        {
            slot.Order = slot.PresentOrder;
        }
        else if (wasKnown)
        {
            slot.Engage();
        }
    }

    /// <summary>The relay never took the last command, so the device is as before it, with its minimum time over.</summary>
    public void Revert(int index, long nowMs) => SetState(index, !slots[index].IsOn, switchedAtMs: null, nowMs);

    /// <summary>Looks at every device, but only when an order has come or a timer that matters has run out.</summary>
    public void ApplyRules(long nowMs, List<SwitchAction> actions)
    {
        if (nowMs < reviewAtMs)
        {
            return;
        }

        reviewAtMs = DeviceSlot.Never;
        for (var i = 0; i < Count; i++)
        {
            Review(i, nowMs, actions);
        }
    }

    /// <summary>Moves one device towards its wanted state, or notes when to look again.</summary>
    public void Review(int index, long nowMs, List<SwitchAction> actions)
    {
        ref var slot = ref slots[index];
        if (!Needs.IsEmpty)
        {
            JudgeNeed(index, nowMs);
        }

        if (DeviceRules.ModeEndsAtMs(slot, nowMs) is { } endsAtMs)
        {
            reviewAtMs = Math.Min(reviewAtMs, endsAtMs);
        }

        if (DeviceRules.Wanted(slot, nowMs) is not { } wanted || wanted.IsOn == slot.IsOn)
        {
            slot.Relay?.Withdraw(!slot.IsOn);
            HasNews |= slot.CircuitFlags != DeviceFlags.None;
        }
        else if (nowMs < slot.UnlocksAtMs && wanted.Cause != SwitchCause.Protection)
        {
            reviewAtMs = Math.Min(reviewAtMs, slot.UnlocksAtMs);
        }
        else if (slot.IsOnCircuit && wanted.Cause != SwitchCause.Protection)
        {
            HasNews = true;
        }
        else
        {
            Move(index, wanted, nowMs, actions);
        }
    }

    /// <summary>Switches a device that nothing keeps from it.</summary>
    public void Move(int index, WantedState wanted, long nowMs, List<SwitchAction> actions)
    {
        if (wanted.Cause is SwitchCause.Need or SwitchCause.Early)
        {
            FollowNeed(index, wanted.IsOn);
        }

        if (slots[index].Relay is { } relay && relay.Flags.HasAny(DeviceFlags.Unheeding))
        {
            // A relay that has failed counts as switched only once it says so.
            relay.Command(wanted.IsOn);
        }
        else
        {
            Switch(index, wanted, nowMs, actions);
        }
    }

    /// <summary>Says which devices are on circuits. Call it after each <see cref="Replace"/>.</summary>
    public void Wire(Wiring wiring)
    {
        for (var i = 0; i < Count; i++)
        {
            slots[i].IsOnCircuit = wiring.CircuitOf(i) != CircuitTree.None;
            slots[i].Relay?.IsOnCircuit = slots[i].IsOnCircuit;
            slots[i].CircuitFlags = DeviceFlags.None;
        }
    }

    public void SetCircuitFlags(int index, DeviceFlags flags)
    {
        if (slots[index].CircuitFlags != flags)
        {
            slots[index].CircuitFlags = flags;
            MarkChanged();
        }
    }

    public void MarkChanged()
    {
        Version++;
        statusExpiresAtMs = AtOnce;
        HasNews = true;
    }

    /// <summary>Whether anything has changed, or any timer run out, since the last <see cref="TakeStatus"/>.</summary>
    public bool StatusIsStale(long nowMs) => nowMs >= statusExpiresAtMs;

    public DeviceStatus TakeStatus(long nowMs, bool underCommand) =>
        StatusBuilder.Build(slots, nowMs, underCommand, out statusExpiresAtMs);

    public IEnumerable<DeviceMemory> Memory(bool underCommand) => slots.Select(slot => slot.ToMemory(underCommand));

    /// <summary>The places of the devices whose memory has changed. Null if all of it must be saved anew.</summary>
    public List<int>? ChangedSince(SavedDevices saved, bool underCommand) => saved.Update(slots, underCommand, runningTimes.HasBegun);

    private static bool MayTake(DeviceFlags flags, bool on) => !flags.HasAny(DeviceFlags.Stuck) && flags.FixedState() != !on;

    /// <summary>A new order may hand a charger back, or take it again, although it switches nothing.</summary>
    private void WakeCharger(int index)
    {
        if (slots[index].Relay is { Plug: not null } charger)
        {
            charger.Wake();
        }
    }

    private void Switch(int index, WantedState wanted, long nowMs, List<SwitchAction> actions)
    {
        SetState(index, wanted.IsOn, nowMs, nowMs);
        slots[index].Relay?.Command(wanted.IsOn);
        actions.Add(new SwitchAction(slots[index].Device, wanted.IsOn, wanted.Cause));
    }

    private void SetState(int index, bool on, long? switchedAtMs, long nowMs)
    {
        if (slots[index].IsOn != on)
        {
            runningTimes.Switched(index, on, nowMs);
        }

        slots[index].IsOn = on;
        slots[index].SwitchedAtMs = switchedAtMs;
        MarkChanged();
        if (!Needs.IsEmpty)
        {
            JudgeNeed(index, nowMs);
        }
    }
}
