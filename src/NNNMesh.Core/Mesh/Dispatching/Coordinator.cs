using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>The dispatcher's logic: events go in with a monotonic time, and orders and results come out. One loop must own it.</summary>
internal sealed class Coordinator
{
    /// <summary>Reports that nothing asked for, from one agent between two heartbeats, beyond which it is flooding.</summary>
    public const int MaxUnaskedReports = 1000;

    private const long MaxOverrideMs = 3660 * 86_400_000L;

    private readonly ICoordinatorOutput output;
    private readonly Membership membership;
    private readonly DispatchQueue queue;
    private readonly Referee referee;
    private long tickedAtMs;
    private long beatAtMs;

    public Coordinator(CoordinatorOptions options, ICoordinatorOutput output, long nowMs)
    {
        options.Timing.Check();
        this.output = output;
        membership = new Membership(options, output, nowMs);
        queue = new DispatchQueue(membership, output);
        referee = new Referee(membership);
        tickedAtMs = beatAtMs = nowMs;
    }

    /// <summary>No dispatch is running or waiting.</summary>
    public bool IsIdle => queue.IsEmpty;

    /// <summary>Takes time in proportion to the fleet.</summary>
    public FleetView View(long nowMs) => membership.View(nowMs);

    /// <summary>Returns false when the queue is full.</summary>
    /// <exception cref="InputException">The request is invalid.</exception>
    public bool Submit(DispatchRequest request, long nowMs) => queue.Submit(request, nowMs);

    /// <summary>Returns false when the dispatch is unknown, or its commit has gone out.</summary>
    public bool Cancel(string dispatchId, long nowMs) => queue.Cancel(request => request.Id == dispatchId, "The dispatch was cancelled.", nowMs);

    /// <summary>Has the running dispatch settle for its best answer after the step in progress, as it would near its deadline.</summary>
    public void Hurry() => queue.Current?.Dispatch.IsHurried = true;

    /// <summary>Sends the override, and returns false when the device's agent is not connected. Its next status shows the effect.</summary>
    /// <exception cref="InputException">The device is unknown, or the duration out of range.</exception>
    public bool Override(string deviceId, DeviceMode mode, long? durationMs)
    {
        var owner = membership.Roster.OwnerOf(deviceId) ?? throw new InputException($"No agent has a device '{deviceId}'.", "device_id");
        if (durationMs is <= 0 or > MaxOverrideMs)
        {
            throw new InputException("An override must last for more than zero and at most ten years.", "duration");
        }

        if (owner.Session is { } session)
        {
            output.Send(owner.Name, new OverrideOrder(session.Epoch, membership.NextNumber(), deviceId, mode, durationMs));
        }

        return owner.Session is not null;
    }

    /// <summary>Cancels what has not been committed, and hands the fleet to its fallbacks. Returns the agents that were told.</summary>
    public IReadOnlyList<string> Release(long nowMs)
    {
        queue.Cancel(_ => true, "The fleet was released.", nowMs);
        var sequence = membership.NextNumber();
        return [.. SendToAll(epoch => new ReleaseOrder(epoch, sequence))];
    }

    /// <summary>Removes an agent that has left for good, so that it is no longer missing and others may take its devices.</summary>
    /// <exception cref="InputException">The agent is unknown, or still connected.</exception>
    public void Forget(string agent, long nowMs)
    {
        var member = membership.Roster.Find(agent) ?? throw new InputException($"There is no agent '{agent}'.", "agent");
        if (member.Session is not null)
        {
            throw new InputException($"Agent '{agent}' is connected. Stop it first.", "agent");
        }

        membership.Roster.Remove(member);
        queue.Advance(nowMs);
    }

    /// <summary>Takes a report from an agent's present stream. A hello on a new stream makes that the present one.</summary>
    public void Receive(string agent, Report report, long nowMs)
    {
        if (report is Hello hello)
        {
            Register(hello with { Name = agent }, nowMs);
        }
        else if (membership.Roster.Find(agent) is { Session: { } session } member)
        {
            member.HeardAtMs = nowMs;
            if (!(queue.Current?.Take(member, report, nowMs) ?? false))
            {
                TakeUnasked(member, session, report, nowMs);
            }
        }

        // While nothing waits, new graphs are left to the tick, so that a thousand agents starting cost few epochs.
        if (queue.Current is not null || (report is Pulse && membership.HasGathered(nowMs) && !queue.IsEmpty))
        {
            queue.Advance(nowMs);
        }
    }

