using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>
/// An agent's logic: events go in, and messages and switches come out. One loop must own it.
/// Towards the dispatcher it is disconnected (no session), greeting (a session and no epoch), or in an epoch.
/// <list type="bullet">
/// <item>It obeys only orders of the epoch that it is in, and enters no epoch of an earlier term than it has seen.</item>
/// <item>It saves before it switches, and switches before it acknowledges.</item>
/// <item>It reports a change in its devices before its next pulse. The dispatcher's range of power rests on that.</item>
/// </list>
/// </summary>
internal sealed partial class AgentNode
{
    // The first answer also waits for the connection, the handshake and a dispatcher that may be taking in a whole fleet.
    private const long FirstAnswerMs = 15_000;

    private readonly string address;
    private readonly IAgentOutput output;
    private readonly SeededRandom sessions;
    private readonly DeviceSet deviceSet;
    private readonly RelayLoop relays;
    private readonly CircuitRooms rooms;
    private readonly CircuitGuard guard;
    private readonly NeedLoop needs;
    private readonly Lease lease;
    private readonly HoldKeeper hold;
    private readonly CommitGate gate;
    private readonly Participation participation;
    private MeshTiming timing;
    private ulong? session;
    private long? epoch;
    private (long SentAtMs, long ArrivedAtMs)? lastBeat;
    private long lastSequence;
    private long allowanceSequence;
    private long heardAtMs;
    private long pulsedAtMs;
    private long tickedAtMs;
    private string lastDispatchId;
    private Term term;
    private uint revision;

    /// <summary>That of the last event that could lead to a save.</summary>
    private AgentTime latest;

    /// <param name="bootSeed">Differs from one start of the process to the next.</param>
    /// <param name="relayOutput">Null simulates every device.</param>
    public AgentNode(
        string name,
        string address,
        IReadOnlyList<Device> devices,
        AgentMemory? memory,
        ulong bootSeed,
        IAgentOutput output,
        AgentTime now,
        CommitGate? gate = null,
        IRelayOutput? relayOutput = null,
        CircuitTree? circuits = null,
        long meterTimeoutMs = CircuitRooms.DefaultMeterTimeoutMs,
        NeedTable? needTable = null,
        NeedSettings? needSettings = null)
    {
        Name = name;
        this.address = address;
        this.output = output;
        sessions = new SeededRandom(bootSeed);
        relays = new RelayLoop(relayOutput, devices, memory, now, needSettings);
        deviceSet = relays.Devices;
        rooms = new CircuitRooms(memory?.Grant, meterTimeoutMs);
        guard = new CircuitGuard(deviceSet, rooms);
        Rewire(Wiring.Of(devices, circuits));
        latest = now;
        needs = new NeedLoop(deviceSet, now);
        deviceSet.LoadNeeds(needTable, memory?.Needs, offsetMs: 0, now.DeviceMs);
        deviceSet.RestoreRunningTimes(memory, now.DeviceMs);
        lease = new Lease(memory?.UnderCommand ?? false, memory?.Releasing ?? false, now.NetworkMs);
        hold = new HoldKeeper(output, deviceSet, guard, lease, memory?.Holds, now);
        this.gate = gate ?? new CommitGate();
        participation = new Participation(output, this.gate);
        timing = memory is null ? new MeshTiming() : new MeshTiming(LeaseMs: memory.LeaseMs, StaggerMs: memory.StaggerMs);
        lastDispatchId = memory?.LastDispatchId ?? "";
        term = memory?.Term ?? default;
        tickedAtMs = now.NetworkMs;
    }

    public string Name { get; }

    public int DeviceCount => deviceSet.Count;

    public CircuitTree Circuits => rooms.Wiring.Circuits;

    /// <summary>The circuits that stay overloaded although it has shed all that it may.</summary>
    public IReadOnlyList<Overload> Overloads => guard.Overloads;

    /// <summary>Those of the circuits' meters that are not stale.</summary>
    public IReadOnlyList<BaseReading> Readings => rooms.Readings;

    public AgentMemory Memory()
    {
        var devices = deviceSet.Memory(lease.UnderCommand);
        return new(devices, lastDispatchId, lease.UnderCommand, lease.Releasing, timing.LeaseMs, timing.StaggerMs)
        {
            Term = term,
            Grant = Circuits.Count == 0 ? null : rooms.Grant,
            Needs = deviceSet.Needs.Memory(deviceSet, latest.DeviceMs),
            RanSeconds = deviceSet.RanSeconds(latest.DeviceMs),
            Holds = hold.Memory(latest),
        };
    }

