using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// The coordinator's dealings with agents' streams: who is taken in, what each report means, and who is lost.
/// A hello is believed only once the agent has answered the assignment that echoes it, since it may be a replay.
/// </summary>
internal sealed class AgentReports(
    Membership membership,
    Terms terms,
    DispatchQueue queue,
    DispatchLog log,
    Releases releases,
    Hold hold,
    Allowances allowances,
    NeedCalls needCalls,
    SpellReports spells,
    WriteQueue writes,
    Effects effects)
{
    /// <summary>Reports that nothing asked for, from one agent between two heartbeats, beyond which it is flooding.</summary>
    public const int MaxUnasked = 1000;

    /// <summary>How many of an agent's hellos are remembered, so that a repeat of one is not taken for news.</summary>
    private const int RememberedHellos = 16;

    private readonly RunWatchdog watchdog = new(membership);
    private readonly Dictionary<string, Queue<ulong>> hellosOnStream = [];
    private long? tickedAtMs;
    private long? beatAtMs;

    /// <summary>Some device's condition is newer than the stored roster's.</summary>
    public bool HasUnsavedStatus { get; set; }

    public void Take(string name, Report report, long nowMs)
    {
        if (report is Hello hello)
        {
            Register(hello with { Name = name }, nowMs);
            return;
        }

        if (membership.Roster.Find(name) is not { Session: { } session } agent)
        {
            return;
        }

        agent.HeardAtMs = nowMs;
        var wasAsked = report switch
        {
            Acknowledgement acknowledgement => TakeAcknowledgement(agent, acknowledgement, nowMs),
            NeedAnswer answer => needCalls.Take(agent, answer),
            _ => queue.Run?.Take(agent, report, nowMs) == true,
        };
        if (!wasAsked)
        {
            TakeUnasked(agent, session, report, nowMs);
        }
    }

    public void StreamClosed(string name, long nowMs)
    {
        hellosOnStream.Remove(name);
        if (membership.Roster.Find(name) is { Session: not null } agent)
        {
            Lose(agent, "closed its connection", nowMs);
        }
    }

    public void Tick(long nowMs)
    {
        // Time in which the dispatcher itself stood still counts against no agent.
        var sinceTickMs = nowMs - (tickedAtMs ?? nowMs);
        var stoodMs = sinceTickMs > membership.Timing.HeartbeatMs ? sinceTickMs : 0;
        tickedAtMs = nowMs;
        queue.Run?.Forgive(stoodMs);
        queue.Commit?.Forgive(stoodMs);
        LoseSilent(stoodMs, nowMs);

        if (beatAtMs is null || nowMs - beatAtMs >= membership.Timing.HeartbeatMs)
        {
            SendHeartbeats(nowMs);
        }

        if (queue.Run is { } run)
        {
            watchdog.Watch(run, nowMs);
        }
    }

    private void LoseSilent(long stoodMs, long nowMs)
    {
        foreach (var agent in membership.Roster.Agents.Where(agent => agent.Session is not null))
        {
            agent.HeardAtMs = Math.Min(nowMs, agent.HeardAtMs + stoodMs);
            if (nowMs - agent.HeardAtMs > membership.Timing.AgentTimeoutMs)
            {
                Lose(agent, "stopped answering", nowMs);
                CloseStream(agent.Name);
            }
        }
    }

    private void SendHeartbeats(long nowMs)
    {
        beatAtMs = nowMs;
        foreach (var agent in membership.Roster.Agents)
        {
            if (agent.Session is { } session)
            {
                session.UnaskedReports = 0;
                effects.Send(agent.Name, new Heartbeat(session.Epoch, nowMs));
            }
        }
    }

    private void Register(Hello hello, long nowMs)
    {
        if (IsRepeat(hello))
        {
            return;
        }

        var known = membership.Roster.Find(hello.Name);
        var mayBeRestored = !queue.HasCommitted && known?.HasServed != true;
        if ((membership.Roster.Objection(hello) ?? terms.Objection(hello.Term, mayBeRestored)) is { } objection)
        {
            Refuse(hello.Name, known, objection, nowMs);
            return;
        }

        if (known?.Session is not null)
        {
            Interrupt(known, nowMs);
        }

        var agent = membership.Admit(hello, nowMs);
        releases.TellIfVoid(agent);
        writes.SaveRoster();
    }

    private bool IsRepeat(Hello hello)
    {
        hellosOnStream.TryAdd(hello.Name, []);
        var sessions = hellosOnStream[hello.Name];
        if (sessions.Contains(hello.Session))
        {
            return true;
        }

        sessions.Enqueue(hello.Session);
        if (sessions.Count > RememberedHellos)
        {
            sessions.Dequeue();
        }

        return false;
    }

    private void Refuse(string name, KnownAgent? known, string objection, long nowMs)
    {
        if (known?.Session is not null)
        {
            Lose(known, objection, nowMs);
        }
        else
        {
            known?.AbsenceReason = objection;
            effects.Add(new AgentExcluded(name, objection));
        }

        effects.Send(name, new Refusal($"Agent '{name}' {objection}."));
        CloseStream(name);
    }

    /// <summary>Returns whether it answers the commit that the agent was last sent, however late it is.</summary>
    private bool TakeAcknowledgement(KnownAgent agent, Acknowledgement acknowledgement, long nowMs)
    {
        if (agent.Uncertainty.Commit is not { } commit || commit.Run != acknowledgement.Run)
        {
            return false;
        }

        if (agent.Fits(acknowledgement.Status))
        {
            TakeStatus(agent, acknowledgement.Status, isOfCommit: true);
            agent.Uncertainty.CommitAcknowledged();
            agent.NoteHold(nowMs);
            log.Acknowledged(commit.DispatchId, agent, acknowledgement);
            Vouch(agent, commit.SentAtMs, nowMs);
            HasUnsavedStatus |= queue.Commit is null;
        }
        else
        {
            membership.Strike(agent, DispatchRun.ImpossibleReport, nowMs);
        }

        StopWaitingFor(commit, agent, nowMs);
        return true;
    }

    private void TakeUnasked(KnownAgent agent, Session session, Report report, long nowMs)
    {
        if (++session.UnaskedReports > MaxUnasked)
        {
            membership.Strike(agent, "flooded the dispatcher", nowMs);
            Lose(agent, agent.PenaltyReason, nowMs);
            CloseStream(agent.Name);
            return;
        }

        switch (report)
        {
            case Pulse pulse when pulse.Epoch >= session.FirstEpoch:
                watchdog.TakePulse(agent, session, pulse, queue.Run, nowMs);
                Vouch(agent, Math.Max(session.OpenedAtMs, HeardMs(pulse) ?? 0), nowMs);
                break;
            case StatusReport update when update.Epoch >= session.FirstEpoch && agent.Fits(update.Status):
                TakeStatus(agent, update.Status, isOfCommit: false);
                agent.NoteHold(nowMs);
                HasUnsavedStatus = true;
                break;
            case NeedReport needs when needs.Epoch >= session.FirstEpoch && needs.Summary.IsSound:
                agent.NeedSummary = needs.Summary;
                break;
            case SpellReport told:
                spells.Take(agent, told);
                break;
            case Complaint complaint when complaint.Epoch == session.Epoch && session.Peers.Any(peer => peer.Name == complaint.Accused):
                watchdog.TakeComplaint(agent, complaint, queue.Run, nowMs);
                break;
        }
    }

    private void TakeStatus(KnownAgent agent, DeviceStatus status, bool isOfCommit)
    {
        hold.TakeStatus(agent, status, isOfCommit);
        agent.Status = status;
        allowances.Note();
    }

    /// <summary>An agent of version 1.0 adds how long it has held the heartbeat, which is at most a grace.</summary>
    private long? HeardMs(Pulse pulse) => pulse.HeardMs ?? pulse.EchoMs - membership.Timing.GraceMs;

    /// <summary>The agent has dealt with every order that was sent before a time.</summary>
    private void Vouch(KnownAgent agent, long forMs, long nowMs)
    {
        if (!agent.Uncertainty.IsConfirmed)
        {
            agent.HasServed = true;
            allowances.Note();
            log.Returned(agent.Name, agent.Session!.LastDispatchId);
        }

        agent.Uncertainty.Vouch(Math.Min(forMs, nowMs));
        if (agent.Uncertainty.Commit is { } commit && commit.SentAtMs < forMs)
        {
            agent.Uncertainty.CommitPassedOver();
            allowances.Note();
            log.PassedOver(commit.DispatchId, agent.Name);
            StopWaitingFor(commit, agent, nowMs);
        }
    }

    private void StopWaitingFor(PendingCommit commit, KnownAgent agent, long nowMs)
    {
        if (queue.Commit?.Dispatch.Entry.Id == commit.DispatchId)
        {
            queue.Commit.StopWaitingFor(agent.Name, nowMs);
        }
    }

    private void Lose(KnownAgent agent, string reason, long nowMs)
    {
        membership.Drop(agent, reason);
        allowances.Note();
        Interrupt(agent, nowMs);
    }

    /// <summary>An agent's session has ended. Before the commit the dispatch starts again; after it the others go on.</summary>
    private void Interrupt(KnownAgent agent, long nowMs)
    {
        var wasInRun = queue.Run?.Includes(agent.Name) == true;
        if (wasInRun)
        {
            queue.Run!.Abort();
        }

        if (wasInRun || queue.Commit?.StopWaitingFor(agent.Name, nowMs) == true)
        {
            membership.Strike(agent, "keeps dropping out during dispatches", nowMs, Penalty.FreeDrops);
        }
    }

    private void CloseStream(string name)
    {
        hellosOnStream.Remove(name);
        effects.Add(new CloseStream(name));
    }
}
