using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>An agent's logic: events go in, and messages and switches come out. One loop must own it.</summary>
internal sealed class AgentNode
{
    // The first answer also waits for the connection, the handshake and a dispatcher that may be taking in a whole fleet.
    private const long FirstAnswerMs = 15_000;

    private readonly string address;
    private readonly IAgentOutput output;
    private readonly SeededRandom sessions;
    private readonly DeviceSet bank;
    private readonly Lease lease;
    private readonly CommitGate gate;
    private readonly Participation participation;
    private MeshTiming timing;
    private ulong? session;
    private long? epoch;
    private (long SentAtMs, long ArrivedAtMs)? lastBeat;
    private long lastSequence;
    private long heardAtMs;
    private long pulsedAtMs;
    private long tickedAtMs;
    private string lastDispatchId;

    /// <param name="bootSeed">Differs from one start of the process to the next.</param>
    public AgentNode(string name, string address, IReadOnlyList<Device> devices, AgentMemory? memory, ulong bootSeed, IAgentOutput output, AgentTime now, CommitGate? gate = null)
    {
        (Name, this.address, this.output) = (name, address, output);
        sessions = new SeededRandom(bootSeed);
        bank = new DeviceSet(devices, memory?.Devices ?? [], now.DeviceMs);
        lease = new Lease(memory?.UnderCommand ?? false, memory?.Releasing ?? false, now.NetworkMs);
        this.gate = gate ?? new CommitGate();
        participation = new Participation(output, this.gate);
        timing = memory is null ? new MeshTiming() : new MeshTiming(LeaseMs: memory.LeaseMs, StaggerMs: memory.StaggerMs);
        lastDispatchId = memory?.LastDispatchId ?? "";
        tickedAtMs = now.NetworkMs;
    }

    public string Name { get; }

    public AgentMemory Memory() => new(bank.Memory(), lastDispatchId, lease.UnderCommand, lease.Releasing, timing.LeaseMs, timing.StaggerMs);

    public DeviceFlags FlagsOf(string deviceId, AgentTime now) => bank.FlagsOf(bank.IndexOf(deviceId), now.DeviceMs);

    /// <summary>A new stream to the dispatcher is open.</summary>
    public void Connected(AgentTime now)
    {
        Disconnected();
        (session, heardAtMs) = (sessions.NextBits(), now.NetworkMs);
        var entries = Enumerable.Range(0, bank.Count).Select(index => new DeviceEntry(bank[index].Id, bank[index].PowerKw, bank[index].Fallback));
        output.Send(new Hello(Name, address, session.Value, entries.ToArray(), TakeStatus(now), lastDispatchId));
    }

    public void Disconnected()
    {
        (session, epoch, lastBeat, lastSequence) = (null, null, null, 0);
        participation.Leave();
    }

    /// <summary>A stream to a peer opened or closed. When one replaces another, report the close first, and both before any message on the new one.</summary>
    public void LinkChanged(string peer, bool isUp, AgentTime now)
    {
        participation.LinkChanged(peer, isUp);
        SendPulse(now);
    }

    public void Receive(string peer, NeighbourMessage message, AgentTime now) => participation.Receive(peer, message, epoch, now.NetworkMs);

