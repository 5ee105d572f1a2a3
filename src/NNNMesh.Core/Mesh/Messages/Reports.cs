using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Messages;

/// <summary>
/// A message from an agent to the dispatcher. None has a field for a device's cost, though circuits can show a price.
/// </summary>
internal abstract record Report;

/// <summary>What the dispatcher knows of a device: enough to name it, and to allow for it when it is missing.</summary>
internal readonly record struct DeviceEntry(string Id, double PowerKw, Fallback Fallback);

/// <summary>Registers an agent. It is the first message of a stream, and is sent again when the agent's devices change.</summary>
/// <param name="LastDispatchId">The last commit that the agent applied, or empty.</param>
internal sealed record Hello(
    string Name,
    string Address,
    ulong Session,
    DeviceEntry[] Devices,
    DeviceStatus Status,
    string LastDispatchId) : Report
{
    /// <summary>The latest life of a dispatcher that the agent has served.</summary>
    public Term Term { get; init; }

    /// <summary>Null from an agent of version 1.0, which can take no part in a run with circuits.</summary>
    public Wiring? Wiring { get; init; }

    /// <summary>False from an agent of version 1.0.</summary>
    public bool KnowsNeeds { get; init; }

    /// <summary>It can hold a target alone, and run the adaptive schedule. False from an agent of version 1.0.</summary>
    public bool KnowsHolds { get; init; }

    /// <summary>It can make a link from either end, and through the dispatcher. False from an agent of version 1.0.</summary>
    public bool KnowsDetours { get; init; }
}

/// <summary>How far an agent has come in a run.</summary>
/// <param name="Progress">Rises with every step begun, round finished and sweep sent, alike on every agent.</param>
/// <param name="Broken">A link of the run was reset, so the run cannot finish.</param>
internal sealed record RunPosition(long Run, long Progress, IReadOnlyList<string> WaitingFor, bool Broken);

/// <summary>
/// A sign of life, which is also sent at once when a link changes. Any change in the devices is reported before it,
/// so it vouches for the last status.
/// </summary>
/// <param name="EchoMs">
/// The last heartbeat's time plus how long the agent has held it, which gives the round trip; null before the first.
/// </param>
internal sealed record Pulse(long Epoch, long? EchoMs, IReadOnlyList<string> LinksUp, RunPosition? Position) : Report
{
    /// <summary>The last heartbeat's own time. The agent has dealt with every order that was sent before it.</summary>
    public long? HeardMs { get; init; }

    /// <summary>Those of its links that go through the dispatcher.</summary>
    public IReadOnlyList<string> LinksCarried { get; init; } = [];
}

internal sealed record StatusReport(long Epoch, DeviceStatus Status) : Report;

/// <summary>Sent every few seconds by an agent that has needs.</summary>
internal sealed record NeedReport(long Epoch, NeedSummary Summary) : Report;

/// <summary>Answers the <see cref="NeedQuestion"/> or the <see cref="NeedOrder"/> of that sequence number.</summary>
internal sealed record NeedAnswer(long Sequence, IReadOnlyList<NeedView> Views) : Report
{
    public NeedSummary? Summary { get; init; }

    /// <summary>Why the order was refused, as a sentence.</summary>
    public string? Refusal { get; init; }
}

/// <summary>What the agent did while it held targets alone. It says so in each session, until the history has it.</summary>
internal sealed record SpellReport(long Number, IReadOnlyList<Spell> Spells) : Report;

/// <summary>The root's digest of a sweep.</summary>
internal sealed record FindingsReport(long Run, int Step, Findings Findings) : Report;

/// <summary>The state each device would take, and what the agent sent its neighbours for this dispatch.</summary>
internal sealed record Proposal(long Run, bool[] On, long Messages, long Bytes) : Report
{
    /// <summary>The most valuable of the circuits that the agent has to itself.</summary>
    public IReadOnlyList<CircuitWorth> Worths { get; init; } = [];

    /// <summary>The part of its devices' cost that is their needs' bids, and not money.</summary>
    public double Urgency { get; init; }
}

/// <summary>The commit is applied and saved. The status shows any device whose rules kept it from switching.</summary>
internal sealed record Acknowledgement(long Run, DeviceStatus Status) : Report;

internal enum Misconduct
{
    BadValue,
    WrongRound,
    Flood,
}

/// <summary>A neighbour broke the protocol.</summary>
internal sealed record Complaint(long Epoch, string Accused, Misconduct Misconduct) : Report;
