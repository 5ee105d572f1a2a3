using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Dispatching;

internal sealed record CoordinatorOptions
{
    /// <summary>Differs from one start of the process to the next. It makes ids, and decides nothing.</summary>
    public ulong BootSeed { get; init; }

    /// <summary>Epochs count from here, or from above the stored ones if that is higher.</summary>
    public long LeastEpoch { get; init; } = 1;

    /// <summary>Makes the host's notes for a dispatch that a hold calls for, which no caller has asked for.</summary>
    public Func<HeldTarget, DispatchRequest, object?> OriginOfHeld { get; init; } = (_, _) => null;

    /// <summary>Whether a target that an earlier life held is still kept.</summary>
    public bool ResumesHold { get; init; } = true;

    public Topology Topology { get; init; } = Topology.Auto;

    public MeshTiming Timing { get; init; } = new();

    /// <summary>Just after start-up, a dispatch waits for this many agents and for all known ones.</summary>
    public int ExpectedAgents { get; init; }

    /// <summary>How long after start-up it waits for them. It never waits for more than half of its own time.</summary>
    public long StartupMs { get; init; } = 10_000;
}
