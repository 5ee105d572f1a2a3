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
            return;
        }

        Order OrderOf(KnownAgent _, long epoch, long number) => new NeedOrder(epoch, number, asked.DeviceId, asked.Need);
        if (Open(asked.Origin, [owner!], OrderOf, nowMs) is { } call)
        {
            call.ChangedDevice = Array.IndexOf(owner!.DeviceIds, asked.DeviceId);
            owner.Uncertainty.SentOverride(call.ChangedDevice.Value, nowMs);
        }
    }

    /// <summary>Returns whether some call was waiting for it.</summary>
    public bool Take(KnownAgent agent, NeedAnswer answer)
    {
        if (open.Find(call => call.Number == answer.Sequence) is not { } call || !call.Awaited.Remove(agent.Name))
        {
            return false;
        }

        if (call.ChangedDevice is { } device)
        {
            agent.Uncertainty.OverrideAnswered(device, call.SentAtMs);
        }

        call.Answers.Add(agent.Name, answer);
        agent.NeedSummary = answer.Summary is { IsSound: true } summary ? summary : agent.NeedSummary;
        return true;
    }

    public void Answer(long nowMs)
    {
        for (var i = open.Count - 1; i >= 0; i--)
        {
            if (open[i] is var call && (call.Awaited.Count == 0 || nowMs - call.SentAtMs >= membership.Timing.GraceMs))
            {
                open.RemoveAt(i);
                effects.Add(new NeedsAnswered(call.Origin, call.Answers));
            }
        }
    }

    /// <summary>Null when it is refused.</summary>
    private Call? Open(object? origin, KnownAgent[] agents, Func<KnownAgent, long, long, Order> orderOf, long nowMs)
    {
        if (open.Count >= MaxOpen)
        {
            effects.Add(new RequestRefused(RefusalKind.TooManyCalls));
            return null;
        }

        var call = new Call(origin, membership.NextNumber(), nowMs);
        foreach (var agent in agents)
        {
            if (agent is { Session: { } session, KnowsNeeds: true })
            {
                call.Awaited.Add(agent.Name);
                effects.Send(agent.Name, orderOf(agent, session.Epoch, call.Number));
            }
        }

        open.Add(call);
        return call;
    }

    private sealed record Call(object? Origin, long Number, long SentAtMs)
    {
        /// <summary>The place of the device whose need it sets or clears.</summary>
        public int? ChangedDevice { get; set; }

        public HashSet<string> Awaited { get; } = [];

        public Dictionary<string, NeedAnswer> Answers { get; } = [];
    }
}