    /// <summary>The agent's present stream has ended.</summary>
    public void Disconnected(string agent, long nowMs)
    {
        if (membership.Roster.Find(agent) is { Session: not null } member)
        {
            Lose(member, "closed its connection", nowMs);
            if (queue.Current is not null)
            {
                queue.Advance(nowMs);
            }
        }
    }

    public void Tick(long nowMs)
    {
        // Time in which the dispatcher itself stood still counts against no agent.
        var stoodMs = nowMs - tickedAtMs > membership.Timing.HeartbeatMs ? nowMs - tickedAtMs : 0;
        tickedAtMs = nowMs;
        queue.Current?.Forgive(stoodMs);
        foreach (var member in membership.Roster.Members.Where(member => member.Session is not null))
        {
            member.HeardAtMs = Math.Min(nowMs, member.HeardAtMs + stoodMs);
            if (nowMs - member.HeardAtMs > membership.Timing.AgentTimeoutMs)
            {
                Lose(member, "stopped answering", nowMs);
                output.Disconnect(member.Name);
            }
        }

        if (nowMs - beatAtMs >= membership.Timing.HeartbeatMs)
        {
            beatAtMs = nowMs;
            foreach (var name in SendToAll(epoch => new Heartbeat(epoch, nowMs)))
            {
                membership.Roster[name].Session!.UnaskedReports = 0;
            }
        }

        if (queue.Current is { } run)
        {
            referee.Watch(run, nowMs);
        }

        queue.Advance(nowMs);
    }

    private void Register(Hello hello, long nowMs)
    {
        var earlier = membership.Roster.Find(hello.Name);
        if (membership.Roster.Objection(hello) is { } objection)
        {
            if (earlier?.Session is not null)
            {
                Lose(earlier, objection, nowMs);
            }
            else
            {
                output.Excluded(hello.Name, objection);
            }

            output.Send(hello.Name, new Refusal($"Agent '{hello.Name}' {objection}."));
            output.Disconnect(hello.Name);
            return;
        }

        if (earlier?.Session is not null)
        {
            Interrupt(earlier, nowMs);
        }

        membership.Admit(hello, nowMs);
    }

    private void TakeUnasked(Member member, Session session, Report report, long nowMs)
    {
        if (++session.UnaskedReports > MaxUnaskedReports)
        {
            membership.Strike(member, "flooded the dispatcher", nowMs);
            Lose(member, member.PenaltyReason, nowMs);
            output.Disconnect(member.Name);
            return;
        }

        switch (report)
        {
            case Pulse pulse when pulse.Epoch >= session.FirstEpoch:
                referee.TakePulse(member, session, pulse, queue.Current, nowMs);
                break;
            case StatusReport update when update.Epoch >= session.FirstEpoch && update.Status.Fits(member.Devices.Count):
                member.Status = update.Status;
                break;
            case Acknowledgement late when late.Run >= session.FirstEpoch && late.Status.Fits(member.Devices.Count):
                member.Status = late.Status;
                break;
            case Complaint complaint when complaint.Epoch == session.Epoch && session.Peers.Any(peer => peer.Name == complaint.Accused):
                referee.TakeComplaint(member, complaint, queue.Current, nowMs);
                break;
        }
    }

    private void Lose(Member member, string reason, long nowMs)
    {
        membership.Drop(member, reason);
        Interrupt(member, nowMs);
    }

    private void Interrupt(Member member, long nowMs)
    {
        if (queue.Current?.Lose(member.Name) == true)
        {
            membership.Strike(member, "keeps dropping out during dispatches", nowMs, Penalty.FreeDrops);
        }
    }

    private List<string> SendToAll(Func<long, Order> orderInEpoch)
    {
        var told = new List<string>();
        foreach (var member in membership.Roster.Members)
        {
            if (member.Session is { } session)
            {
                output.Send(member.Name, orderInEpoch(session.Epoch));
                told.Add(member.Name);
            }
        }

        return told;
    }
}
