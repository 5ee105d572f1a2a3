using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Heartbeats renew the lease of an agent that is connected but isolated. So its command is made void here, a lease after
/// the first dispatch that went ahead without it, and it takes its fallbacks as a missing agent would.
/// </summary>
internal sealed class LeftOutAgents(Membership membership, Releases releases, WriteQueue writes)
{
    /// <param name="run">The attempt that is under way, if any. Its shares count on the agents as they are.</param>
    public void Tick(DispatchRun? run, long nowMs)
    {
        foreach (var agent in membership.Roster.Agents)
        {
            var isOverdue = nowMs - agent.LeftOutSinceMs >= membership.Timing.LeaseMs;
            if (isOverdue && agent is { Session: not null, Status.UnderCommand: true, CountedFallback: null } && IsLeftOut(agent, run, nowMs))
            {
                agent.CountedFallback = new CountedFallback(agent.CommandSequence, ElapsedMs: 0);
                releases.TellIfVoid(agent);
                writes.SaveRoster();
            }
        }
    }

    private bool IsLeftOut(KnownAgent agent, DispatchRun? run, long nowMs) =>
        run?.Includes(agent.Name) != true && membership.IsIsolated(agent, nowMs);
}
