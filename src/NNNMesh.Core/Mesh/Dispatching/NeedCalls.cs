using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Puts callers' questions about needs to the agents, which alone keep them, and gathers the answers.
/// Every call gets exactly one <see cref="NeedsAnswered"/>: when all have answered, or when its time is up.
/// </summary>
internal sealed class NeedCalls(Membership membership, Effects effects)
{
    public const int MaxOpen = 256;

    private readonly List<Call> open = [];

    public void Ask(NeedsAsked asked, long nowMs)
    {
        var owners = asked.DeviceIds.ToLookup(membership.Roster.OwnerOf);
        var agents = asked.OfAllAgents ? membership.Roster.Agents : owners.Select(group => group.Key).OfType<KnownAgent>();
        Open(asked.Origin, [.. agents], (agent, epoch, number) => new NeedQuestion(epoch, number, [.. owners[agent]]), nowMs);
    }

    public void Change(NeedChangeAsked asked, long nowMs)
    {
        var owner = membership.Roster.OwnerOf(asked.DeviceId);
        RefusalKind? refusal = owner is null ? RefusalKind.UnknownDevice
            : owner.Session is null ? RefusalKind.AgentMissing
            : !owner.KnowsNeeds ? RefusalKind.AgentTooOld
            : null;
        if (refusal is { } kind)
        {
            effects.Add(new RequestRefused(kind));
        }
        else if (Open(asked.Origin, [owner!], (_, epoch, number) => new NeedOrder(epoch, number, asked.DeviceId, asked.Need), nowMs))
        {
            owner!.Uncertainty.SentOverride(Array.IndexOf(owner.DeviceIds, asked.DeviceId), nowMs);
        }
    }

    /// <summary>Returns whether some call was waiting for it.</summary>
    public bool Take(KnownAgent agent, NeedAnswer answer)
    {
        if (open.Find(call => call.Number == answer.Sequence) is not { } call || !call.Awaited.Remove(agent.Name))
        {
            return false;
        }

        call.Answers.Add(agent.Name, answer);
        agent.NeedSummary = answer.Summary is { IsSound: true } summary ? summary : agent.NeedSummary;
        return true;
    }

    public void Answer(long nowMs)
    {
        for (var i = open.Count - 1; i >= 0; i--)
        {
            if (open[i] is var call && (call.Awaited.Count == 0 || nowMs >= call.EndsAtMs))
            {
                open.RemoveAt(i);
                effects.Add(new NeedsAnswered(call.Origin, call.Answers));
            }
        }
    }

    private bool Open(object? origin, KnownAgent[] agents, Func<KnownAgent, long, long, Order> orderOf, long nowMs)
    {
        if (open.Count >= MaxOpen)
        {
            effects.Add(new RequestRefused(RefusalKind.TooManyCalls));
            return false;
        }

        var call = new Call(origin, membership.NextNumber(), nowMs + membership.Timing.GraceMs);
        foreach (var agent in agents)
        {
            if (agent is { Session: { } session, KnowsNeeds: true })
            {
                call.Awaited.Add(agent.Name);
                effects.Send(agent.Name, orderOf(agent, session.Epoch, call.Number));
            }
        }

        open.Add(call);
        return true;
    }

    private sealed record Call(object? Origin, long Number, long EndsAtMs)
    {
        public HashSet<string> Awaited { get; } = [];

        public Dictionary<string, NeedAnswer> Answers { get; } = [];
    }
}
