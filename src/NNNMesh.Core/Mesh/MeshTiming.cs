using NNNMesh.Core.Input;

namespace NNNMesh.Core.Mesh;

/// <summary>The mesh's timers. The dispatcher holds them and hands them to every agent.</summary>
/// <param name="AgentTimeoutMs">An agent that is silent for this long is lost. The default fits inside a 2-second signal period.</param>
/// <param name="LeaseMs">How long an agent keeps the last command without hearing from the dispatcher.</param>
/// <param name="StaggerMs">Fallbacks are spread over this long, so that the fleet does not rebound at once.</param>
internal sealed record MeshTiming(long AgentTimeoutMs = 1600, long LeaseMs = 60_000, long StaggerMs = 30_000)
{
    /// <summary>Each state machine gets a tick at least this often.</summary>
    public const int TickMs = 100;

    private const long DayMs = 86_400_000;
    private const int DevicesPerExtraMs = 100;

    public long HeartbeatMs => Math.Min(AgentTimeoutMs / 4, 1000);

    /// <summary>How long each route to a peer is tried before the next is too. All three fit well inside a grace.</summary>
    public long HeadStartMs => AgentTimeoutMs / 4;

    /// <summary>How long new links may take to come up, and how long after its proposal an agent still takes the commit.</summary>
    public long GraceMs => 2 * AgentTimeoutMs;

    /// <summary>
    /// How long a leader that has gone silent keeps the lead after its last write. By then no agent takes the commit of a
    /// decision that it stored, since that was proposed more than a grace ago.
    /// </summary>
    public long LeaderLeaseMs => GraceMs + HeartbeatMs;

    /// <summary>A step keeps a large agent busy for longer, and it cannot pulse meanwhile.</summary>
    public MeshTiming AllowingFor(int deviceCount) => this with { AgentTimeoutMs = AgentTimeoutMs + (deviceCount / DevicesPerExtraMs) };

    public void Check()
    {
        if (AgentTimeoutMs is < 4 * TickMs or > DayMs)
        {
            throw new InputException("The agent timeout must be from 0.4 seconds to a day.", "agent-timeout");
        }

        if (LeaseMs < AgentTimeoutMs || LeaseMs > DayMs)
        {
            throw new InputException("The lease must be from the agent timeout to a day.", "lease");
        }

        if (StaggerMs is < 0 or > DayMs)
        {
            throw new InputException("The stagger must be from zero to a day.", "stagger");
        }
    }
}
