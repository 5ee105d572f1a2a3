using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>An agent's part in a held target.</summary>
/// <remarks>
/// <code>
/// idle ──a commit with a hold──▶ led ◀──the dispatcher is heard── alone
///   ▲                             │ └──a grace of silence──────────▲ │
///   └──the hold's time── watching ◀──its end, a release or a new target
/// </code>
/// <list type="bullet">
/// <item>Only an agent that is alone switches for the hold, or takes a neighbour's word that it is over.</item>
/// <item>The lease does not end before the hold does.</item>
/// <item>Its share changes only with a commit. All else is flows on links, which cancel over the fleet.</item>
/// <item>An agent that is watching has no hold, and passes on the ends of holds. An idle one sends nothing.</item>
/// </list>
/// </remarks>
internal sealed class HoldKeeper
{
    /// <summary>Flows are saved when they have rested for this long, and with every switch.</summary>
    private const long SaveAfterMs = 1000;

    private readonly IAgentOutput output;
    private readonly DeviceSet devices;
    private readonly CircuitGuard guard;
    private readonly Lease lease;
    private readonly HoldPeers peers;
    private readonly HoldNotices notices;
    private Held? held;
    private long heardAtMs;
    private long? watchesUntilMs;
    private long? flowedAtMs;

    public HoldKeeper(IAgentOutput output, DeviceSet devices, CircuitGuard guard, Lease lease, HoldMemory? memory, AgentTime now)
    {
        this.output = output;
        this.devices = devices;
        this.guard = guard;
        this.lease = lease;
        heardAtMs = now.NetworkMs;
        var aheadMs = now.NetworkMs - now.DeviceMs;
        watchesUntilMs = memory?.WatchesUntilMs > now.DeviceMs ? memory.WatchesUntilMs + aheadMs : null;
        peers = new HoldPeers(output, watchesUntilMs is null ? [] : memory!.Peers);
        notices = new HoldNotices(output, watchesUntilMs is null ? [] : memory!.Ends);
        Spells = new SpellLog(memory?.Spells ?? []);
        if (memory?.Kept is { } kept && kept.EndsAtMs > now.DeviceMs)
        {
            Begin(kept.HistoryId, kept.Share, kept.EndsAtMs + aheadMs, kept.Links);
        }
    }

    public SpellLog Spells { get; }

    /// <summary>It is not idle, and needs its ticks.</summary>
    public bool IsWatching => watchesUntilMs is not null;

    public bool IsAlone { get; private set; }

    /// <summary>Set when something must be saved, and cleared by the save.</summary>
    public bool MustSave { get; set; }

    public IReadOnlyList<HandedFlow> Flows =>
        held is null ? [] : [.. held.Rounds.Memory.Where(link => link.FlowKw != 0).Select(link => new HandedFlow(link.Peer, link.FlowKw))];

    public long LeftMs(long nowMs) => Math.Max(0, held?.EndsAtMs - nowMs ?? 0);

    public HoldMemory? Memory(AgentTime now)
    {
        var aheadMs = now.DeviceMs - now.NetworkMs;
        var spells = Spells.Memory(now.DeviceMs);
        if (watchesUntilMs is not { } untilMs)
        {
            return spells.Count == 0 ? null : new HoldMemory(Kept: null, WatchesUntilMs: 0, [], [], spells);
        }

        var kept = held is null ? null : new KeptHold(held.Id.HistoryId, held.Share, held.EndsAtMs + aheadMs, held.Rounds.Memory);
        return new HoldMemory(kept, untilMs + aheadMs, peers.All, notices.Ends, spells);
    }

    /// <summary>The dispatcher has been heard.</summary>
    public void Heard(AgentTime now)
    {
        heardAtMs = now.NetworkMs;
        SetAlone(false);
        if (Spells.IsOpen)
        {
            Spells.Close(now.DeviceMs);
            MustSave = true;
        }
    }

    public void Enter(Assignment assignment, long nowMs)
    {
        peers.Assign(assignment.Peers, assignment.Epoch, keepsFormer: watchesUntilMs is not null);
        if (watchesUntilMs is null)
        {
            return;
        }

        MustSave = true;
        notices.OweAll();
        if (assignment.Term != default)
        {
            EndThrough(new HoldId(assignment.Term.HistoryId, assignment.HoldsEndedThrough), isRelease: false, nowMs);
        }
    }

    /// <param name="proposedAtMs">The hold's time runs from then, so that it never outlasts the dispatcher's.</param>
    public void Commit(Commit commit, ulong historyId, long proposedAtMs, AgentTime now)
    {
        Heard(now);
        var share = commit.Hold is { IsSound: true } sound ? sound : null;
        var id = new HoldId(historyId, share?.Sequence ?? DispatchEntry.SequenceOf(commit.DispatchId));
        var kept = held?.Id == id ? held.Rounds.Memory.Where(link => share!.AbsentPeers.Contains(link.Peer)).ToList() : [];
        if (share is not null)
        {
            watchesUntilMs = Math.Max(watchesUntilMs ?? 0, now.NetworkMs + share.LeftMs);
            notices.Revive(id);
        }

        // The steps of a signal that follow a hold have nothing new to tell the neighbours.
        if (held is not null || share is not null)
        {
            EndThrough(id with { Sequence = id.Sequence - 1 }, isRelease: false, now.NetworkMs);
        }

        Drop(now.NetworkMs);
        if (share is not null)
        {
            // Its devices are to give the new share, with the flows that it keeps.
            var own = share with { ShareKw = share.ShareKw + kept.Sum(link => link.FlowKw), AbsentPeers = [] };
            Begin(historyId, own, proposedAtMs + share.LeftMs, kept);
        }
    }

