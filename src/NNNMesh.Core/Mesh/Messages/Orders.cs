using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Messages;

/// <summary>A message from the dispatcher to an agent.</summary>
internal abstract record Order;

/// <summary>An agent to keep a stream to.</summary>
internal sealed record Peer(string Name, string Address)
{
    /// <summary>Null when either end is of version 1.0.</summary>
    public Detours? Detours { get; init; }

    /// <summary>Whether this is the same agent at the same address.</summary>
    public bool IsAt(Peer other) => Name == other.Name && Address == other.Address;
}

/// <summary>How long a link that is down waits before the other end dials too, and before it goes through the dispatcher.</summary>
internal sealed record Detours(long ReverseAfterMs, long CarryAfterMs);

/// <summary>Opens an epoch. It echoes the hello's session, so that one replayed from an older connection is ignored.</summary>
internal sealed record Assignment(ulong Session, long Epoch, IReadOnlyList<Peer> Peers, MeshTiming Timing) : Order
{
    /// <summary>An agent that has seen a later term ignores the assignment, and so every order of its epoch.</summary>
    public Term Term { get; init; }

    /// <summary>The dispatcher keeps no hold that a dispatch up to this sequence number asked for.</summary>
    public long HoldsEndedThrough { get; init; }
}

/// <summary>The dispatcher will not have this agent now. The stream ends after it, and the agent tries again later.</summary>
internal sealed record Refusal(string Reason) : Order;

/// <summary>An order that holds only in the epoch it names.</summary>
internal abstract record EpochOrder(long Epoch) : Order;

/// <summary>Renews the lease.</summary>
/// <param name="SentAtMs">On the dispatcher's clock. It rises, so that a repeat renews nothing.</param>
internal sealed record Heartbeat(long Epoch, long SentAtMs) : EpochOrder(Epoch);

/// <summary>A neighbour in one run. The weight is the smaller of the two agents' device counts.</summary>
internal sealed record Neighbour(string Name, int Weight);

/// <summary>An agent's place in a run's graph and spanning tree. The root has no parent.</summary>
internal sealed record Place(IReadOnlyList<Neighbour> Neighbours, string? Parent, IReadOnlyList<string> Children);

/// <summary>Starts a run, one attempt at a dispatch, with the survey as its step 0.</summary>
/// <param name="Attempt">0 for a dispatch's first run.</param>
/// <param name="TargetKw">The target less the power assumed for missing devices.</param>
/// <param name="Gamma">Null to have the root pick a firm one.</param>
/// <param name="WarmFromRun">The run whose prices and flows to start from, or 0.</param>
internal sealed record BeginRun(
    long Epoch,
    long Run,
    int Attempt,
    Place Place,
    int FleetDeviceCount,
    double TargetKw,
    double? Gamma,
    ulong Seed,
    long WarmFromRun,
    PriceProbe Probe) : EpochOrder(Epoch)
{
    /// <summary>Set when any agent of the fleet has circuits.</summary>
    public RunCircuits? Circuits { get; init; }

    /// <summary>The fleet's mean price for each kW, in which needs bid. With 0 each agent goes by its own.</summary>
    public double MeanPrice { get; init; }

    /// <summary>The sweeps carry no histogram of prices, as under the adaptive schedule.</summary>
    public bool HidesPrices { get; init; }
}

/// <summary>The next step of a run. Steps count up from 1.</summary>
/// <param name="Keep">
/// Which of the previous step's choices becomes the best so far: a draw's number, 0 where there is one choice, or null for none.
/// </param>
internal sealed record StepOrder(long Epoch, long Run, int Number, int? Keep, RunStep Step) : EpochOrder(Epoch)
{
    /// <summary>Which of the agent's offers the choice to keep has taken.</summary>
    public IReadOnlyList<OfferPick> Picks { get; init; } = [];
}

/// <summary>Switch to the states proposed in this run.</summary>
internal sealed record Commit(long Epoch, long Run, string DispatchId) : EpochOrder(Epoch)
{
    /// <summary>
    /// How long after its own proposal the agent may still switch. It is the time that the dispatch had left when that
    /// proposal arrived, so it ends by the deadline although the two clocks differ.
    /// </summary>
    public long? WindowMs { get; init; }

    /// <summary>Set when the target is held. Any other commit ends the agent's hold.</summary>
    public HoldShare? Hold { get; init; }
}

/// <summary>The owner's override of one device, until it expires.</summary>
/// <param name="Sequence">Rises from one order to the next, so that a repeat does nothing.</param>
internal sealed record OverrideOrder(long Epoch, long Sequence, string DeviceId, DeviceMode Mode, long? DurationMs)
    : EpochOrder(Epoch);

/// <summary>A person has seen to a device's relay, so its held fault ends.</summary>
internal sealed record ClearFaultOrder(long Epoch, long Sequence, string DeviceId) : EpochOrder(Epoch);

/// <summary>Sets a device's need, or with null clears it. A <see cref="NeedAnswer"/> follows.</summary>
internal sealed record NeedOrder(long Epoch, long Sequence, string DeviceId, AskedNeed? Need) : EpochOrder(Epoch);

/// <summary>Asks how some devices' needs stand. With no devices it asks for a fresh summary.</summary>
internal sealed record NeedQuestion(long Epoch, long Sequence, IReadOnlyList<string> DeviceIds) : EpochOrder(Epoch)
{
    public const int MaxDevices = 1000;
}

/// <summary>What the agent may put on each circuit that it shares. Every other circuit of its hello is its own.</summary>
internal sealed record AllowanceOrder(long Epoch, long Sequence, IReadOnlyList<Allowance> Shared) : EpochOrder(Epoch);

/// <summary>Hand every device back to its fallback, at staggered times.</summary>
internal sealed record ReleaseOrder(long Epoch, long Sequence) : EpochOrder(Epoch)
{
    /// <summary>How much of the stagger is over already, for an agent that a dispatch has counted at its fallbacks.</summary>
    public long ElapsedMs { get; init; }

    /// <summary>The last dispatch that a release of the whole fleet has voided, or 0. Neighbours are told of that.</summary>
    public long FleetThrough { get; init; }
}

/// <summary>The history has the <see cref="SpellReport"/> of that number.</summary>
internal sealed record SpellsStored(long Epoch, long Number) : EpochOrder(Epoch);
