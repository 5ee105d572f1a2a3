using NNNMesh.Core.Mesh.Graphs;

namespace NNNMesh.Core.Mesh.Dispatching;

internal sealed record CoordinatorOptions
{
    /// <summary>Differs from one start of the process to the next. It makes ids, and decides nothing.</summary>
    public ulong BootSeed { get; init; }

    /// <summary>Epochs count from here, or from above the stored ones if that is higher.</summary>
    public long LeastEpoch { get; init; } = 1;

    public Topology Topology { get; init; } = Topology.Auto;

    public MeshTiming Timing { get; init; } = new();

    /// <summary>Just after start-up, a dispatch waits for this many agents and for all known ones.</summary>
    public int ExpectedAgents { get; init; }

    /// <summary>How long after start-up it waits for them. It never waits for more than half of its own time.</summary>
    public long StartupMs { get; init; } = 10_000;
}
