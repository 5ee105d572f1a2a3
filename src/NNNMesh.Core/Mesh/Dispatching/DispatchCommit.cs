using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>The commit of a stored decision, from when it goes out until no agent's word is worth waiting for.</summary>
internal sealed class DispatchCommit
{
    private readonly Membership membership;
    private readonly Settlement settlement;
    private readonly HashSet<string> awaited = [];
    private long progressedAtMs;

    public DispatchCommit(DispatchRun run, Settlement settlement, HeldTarget? held, Membership membership, Effects effects, long nowMs)
    {
        this.membership = membership;
        this.settlement = settlement;
        Dispatch = run.Dispatch;
        progressedAtMs = nowMs;

        foreach (var agent in membership.Roster.Agents)
        {
            if (run.Includes(agent.Name))
            {
                agent.LeftOutSinceMs = null;
            }
            else if (agent.Session is not null)
            {
                agent.LeftOutSinceMs ??= nowMs;
            }
        }

        var id = Dispatch.Entry.Id;
        foreach (var share in run.Decision!.Shares.Where(share => share.TookPart))
        {
            var agent = membership.Roster[share.Agent];
            agent.Uncertainty.SentCommit(new PendingCommit(id, run.Number, share.Choices, nowMs));
            agent.CommandSequence = Dispatch.Entry.Sequence;
            agent.CountedFallback = null;
            awaited.Add(agent.Name);
            var windowMs = Dispatch.DeadlineMs - run.ProposedAtMs(agent.Name);
            HoldShare? hold = null;
            if (held is not null && agent.KnowsHolds)
            {
                hold = run.HoldShareOf(agent, share, held, nowMs);
                agent.HoldEndsAtMs = Math.Max(agent.HoldEndsAtMs, held.EndsAtMs);
            }

            effects.Send(agent.Name, new Commit(run.Epoch, run.Number, id) { WindowMs = windowMs, Hold = hold });
        }
    }

    public OpenDispatch Dispatch { get; }

    /// <summary>The agent has answered, or is lost. Returns whether it was awaited.</summary>
    public bool StopWaitingFor(string agent, long nowMs)
    {
        var wasAwaited = awaited.Remove(agent);
        progressedAtMs = wasAwaited ? nowMs : progressedAtMs;
        return wasAwaited;
    }

    /// <summary>Time in which the dispatcher itself stood still counts against no agent.</summary>
    public void Forgive(long stoodMs) => progressedAtMs += stoodMs;

    /// <summary>
    /// Once all have answered it still waits for the devices that are queued for room, though a step of a signal not for
    /// long.
    /// </summary>
    public bool IsOver(Allowances allowances, long nowMs)
    {
        var timing = membership.Timing;
        var waitedMs = nowMs - progressedAtMs;
        var handoverMs = Dispatch.Request.Warm ? timing.AgentTimeoutMs / 2 : 2 * timing.GraceMs;
        return nowMs >= Dispatch.EndsAtMs
            || (awaited.Count > 0 ? waitedMs > timing.GraceMs : waitedMs > handoverMs || !allowances.IsHandingOver);
    }

    /// <summary>The result, with the range of power as it is now.</summary>
    public DispatchResult Result(long nowMs)
    {
        settlement.GiveUpOnQueued(membership.Roster.Find);
        settlement.UpdateRanges(agent => membership.Roster.Find(agent)?.Range(membership.Timing, nowMs));
        return settlement.Result();
    }
}