    /// <summary>The memory with only the devices that have changed since the last call. Null if all of it must be saved.</summary>
    public AgentMemory? ChangesSince(SavedDevices saved)
    {
        if (deviceSet.ChangedSince(saved, lease.UnderCommand) is not { } changed)
        {
            return null;
        }

        var whole = Memory();
        return whole with
        {
            Devices = changed.Select(index => deviceSet.SlotOf(index).ToMemory(lease.UnderCommand)),
            RanSeconds = whole.RanSeconds is null
                ? null
                : changed.Select(index => (float)deviceSet.RanSecondsOf(index, latest.DeviceMs)),
        };
    }

    public DeviceFlags FlagsOf(string deviceId, AgentTime now) => deviceSet.FlagsOf(deviceSet.IndexOf(deviceId), now.DeviceMs);

    /// <summary>A new stream to the dispatcher is open.</summary>
    public void Connected(AgentTime now)
    {
        Disconnected();
        session = sessions.NextBits();
        heardAtMs = now.NetworkMs;
        var entries = Enumerable.Range(0, deviceSet.Count).Select(index => EntryOf(deviceSet[index]));
        var hello = new Hello(Name, address, session.Value, entries.ToArray(), TakeStatus(now), lastDispatchId);
        output.Send(hello with { Term = term, Wiring = rooms.Wiring, KnowsNeeds = true, KnowsHolds = true, KnowsDetours = true });
        needs.Renew();
    }

    public void Disconnected()
    {
        session = null;
        epoch = null;
        lastBeat = null;
        lastSequence = 0;
        allowanceSequence = 0;
        participation.Leave();
    }

    /// <summary>
    /// A stream to a peer opened or closed.
    /// When one replaces another, report the close first, and both before any message on the new one.
    /// </summary>
    public void LinkChanged(string peer, bool isUp, AgentTime now, bool isCarried = false)
    {
        participation.LinkChanged(peer, isUp, isCarried);
        hold.LinkChanged(peer, isUp);
        SendPulse(now);
    }

    public void Receive(string peer, NeighbourMessage message, AgentTime now)
    {
        if (message is HoldNotice or HoldOffer)
        {
            hold.Receive(peer, message, now);
        }
        else
        {
            participation.Receive(peer, message, epoch, now.NetworkMs);
        }
    }

    public void Receive(Order order, AgentTime now)
    {
        switch (order)
        {
            case Assignment assignment when MayEnter(assignment):
                Enter(assignment, now);
                break;
            case Commit commit when gate.Take(commit, epoch, now.NetworkMs, timing.GraceMs) is { } states:
                Apply(commit, states, now);
                break;
            case EpochOrder current when current.Epoch == epoch:
                Obey(current, now);
                break;
        }
    }

    public void Tick(AgentTime now)
    {
        // After a pause of its own, the agent gives the dispatcher's queued messages time to arrive.
        if (now.NetworkMs - tickedAtMs > timing.AgentTimeoutMs)
        {
            heardAtMs = now.NetworkMs;
        }

        tickedAtMs = now.NetworkMs;
        ApplyRules(now, mustSave: false, isTick: true);
        if (session is not null && now.NetworkMs - heardAtMs > Math.Max(timing.GraceMs, epoch is null ? FirstAnswerMs : 0))
        {
            Disconnected();
            output.Reconnect();
        }
        else if (now.NetworkMs - pulsedAtMs >= timing.HeartbeatMs)
        {
            participation.ForgiveJunk();
            SendPulse(now);
        }
    }

    /// <summary>Takes new definitions of the devices, all of them. A run in progress keeps the old costs.</summary>
    /// <param name="circuits">Null keeps the present ones.</param>
    /// <param name="needTable">Null keeps the present one.</param>
    /// <exception cref="InputException">A device names an unknown circuit. Nothing has changed.</exception>
    public void ReplaceDevices(IReadOnlyList<Device> devices, AgentTime now, CircuitTree? circuits = null, NeedTable? needTable = null)
    {
        var wiring = Wiring.Of(devices, circuits ?? Circuits);
        var sameEntries = devices.Count == deviceSet.Count
            && wiring.IsSameAs(rooms.Wiring)
            && Enumerable.Range(0, deviceSet.Count).All(i => EntryOf(devices[i]) == EntryOf(deviceSet[i]));
        revision++;
        var progress = TakeProgress(now);
        relays.Replace(devices, now);
        Rewire(wiring);
        deviceSet.LoadNeeds(needTable, progress, deviceSet.Needs.OffsetMs, now.DeviceMs);
        lease.Replan();
        ApplyRules(now, mustSave: true);
        if (!sameEntries && session is not null)
        {
            Connected(now);
        }
    }

