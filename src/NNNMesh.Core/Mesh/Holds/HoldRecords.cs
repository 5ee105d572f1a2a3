using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>Names a hold by the dispatch that asked for it. Holds of different histories are not ordered.</summary>
internal readonly record struct HoldId(ulong HistoryId, long Sequence);

/// <summary>Every hold of a history up to a dispatch is over.</summary>
/// <param name="IsRelease">The fleet was released, so the fallbacks need not wait for the lease.</param>
internal readonly record struct HoldEnd(HoldId Through, bool IsRelease)
{
    public bool Covers(HoldId hold) => hold.HistoryId == Through.HistoryId && hold.Sequence <= Through.Sequence;
}

/// <summary>What an agent needs to keep its part of a held target without the dispatcher. It comes with each commit.</summary>
/// <param name="Sequence">That of the dispatch that asked for the hold.</param>
/// <param name="LeftMs">How long the hold lasts from the agent's proposal.</param>
/// <param name="ShareKw">The agent's part of the target.</param>
/// <param name="Price">The one that the dispatch ended with.</param>
/// <param name="MeanPrice">The fleet's, and <paramref name="MeanKw"/> the size of its mean device. They set the scales.</param>
internal sealed record HoldShare(long Sequence, long LeftMs, double ShareKw, double Price, double MeanPrice, double MeanKw)
{
    public const long LongestMs = 366 * 86_400_000L;

    /// <summary>The peers that missed this dispatch, and so still count on their links' flows.</summary>
    public IReadOnlyList<string> AbsentPeers { get; init; } = [];

    public bool IsSound =>
        LeftMs is > 0 and <= LongestMs && double.IsFinite(ShareKw + Price + MeanPrice + MeanKw) && MeanPrice > 0 && MeanKw > 0;
}

/// <summary>How much of an agent's share a peer carries.</summary>
internal readonly record struct HandedFlow(string Peer, double FlowKw)
{
    public const int MaxCount = 256;

    public bool IsSound => Limits.FigureFault(FlowKw) is null;
}

/// <summary>A link as it is saved.</summary>
internal readonly record struct LinkMemory(string Peer, double Level, double FlowKw);

/// <summary>A switch that an agent made while it had no dispatcher. The time is on its device clock.</summary>
internal readonly record struct SpellSwitch(string DeviceId, bool IsOn, SwitchCause Cause, long AtMs);

/// <summary>The time from when an agent began to hold a target alone until it heard a dispatcher again.</summary>
/// <param name="DispatchId">The last dispatch that it had applied.</param>
/// <param name="Switches">The first of its <paramref name="SwitchCount"/> switches.</param>
internal sealed record Spell(string DispatchId, long FromMs, long UntilMs, int SwitchCount, IReadOnlyList<SpellSwitch> Switches)
{
    public const int MaxSwitches = 1000;

    /// <summary>An agent keeps no more than this many for a dispatcher to store.</summary>
    public const int MaxCount = 8;

    /// <summary>The year 9999.</summary>
    private const long LatestMs = 253_402_300_799_999;

    public bool IsSound =>
        DispatchId.Length <= Limits.MaxIdLength
        && IsTime(FromMs)
        && IsTime(UntilMs)
        && Switches.Count <= Math.Min(SwitchCount, MaxSwitches)
        && Switches.All(made => made.DeviceId.Length <= Limits.MaxIdLength && IsTime(made.AtMs));

    public Spell Shifted(long byMs) => this with
    {
        FromMs = FromMs + byMs,
        UntilMs = UntilMs + byMs,
        Switches = [.. Switches.Select(made => made with { AtMs = made.AtMs + byMs })],
    };

    private static bool IsTime(long timeMs) => timeMs is >= 0 and <= LatestMs;
}

/// <summary>The hold that an agent has, as it is saved.</summary>
internal sealed record KeptHold(ulong HistoryId, HoldShare Share, long EndsAtMs, IReadOnlyList<LinkMemory> Links);

/// <summary>What an agent remembers of holds. Times are on the device clock.</summary>
/// <param name="WatchesUntilMs">Until then some agent may be keeping a hold that this one has had.</param>
internal sealed record HoldMemory(
    KeptHold? Kept, long WatchesUntilMs, IReadOnlyList<Peer> Peers, IReadOnlyList<HoldEnd> Ends, IReadOnlyList<Spell> Spells)
{
    public HoldMemory Shifted(long byMs) => this with
    {
        Kept = Kept is null ? null : Kept with { EndsAtMs = Kept.EndsAtMs + byMs },
        WatchesUntilMs = WatchesUntilMs + byMs,
        Spells = [.. Spells.Select(spell => spell.Shifted(byMs))],
    };
}
