using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Sees to it that no agent keeps a command that is void, because the fleet was released or because a dispatch counted the
/// agent at its fallbacks. Both are stored as "every command up to this dispatch", so neither is ever taken back: a later
/// commit simply is not covered, whatever a crash leaves on the disk.
/// </summary>
internal sealed class Releases(
    FleetRelease? recovered, Membership membership, DispatchLog log, WriteQueue writes, Effects effects)
{
    private readonly Queue<(ReleaseAnswered Answer, long Write, long GivesUpAtMs)> unanswered = [];

    public FleetRelease? Last { get; private set; } = recovered;

    /// <summary>The number of releases in this life.</summary>
    public int Count { get; private set; }

    /// <summary>No dispatch has commanded the fleet since its last release.</summary>
    public bool IsReleased => Last is not null && (log.LastCommanded?.Sequence ?? 0) <= Last.ThroughSequence;

    /// <summary>The agents are told at once, since handing devices back must not wait for a disk. The answer does wait.</summary>
    public void ReleaseFleet(ReleaseAsked asked, long nowMs)
    {
        Last = new FleetRelease(log.LastSequence, asked.Caller);
        Count++;

        var connected = membership.Roster.Agents.Where(agent => agent.Session is not null).ToList();
        connected.ForEach(agent => Tell(agent, elapsedMs: 0));

        var answer = new ReleaseAnswered(asked.Origin, connected.Count, membership.Roster.Agents.Count - connected.Count, Fault: null);
        unanswered.Enqueue((answer, writes.Save(), nowMs + WriteQueue.PatienceMs));
    }

    /// <summary>Tells a connected agent to take its fallbacks, if the command that it follows is void.</summary>
    public void TellIfVoid(KnownAgent agent)
    {
        if (agent.CountedFallback is { } counted && agent.CommandSequence > counted.ThroughSequence)
        {
            agent.CountedFallback = null;
        }

        if (agent.Session is not null && agent.Status.UnderCommand && HasVoidCommand(agent))
        {
            Tell(agent, agent.CountedFallback?.ElapsedMs ?? 0);
        }
    }

    /// <summary>Whether a dispatch still has a say in the states of a connected agent's devices.</summary>
    public bool FollowsCommand(KnownAgent agent)
    {
        if (agent.Session is null || !agent.Status.UnderCommand)
        {
            return false;
        }

        // An agent waits for ever for a fallback that a device's mode opposes.
        return !HasVoidCommand(agent) || Enumerable.Range(0, agent.Devices.Length).Any(agent.AwaitsFallback);
    }

    public void Answer(long nowMs)
    {
        while (unanswered.TryPeek(out var next))
        {
            var isStored = writes.IsStored(next.Write);
            if (!isStored && !writes.HasFailed(next.Write) && nowMs < next.GivesUpAtMs)
            {
                return;
            }

            unanswered.Dequeue();
            effects.Add(next.Answer with { Fault = isStored ? null : writes.Failure ?? WriteQueue.StalledFault });
        }
    }

    private bool HasVoidCommand(KnownAgent agent) =>
        IsReleased || agent.CommandSequence <= Last?.ThroughSequence || agent.CountedFallback is not null;

    private void Tell(KnownAgent agent, long elapsedMs)
    {
        var order = new ReleaseOrder(agent.Session!.Epoch, membership.NextNumber())
        {
            ElapsedMs = elapsedMs,
            FleetThrough = Last?.ThroughSequence ?? 0,
        };
        agent.Uncertainty.SentRelease(order.Sequence);
        effects.Send(agent.Name, order);
    }
}
