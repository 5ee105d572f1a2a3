using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>An agent as the dispatcher last knew it before a restart.</summary>
internal sealed record KnownAgent(string Name, IReadOnlyList<DeviceEntry> Devices, DeviceStatus Status);

/// <param name="FirstEpoch">Above every epoch and run number of the dispatcher's earlier lives.</param>
internal sealed record CoordinatorOptions(long FirstEpoch)
{
    public Topology Topology { get; init; } = Topology.Auto;

    public MeshTiming Timing { get; init; } = new();

    public IReadOnlyList<KnownAgent> KnownAgents { get; init; } = [];

    /// <summary>Just after start-up, a dispatch waits for this many agents and for all known ones.</summary>
    public int ExpectedAgents { get; init; }

    /// <summary>How long after start-up it waits for them. It never waits for more than half of its own time.</summary>
    public long StartupMs { get; init; } = 10_000;
}