    public void Release(ReleaseOrder order, ulong historyId, long nowMs)
    {
        if (order.FleetThrough > 0)
        {
            EndThrough(new HoldId(historyId, order.FleetThrough), isRelease: true, nowMs);
        }

        Drop(nowMs);
    }

    public void LinkChanged(string peer, bool isUp)
    {
        notices.LinkChanged(peer, isUp);
        held?.Rounds.NotePeer(peer, isAlone: false);
    }

    public void Receive(string peer, NeighbourMessage message, AgentTime now)
    {
        if (watchesUntilMs is null || !notices.Linked.Contains(peer))
        {
            return;
        }

        if (message is HoldNotice notice)
        {
            MustSave |= notices.Take(peer, notice);
            peers.NoteEpoch(peer, notice.Epoch);
            held?.Rounds.TakeNotice(peer, isAlone: notice.Alone == held.Id, now.NetworkMs);
            return;
        }

        if (message is HoldOffer { Offer.IsSound: true } offer && offer.Hold == held?.Id)
        {
            held.Rounds.Take(peer, offer, IsAlone ? held.Devices.LadderAt(now) : null, now.NetworkMs);
            flowedAtMs = now.NetworkMs;
        }

        if (!IsAlone)
        {
            notices.Owe(peer);
        }
    }

    /// <param name="epoch">0 while the agent is in none.</param>
    /// <param name="knowsRelays">False until the relays have been read after a start.</param>
    public void Tick(MeshTiming timing, long epoch, string lastDispatchId, bool knowsRelays, AgentTime now, List<SwitchAction> actions)
    {
        var nowMs = now.NetworkMs;
        if (nowMs >= held?.EndsAtMs)
        {
            Drop(nowMs);
        }

        if (held is not null && knowsRelays && nowMs - heardAtMs > timing.GraceMs)
        {
            GoAlone(held, lastDispatchId, now);
        }

        notices.Send(IsAlone ? held!.Id : null, epoch, nowMs);
        if (IsAlone)
        {
            var powerKw = held!.Rounds.Advance(held.Devices.LadderAt(now), patienceMs: timing.HeartbeatMs, nowMs);
            held.Devices.Follow(powerKw, now, actions);
        }

        if (nowMs - flowedAtMs >= SaveAfterMs)
        {
            flowedAtMs = null;
            MustSave = true;
            devices.MarkChanged();
        }

        if (nowMs >= watchesUntilMs)
        {
            watchesUntilMs = null;
            notices.Clear();
            peers.DropFormer();
        }

        peers.Tell();
    }

    private void Begin(ulong historyId, HoldShare share, long endsAtMs, IEnumerable<LinkMemory> links)
    {
        var id = new HoldId(historyId, share.Sequence);
        var rounds = new HoldRounds(output, id, share, usualWeightKw: share.MeanKw * devices.Count);
        foreach (var link in links)
        {
            rounds.Restore(link);
        }

        held = new Held(id, share, endsAtMs, rounds, new HoldDevices(devices, guard, share, rounds.RestLevel));
        lease.KeepUntil(endsAtMs);
    }

    private void GoAlone(Held hold, string lastDispatchId, AgentTime now)
    {
        if (!Spells.IsOpen)
        {
            Spells.Open(lastDispatchId, now.DeviceMs);
        }

        if (notices.EndOf(hold.Id) is not { } end)
        {
            SetAlone(true);
            return;
        }

        Drop(now.NetworkMs);
        if (end.IsRelease)
        {
            lease.Release(now.NetworkMs);
        }
    }

    private void SetAlone(bool isAlone)
    {
        if (IsAlone == isAlone)
        {
            return;
        }

        IsAlone = isAlone;
        notices.OweAll();
        devices.MarkChanged();
        if (isAlone)
        {
            held!.Rounds.Resume();
        }
    }

    /// <summary>A dispatcher's word. One of another history knows nothing of the agent's hold, and so does not keep it.</summary>
    private void EndThrough(HoldId through, bool isRelease, long nowMs)
    {
        if (watchesUntilMs is null)
        {
            return;
        }

        var end = new HoldEnd(through, isRelease);
        notices.Learn(end);
        if (held is not null && (end.Covers(held.Id) || held.Id.HistoryId != through.HistoryId))
        {
            notices.Learn(new HoldEnd(held.Id, isRelease));
            Drop(nowMs);
        }
    }

    private void Drop(long nowMs)
    {
        if (held is not null)
        {
            SetAlone(false);
            lease.KeepUntil(Math.Min(nowMs, held.EndsAtMs));
            held = null;
            MustSave = true;
            devices.MarkChanged();
        }
    }

    private sealed record Held(HoldId Id, HoldShare Share, long EndsAtMs, HoldRounds Rounds, HoldDevices Devices);
}
