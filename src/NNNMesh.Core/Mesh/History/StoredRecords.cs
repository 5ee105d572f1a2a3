using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.History;

/// <summary>A release of the fleet. It voids the command of every dispatch up to a sequence number, for good.</summary>
internal sealed record FleetRelease(long ThroughSequence, string Caller);

/// <summary>A dispatch counted a missing agent at its fallbacks, which voids that agent's commands up to a sequence number.</summary>
/// <param name="ElapsedMs">How much of the stagger the dispatch took to be over.</param>
internal sealed record CountedFallback(long ThroughSequence, long ElapsedMs);

/// <summary>A target that the dispatcher keeps, by dispatching it again when the fleet changes.</summary>
/// <param name="DispatchId">The dispatch that set it.</param>
/// <param name="EndsAtMs">On the coordinator's clock. The host turns it into Unix time for the disk, and back.</param>
internal sealed record HeldTarget(string DispatchId, string Caller, double TargetKw, double? Gamma, ulong Seed, long EndsAtMs);

/// <summary>
/// The most that an agent may be putting on a circuit that it shares, and the base load that its allowance counts on.
/// </summary>
internal sealed record Holding(string Circuit, KwRange PowerKw, KwRange BaseKw);

/// <summary>An agent as the roster stores it.</summary>
internal sealed record StoredAgent(string Name, DeviceEntry[] Devices, DeviceStatus Status)
{
    public CountedFallback? CountedFallback { get; init; }

    /// <summary>The same object for as long as the agent keeps its circuits.</summary>
    public Wiring Wiring { get; init; } = Wiring.None;

    public IReadOnlyList<Holding> Holdings { get; init; } = [];
}

/// <summary>What the dispatcher stores of itself.</summary>
/// <param name="FirstEpoch">Where the term's epochs and runs begin to count.</param>
internal sealed record DispatcherState(Term Term, long FirstEpoch, FleetRelease? Release)
{
    public HeldTarget? Hold { get; init; }
}

/// <summary>What one agent did while it held targets alone. A spell that is stored again replaces itself.</summary>
internal sealed record AgentSpells(string Agent, IReadOnlyList<Spell> Spells);

/// <summary>One transaction: after a crash all of it is there, or none.</summary>
/// <param name="Dispatches">Each is added, or replaces the one with its sequence number.</param>
/// <param name="Roster">Null leaves the stored roster as it is.</param>
internal sealed record HistoryWrite(DispatcherState State, IReadOnlyList<DispatchEntry> Dispatches, IReadOnlyList<StoredAgent>? Roster)
{
    public IReadOnlyList<AgentSpells> Spells { get; init; } = [];
}

/// <summary>What the earlier lives of the dispatcher left on the disk.</summary>
internal sealed record RecoveredState
{
    /// <summary>Null for a history that has had no term.</summary>
    public DispatcherState? State { get; init; }

    public long LastSequence { get; init; }

    /// <summary>The newest dispatch that told devices to switch. It needs no shares.</summary>
    public DispatchEntry? LastCommanded { get; init; }

    /// <summary>Oldest first: those that had not ended, and the newest that wait for an agent's word.</summary>
    public IReadOnlyList<DispatchEntry> Unsettled { get; init; } = [];

    public IReadOnlyList<StoredAgent> Roster { get; init; } = [];
}
