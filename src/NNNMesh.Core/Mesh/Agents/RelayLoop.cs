using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>
/// Closes the difference between what the rules want and what the real relays report.
/// News goes in at any time. A turn is <see cref="Compare"/>, then the agent's save, then <see cref="Act"/>.
/// <list type="bullet">
/// <item>A device's state is its relay's last report, except while a trusted relay has a command on its way.</item>
/// <item>Only <see cref="Act"/> sends, so nothing reaches a relay before its reason is saved.</item>
/// <item>A turn touches only the relays that have news, a command or a timer due.</item>
/// </list>
/// </summary>
internal sealed class RelayLoop
{
    private readonly IRelayOutput? output;
    private readonly RelayTimetable timetable = new();
    private Dictionary<Relay, Told> relays = [];
    private long attachedAtMs;

    /// <param name="output">Null simulates every device.</param>
    public RelayLoop(
        IRelayOutput? output, IReadOnlyList<Device> devices, AgentMemory? memory, AgentTime now, NeedSettings? needSettings = null)
    {
        this.output = output;
        attachedAtMs = now.NetworkMs;
        var underCommand = memory?.UnderCommand ?? false;
        Devices = new DeviceSet(devices, memory?.Devices ?? [], now.DeviceMs, underCommand, RelayFor, needSettings);
        ListRelays();
    }

    public DeviceSet Devices { get; }

    /// <summary>Some device enters the next run with another power than the dispatcher was last told.</summary>
    public bool PowerHasChanged { get; set; }

    /// <summary>A relay has said something that must survive a restart.</summary>
    public bool MustSave { get; set; }

    /// <summary>Every relay has told its state, or has had its time to.</summary>
    public bool AreRead(AgentTime now) => relays.Keys.All(relay => relay.HasHadItsTime(now.NetworkMs));

    /// <summary>The devices whose relays still have time to confirm a command.</summary>
    public IEnumerable<Device> Awaited(AgentTime now) =>
        relays.Keys.Where(relay => relay.Awaited is not null && !relay.IsOverdue(now.NetworkMs)).Select(relay => relay.Device);

    public void Replace(IReadOnlyList<Device> devices, AgentTime now)
    {
        attachedAtMs = now.NetworkMs;
        timetable.Clear();
        Devices.Replace(devices);
        ListRelays();
    }

    public void Hear(string deviceId, in RelayNews news, AgentTime now)
    {
        if (Devices.Find(deviceId) is not { } index || Devices.SlotOf(index).Relay is not { } relay)
        {
            return;
        }

        var carBefore = relay.Plug?.Car;
        if (relay.Hear(news, now.NetworkMs) is { } change)
        {
            Follow(relay, change, now);
        }

        Refresh(relay, now);
        if (relay.Plug?.Car is { } car && car != carBefore)
        {
            Devices.FollowCar(index, car, news.CarDefaults, now.DeviceMs);
            MustSave = true;
        }
    }

    /// <summary>The status is sent even if there was no fault, since that is the order's answer.</summary>
    public void ClearFault(int index)
    {
        Devices.SlotOf(index).Relay?.ClearFault();
        Devices.MarkChanged();
    }

    public void Compare(AgentTime now, List<SwitchAction> actions)
    {
        timetable.WakeDue(now.NetworkMs);
        for (var i = 0; i < timetable.Awake.Count; i++)
        {
            var relay = timetable.Awake[i];
            Refresh(relay, now);
            Devices.Review(relay.Index, now.DeviceMs, actions);
        }
    }

    public void Act(AgentTime now)
    {
        timetable.WakeDue(now.NetworkMs);
        for (var i = 0; i < timetable.Awake.Count; i++)
        {
            var relay = timetable.Awake[i];
            relay.Failsafe.Plan(Devices.SlotOf(relay.Index), now.DeviceMs);
            relay.HandBack(relay.Plug is not null && DeviceRules.IsHandedBack(Devices.SlotOf(relay.Index), now.DeviceMs));
            relay.Send(output!, now.NetworkMs);
            Refresh(relay, now);
        }

        timetable.Sleep(now.NetworkMs);
    }

