using Microsoft.Extensions.Logging;
using NNNMesh.Agent;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Needs;

namespace NNNMesh.Cli.Embedding;

internal sealed record EmbeddedMeshOptions
{
    /// <summary>Null follows the fleet's host column, or else its size.</summary>
    public int? HostCount { get; init; }

    /// <summary>The whole fleet's circuits, of which each agent gets its part.</summary>
    public CircuitTree? Circuits { get; init; }

    /// <summary>The whole fleet's needs and stores, of which each agent gets those of its devices.</summary>
    public NeedTable? Needs { get; init; }

    /// <summary>How far the agents' device clock jumps at a time, as a replayed signal's does.</summary>
    public long ClockStepMs { get; init; }

    public Topology Topology { get; init; } = Topology.Auto;

    /// <summary>Keeps the history, and each agent's state in a folder below. Null keeps nothing.</summary>
    public string? DataFolder { get; init; }

    /// <summary>The dispatcher's port on 127.0.0.1. 0 takes any free one.</summary>
    public int Port { get; init; }

    /// <summary>Null for no console, and 0 for any free port.</summary>
    public int? ConsolePort { get; init; }

    /// <summary>Whether a target that was held in the data folder is kept up, as by a mesh that stays.</summary>
    public bool ResumesHold { get; init; }

    public bool WithSolver { get; init; }

    /// <summary>Patient, since an agent in this process falls silent only when the machine is busy.</summary>
    public MeshTiming Timing { get; init; } = new(AgentTimeoutMs: 60_000, LeaseMs: 600_000);

    public Func<AgentOptions, AgentOptions> ConfigureAgent { get; init; } = agent => agent;

    /// <summary>Each party's certificates, for mutual TLS. The tool itself is an operator. Null for plaintext.</summary>
    public Func<Identity, Credentials>? CredentialsOf { get; init; }

    /// <summary>Where the agents log their warnings.</summary>
    public ILoggerProvider? AgentLogs { get; init; }

    /// <summary>Where the dispatcher and the solver log theirs.</summary>
    public ILoggerProvider? ServiceLogs { get; init; }
}
