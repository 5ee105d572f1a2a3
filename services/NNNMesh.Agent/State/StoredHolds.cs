using System.Text.Json.Serialization;
using NNNMesh.Core.Holds;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Agent.State;

/// <summary>What the agent needs to go on with a hold after a restart, and what it has yet to tell. Times are in ms since 1970.</summary>
internal sealed record StoredHolds(
    long WatchesUntilMs,
    IReadOnlyList<StoredPeer> Peers,
    IReadOnlyList<StoredHoldEnd> Ends,
    IReadOnlyList<StoredSpell> Spells,
    StoredHold? Kept = null)
{
    [JsonIgnore]
    public bool IsSound =>
        StoredState.IsTime(WatchesUntilMs)
        && Peers.All(peer => peer is not null)
        && Ends.All(end => end is not null)
        && Spells.All(spell => spell?.Switches.All(made => made is not null) == true)
        && Kept is null or { IsSound: true };

    public static StoredHolds Of(HoldMemory memory) => new(
        memory.WatchesUntilMs,
        [.. memory.Peers.Select(peer => new StoredPeer(peer.Name, peer.Address, peer.Detours?.ReverseAfterMs, peer.Detours?.CarryAfterMs))],
        [.. memory.Ends.Select(end => new StoredHoldEnd(end.Through.HistoryId, end.Through.Sequence, end.IsRelease))],
        [.. memory.Spells.Select(StoredSpell.Of)],
        memory.Kept is { } kept ? StoredHold.Of(kept) : null);

    public HoldMemory ToMemory() => new(
        Kept?.ToMemory(),
        WatchesUntilMs,
        [.. Peers.Select(peer => peer.ToPeer())],
        [.. Ends.Select(end => new HoldEnd(new HoldId(end.HistoryId, end.ThroughSequence), end.Release))],
        [.. Spells.Select(spell => spell.ToMemory())]);
}

internal sealed record StoredPeer(string Name, string Address, long? ReverseAfterMs = null, long? CarryAfterMs = null)
{
    public Peer ToPeer() =>
        new(Name, Address) { Detours = (ReverseAfterMs, CarryAfterMs) is ({ } reverse, { } carry) ? new Detours(reverse, carry) : null };
}

internal sealed record StoredHoldEnd(ulong HistoryId, long ThroughSequence, bool Release);

internal sealed record StoredLink(string Peer, double Level, double FlowKw);

internal sealed record StoredHold(
    ulong HistoryId,
    long Sequence,
    long EndsAtMs,
    long LengthMs,
    double ShareKw,
    double Price,
    double MeanPrice,
    double MeanKw,
    IReadOnlyList<StoredLink> Links)
{
    [JsonIgnore]
    public bool IsSound =>
        StoredState.IsTime(EndsAtMs)
        && Links.All(link => link is not null && new FlowOffer(link.Level, link.FlowKw, WeightKw: 1).IsSound)
        && ToMemory().Share.IsSound;

    public static StoredHold Of(KeptHold kept) => new(
        kept.HistoryId,
        kept.Share.Sequence,
        kept.EndsAtMs,
        kept.Share.LeftMs,
        kept.Share.ShareKw,
        kept.Share.Price,
        kept.Share.MeanPrice,
        kept.Share.MeanKw,
        [.. kept.Links.Select(link => new StoredLink(link.Peer, link.Level, link.FlowKw))]);

    public KeptHold ToMemory() => new(
        HistoryId,
        new HoldShare(Sequence, LengthMs, ShareKw, Price, MeanPrice, MeanKw),
        EndsAtMs,
        [.. Links.Select(link => new LinkMemory(link.Peer, link.Level, link.FlowKw))]);
}

internal sealed record StoredSwitch(string Id, bool On, SwitchCause Cause, long AtMs);

internal sealed record StoredSpell(string DispatchId, long FromMs, long UntilMs, int SwitchCount, IReadOnlyList<StoredSwitch> Switches)
{
    public static StoredSpell Of(Spell spell) => new(
        spell.DispatchId,
        spell.FromMs,
        spell.UntilMs,
        spell.SwitchCount,
        [.. spell.Switches.Select(made => new StoredSwitch(made.DeviceId, made.IsOn, made.Cause, made.AtMs))]);

    public Spell ToMemory() => new(
        DispatchId, FromMs, UntilMs, SwitchCount, [.. Switches.Select(made => new SpellSwitch(made.Id, made.On, made.Cause, made.AtMs))]);
}