    private Relay? RelayFor(Device device, Relay? old)
    {
        if (output?.TraitsOf(device) is not { } traits)
        {
            return null;
        }

        var isSame = old is not null && old.Device.Driver == device.Driver && old.Device.Topic == device.Topic;
        return isSame ? old : new Relay(traits, timetable, attachedAtMs);
    }

    private void ListRelays()
    {
        var before = relays;
        relays = [];
        for (var i = 0; i < Devices.Count; i++)
        {
            if (Devices.SlotOf(i).Relay is { } relay)
            {
                relays[relay] = before.Remove(relay, out var told) ? told : default;
            }
        }

        foreach (var (dropped, told) in before.Where(pair => pair.Value.Fault != RelayFault.None))
        {
            output!.FaultChanged(dropped.Device, told.Fault, fault: null, advice: null);
        }
    }

    private void Follow(Relay relay, RelayChange change, AgentTime now)
    {
        // This is the first of two quick commands taking effect, and the second is still on its way.
        if (relay.Awaited is not null)
        {
            return;
        }

        MustSave = true;
        if (change == RelayChange.Found)
        {
            Devices.AdoptAtStart(relay.Index, relay.IsOn, relay.WasKnown, now.DeviceMs);
        }
        else
        {
            Devices.Adopt(relay.Index, relay.IsOn, now.DeviceMs);
        }

        if (change == RelayChange.Button && !TakeButton(relay, now))
        {
            change = RelayChange.Drifted;
        }

        if (change != RelayChange.Commanded)
        {
            output!.StateChanged(relay.Device, relay.IsOn, change);
        }
    }

    /// <summary>
    /// Some reboots look like a press. So a press may always stop a device, but not start one that is kept off.
    /// </summary>
    private bool TakeButton(Relay relay, AgentTime now)
    {
        var holdMs = relay.Traits.Timing.ButtonMs;
        var isKeptOff = DeviceRules.RemoteMode(Devices.SlotOf(relay.Index), now.DeviceMs) == DeviceMode.Off;
        var counts = holdMs > 0 && !(relay.IsOn && isKeptOff);
        relay.Button = counts ? new ButtonPress(relay.IsOn, now.DeviceMs + holdMs) : null;
        return counts;
    }

    /// <summary>Brings the device in line with its relay, and passes on what has changed.</summary>
    private void Refresh(Relay relay, AgentTime now)
    {
        relay.Refresh(now.NetworkMs);
        var isOnItsWay = relay.Awaited is not null && !relay.IsOverdue(now.NetworkMs);
        if (!isOnItsWay && Devices.SlotOf(relay.Index).IsOn != relay.IsOn)
        {
            Devices.Revert(relay.Index, now.DeviceMs);
            MustSave = true;
        }

        var before = relays[relay];
        var fault = relay.HasHadItsTime(now.NetworkMs) ? relay.Flags.Fault() : before.Fault;
        var told = new Told(relay.Flags, fault, relay.Meter.ReadingKw, relay.Meter.DrawKw, relay.Advice, relay.HeldFault);
        if (told != before)
        {
            relays[relay] = told;
            Tell(relay.Device, before, told);
        }
    }

    private void Tell(Device device, Told before, Told told)
    {
        Devices.MarkChanged();
        MustSave |= told.HeldFault != before.HeldFault;
        PowerHasChanged |= told.DrawKw != before.DrawKw;
        if (told.Fault != before.Fault || (told.Advice is not null && told.Advice != before.Advice))
        {
            output!.FaultChanged(device, before.Fault, told.Fault, told.Advice);
        }

        bool Differs(double? drawKw) => drawKw is { } known && DrawEstimate.DiffersWidely(known, device.PowerKw);
        if (Differs(told.DrawKw) && !Differs(before.DrawKw))
        {
            output!.PowerDiffers(device, told.DrawKw!.Value);
        }
    }

    /// <summary>What was last passed on of a relay.</summary>
    private readonly record struct Told(
        DeviceFlags Flags, RelayFault Fault, double? ReadingKw, double? DrawKw, string? Advice, RelayFault HeldFault);
}