    /// <summary>An unavailable device is never switched and counts as 0 kW.</summary>
    public void SetAvailable(string deviceId, bool available, AgentTime now)
    {
        deviceSet.SetAvailable(deviceSet.IndexOf(deviceId), available);
        ApplyRules(now, mustSave: true);
        SendStatus(now);
    }

    /// <summary>A driver has news of a relay. What follows from it is saved and sent at the next tick.</summary>
    public void HearRelay(string deviceId, in RelayNews news, AgentTime now) => relays.Hear(deviceId, news, now);

    /// <summary>A circuit's meter gives its base load. What follows from it is done at the next tick.</summary>
    public void HearMeter(string circuitId, double baseKw, AgentTime now)
    {
        if (rooms.Hear(circuitId, baseKw, now.NetworkMs))
        {
            deviceSet.MarkChanged();
        }
    }

    /// <summary>Every real relay has told its state since the agent started, or has had its time to.</summary>
    public bool RelaysAreRead(AgentTime now) => relays.AreRead(now);

    /// <summary>
    /// In place of a tick while the agent stops: begins nothing, and returns the devices that have yet to confirm.
    /// </summary>
    public IReadOnlyList<Device> FinishCommands(AgentTime now)
    {
        if (relays.MustSave)
        {
            Save(now);
        }

        relays.Act(now);
        return [.. relays.Awaited(now)];
    }

    /// <summary>
    /// At its start the agent finds a simulated device in this state, and goes by that. Nothing is switched.
    /// </summary>
    public void AdoptRelayState(string deviceId, bool isOn, AgentTime now)
    {
        if (deviceSet.Find(deviceId) is { } index && deviceSet.SlotOf(index).IsOn != isOn)
        {
            deviceSet.AdoptAtStart(index, isOn, wasKnown: true, now.DeviceMs);
            Save(now);
        }
    }

    private static DeviceEntry EntryOf(Device device) => new(device.Id, device.PowerKw, device.Fallback);

    private void Rewire(Wiring wiring)
    {
        rooms.Rewire(wiring);
        deviceSet.Wire(wiring);
    }

    private bool MayEnter(Assignment assignment) =>
        assignment.Session == session
        && (epoch is null || assignment.Epoch > epoch)
        && !assignment.Term.IsBefore(term);

    private void Enter(Assignment assignment, AgentTime now)
    {
        epoch = assignment.Epoch;
        timing = assignment.Timing;
        lease.Replan();

        // A dispatcher that has no terms must not make the agent forget the fence.
        if (assignment.Term != term && assignment.Term != default)
        {
            term = assignment.Term;
            Save(now);
        }

        Heard(now);
        participation.Leave();
        hold.Enter(assignment, now.NetworkMs);
        SendPulse(now);
    }

    private void Obey(EpochOrder order, AgentTime now)
    {
        switch (order)
        {
            case Heartbeat heartbeat when !(heartbeat.SentAtMs <= lastBeat?.SentAtMs):
                lastBeat = (heartbeat.SentAtMs, now.NetworkMs);
                Heard(now);
                break;
            case BeginRun begin when begin.Run > lastSequence && begin.Circuits?.Fits(Circuits.Count) != false:
                lastSequence = begin.Run;
                if (!deviceSet.Needs.IsEmpty)
                {
                    ApplyRules(now, mustSave: false);
                }

                if (relays.PowerHasChanged)
                {
                    SendStatus(now);
                }

                if (!participation.Begin(begin, deviceSet, rooms, now))
                {
                    SendPulse(now);
                }

                break;
            case StepOrder step:
                participation.Step(step, now.NetworkMs);
                break;
            case OverrideOrder forced when forced.Sequence > lastSequence && deviceSet.Find(forced.DeviceId) is { } index:
                lastSequence = forced.Sequence;
                deviceSet.Override(index, forced.Mode, now.DeviceMs + forced.DurationMs);
                ApplyRules(now, mustSave: true);
                SendStatus(now);
                break;
            case ClearFaultOrder clear when clear.Sequence > lastSequence && deviceSet.Find(clear.DeviceId) is { } index:
                lastSequence = clear.Sequence;
                relays.ClearFault(index);
                ApplyRules(now, mustSave: true);
                SendStatus(now);
                break;
            case AllowanceOrder allowance when allowance.Sequence > lastSequence && allowance.Shared.All(each => each.IsSound):
                lastSequence = allowance.Sequence;
                allowanceSequence = allowance.Sequence;
                rooms.Allow(allowance.Shared);
                deviceSet.MarkChanged();
                ApplyRules(now, mustSave: true);
                SendStatus(now);
                break;
            case NeedOrder need when need.Sequence > lastSequence:
                lastSequence = need.Sequence;
                ChangeNeed(need, now);
                break;
            case NeedQuestion question:
                Answer(question, now);
                break;
            case SpellsStored stored:
                ForgetSpells(stored);
                break;
            case ReleaseOrder release when release.Sequence > lastSequence:
                lastSequence = release.Sequence;
                hold.Release(release, term.HistoryId, now.NetworkMs);
                lease.Release(now.NetworkMs - Math.Clamp(release.ElapsedMs, 0, timing.StaggerMs));
                deviceSet.MarkChanged();
                ApplyRules(now, mustSave: true);
                break;
        }
    }