    public void Receive(Order order, AgentTime now)
    {
        switch (order)
        {
            case Assignment assignment when assignment.Session == session && (epoch is null || assignment.Epoch > epoch):
                Enter(assignment, now);
                break;
            case Commit commit when gate.Take(commit, epoch, now.NetworkMs - timing.GraceMs) is { } states:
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
        ApplyRules(now, mustSave: false);
        if (session is not null && now.NetworkMs - heardAtMs > Math.Max(timing.GraceMs, epoch is null ? FirstAnswerMs : 0))
        {
            Disconnected();
            output.Reconnect();
        }
        else if (now.NetworkMs - pulsedAtMs >= timing.HeartbeatMs)
        {
            participation.ForgiveJunk();
            SendPulse(now);
            SendStatus(now);
        }
    }

    /// <summary>Takes new definitions of the devices, all of them. A run in progress keeps the old costs.</summary>
    public void ReplaceDevices(IReadOnlyList<Device> devices, AgentTime now)
    {
        var sameEntries = devices.Count == bank.Count && Enumerable.Range(0, bank.Count)
            .All(i => (devices[i].Id, devices[i].PowerKw, devices[i].Fallback) == (bank[i].Id, bank[i].PowerKw, bank[i].Fallback));
        bank.Replace(devices);
        ApplyRules(now, mustSave: true);
        if (!sameEntries && session is not null)
        {
            Connected(now);
        }
    }

    /// <summary>An unavailable device is never switched and counts as 0 kW.</summary>
    public void SetAvailable(string deviceId, bool available, AgentTime now)
    {
        bank.SetAvailable(bank.IndexOf(deviceId), available);
        output.Save();
        SendStatus(now);
    }

    public void ObserveRelay(string deviceId, RelayReading reading)
    {
        if (bank.Find(deviceId) is { } index)
        {
            bank.Observe(index, reading);
        }
    }

    /// <summary>The relay is in a state that was not commanded, and the agent goes by the relay. Nothing is switched.</summary>
    public void AdoptRelayState(string deviceId, bool isOn, AgentTime now)
    {
        if (bank.Find(deviceId) is { } index && bank.FlagsOf(index, now.DeviceMs).HasAny(DeviceFlags.On) != isOn)
        {
            bank.Adopt(index, isOn, now.DeviceMs);
            output.Save();
        }
    }

    private void Enter(Assignment assignment, AgentTime now)
    {
        (epoch, timing) = (assignment.Epoch, assignment.Timing);
        Heard(now);
        participation.Leave();
        output.SetPeers(assignment.Peers);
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
            case BeginRun begin when begin.Run > lastSequence:
                lastSequence = begin.Run;
                if (!participation.Begin(begin, bank, now))
                {
                    SendPulse(now);
                }

                break;
            case StepOrder step:
                participation.Step(step, now.NetworkMs);
                break;
            case OverrideOrder forced when forced.Sequence > lastSequence && bank.Find(forced.DeviceId) is { } index:
                lastSequence = forced.Sequence;
                bank.Override(index, forced.Mode, now.DeviceMs + forced.DurationMs);
                ApplyRules(now, mustSave: true);
                SendStatus(now);
                break;
            case ReleaseOrder release when release.Sequence > lastSequence:
                lastSequence = release.Sequence;
                lease.Release(now.NetworkMs);
                ApplyRules(now, mustSave: true);
                break;
        }
    }

    private void Apply(Commit commit, bool[] states, AgentTime now)
    {
        var actions = new List<SwitchAction>();
        for (var i = 0; i < states.Length; i++)
        {
            bank.TrySwitch(i, states[i], SwitchCause.Commit, now.DeviceMs, actions);
        }

        lastDispatchId = commit.DispatchId;
        lease.Command(now.NetworkMs);
        SaveAndSwitch(actions);
        output.Send(new Acknowledgement(commit.Run, TakeStatus(now)));
    }

    private void ApplyRules(AgentTime now, bool mustSave)
    {
        var actions = new List<SwitchAction>();
        if (bank.HasPendingOverrides)
        {
            bank.ApplyOverrides(now.DeviceMs, actions);
        }

        if (lease.ApplyFallbacks(bank, timing, now.NetworkMs, now.DeviceMs, actions) || mustSave || actions.Count > 0)
        {
            SaveAndSwitch(actions);
        }
    }

    private void SaveAndSwitch(List<SwitchAction> actions)
    {
        output.Save();
        if (actions.Count > 0)
        {
            output.Switch(actions);
        }
    }

    private void Heard(AgentTime now)
    {
        heardAtMs = now.NetworkMs;
        lease.Renew(now.NetworkMs);
    }

    private void SendPulse(AgentTime now)
    {
        pulsedAtMs = now.NetworkMs;
        if (epoch is { } current)
        {
            output.Send(new Pulse(current, lastBeat?.SentAtMs + now.NetworkMs - lastBeat?.ArrivedAtMs, participation.LinksUp(), participation.Position()));
        }
    }

    private void SendStatus(AgentTime now)
    {
        if (epoch is { } current && bank.StatusIsStale(now.DeviceMs))
        {
            output.Send(new StatusReport(current, TakeStatus(now)));
        }
    }

    private DeviceStatus TakeStatus(AgentTime now) => bank.TakeStatus(now.DeviceMs, lease.UnderCommand);
}