    private void Apply(Commit commit, bool[] states, AgentTime now)
    {
        var actions = new List<SwitchAction>();
        hold.Commit(commit, term.HistoryId, gate.ProposedAtMs, now);
        deviceSet.BeginCommit(now.DeviceMs);
        for (var i = 0; i < states.Length; i++)
        {
            deviceSet.Commit(i, states[i], now.DeviceMs, actions);
        }

        guard.EndRests();
        guard.Settle(now.DeviceMs, actions, isCommit: true);
        lastDispatchId = commit.DispatchId;
        lease.Command(now.NetworkMs);
        Save(now);
        Switch(actions, now);
        output.Send(new Acknowledgement(commit.Run, TakeStatus(now)));
    }

    private void ApplyRules(AgentTime now, bool mustSave, bool isTick = false)
    {
        var actions = new List<SwitchAction>();
        latest = now;
        mustSave |= needs.Tick(timing, now);
        relays.Compare(now, actions);
        deviceSet.ApplyRules(now.DeviceMs, actions);
        mustSave |= lease.ApplyFallbacks(deviceSet, timing, now.NetworkMs, now.DeviceMs, actions);
        if (rooms.Expire(now.NetworkMs))
        {
            deviceSet.MarkChanged();
        }

        var wasHandingOver = guard.IsHandingOver;
        guard.Settle(now.DeviceMs, actions);
        if (isTick && hold.IsWatching)
        {
            hold.Tick(timing, epoch ?? 0, lastDispatchId, relays.AreRead(now), now, actions);
        }

        hold.Spells.Note(actions, now.DeviceMs);
        if (mustSave || relays.MustSave || hold.MustSave || actions.Count > 0)
        {
            Save(now);
        }

        Switch(actions, now);

        // Another agent may be waiting for the room, and a need's switch comes unannounced. So neither waits for a pulse.
        if (wasHandingOver || (actions.Count > 0 && (Circuits.Count > 0 || !deviceSet.Needs.IsEmpty)))
        {
            SendStatus(now);
        }
    }

    private void Save(AgentTime now)
    {
        latest = now;
        needs.Saved(now);
        relays.MustSave = false;
        hold.MustSave = false;
        output.Save();
    }

    private void Switch(List<SwitchAction> actions, AgentTime now)
    {
        if (actions.Count > 0)
        {
            output.Switch(actions);
        }

        relays.Act(now);
    }

    private void Heard(AgentTime now)
    {
        heardAtMs = now.NetworkMs;
        lease.Renew(now.NetworkMs);
        hold.Heard(now);
    }

    private void SendPulse(AgentTime now)
    {
        pulsedAtMs = now.NetworkMs;
        if (epoch is not { } current)
        {
            return;
        }

        SendStatus(now);
        SendSpells();
        if (needs.DueSummary(now) is { } summary)
        {
            output.Send(new NeedReport(current, summary));
        }

        var echoMs = lastBeat?.SentAtMs + now.NetworkMs - lastBeat?.ArrivedAtMs;
        var pulse = new Pulse(current, echoMs, participation.LinksUp(), participation.Position());
        output.Send(pulse with { HeardMs = lastBeat?.SentAtMs, LinksCarried = participation.LinksCarried() });
    }

    private void SendStatus(AgentTime now)
    {
        if (epoch is { } current && deviceSet.StatusIsStale(now.DeviceMs))
        {
            output.Send(new StatusReport(current, TakeStatus(now)));
        }
    }

    private DeviceStatus TakeStatus(AgentTime now)
    {
        relays.PowerHasChanged = false;
        needs.NoteStatusSent();
        var status = deviceSet.TakeStatus(now.DeviceMs, lease.UnderCommand);
        return status with
        {
            Releasing = lease.Releasing,
            Revision = revision,
            Readings = Readings,
            AllowanceSequence = allowanceSequence,
            HoldLeftMs = hold.LeftMs(now.NetworkMs),
            Flows = hold.Flows,
            SheddingPrice = guard.SheddingPrice(now.DeviceMs),
        };
    }
}
