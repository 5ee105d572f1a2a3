using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Finds the agent or link that is holding a run up, and has it left out of the next attempt.</summary>
internal sealed class RunWatchdog(Membership membership)
{
    private const int SlowPulsesInARow = 4;

    // An agent is slow only beside the others, so that a busy network blames nobody.
    private const int SlowBesideMedian = 4;

    // An agent that has had this many neighbours isolated, and accuses another, is itself the likelier fault.
    private const int MaxAccusations = 2;

    private (string Reporter, string Peer, long Run)? lastReset;

    public void TakePulse(KnownAgent agent, Session session, Pulse pulse, DispatchRun? run, long nowMs)
    {
        string[] linksUp = [.. session.Peers.Select(peer => peer.Name).Where(pulse.LinksUp.Contains)];
        foreach (var lostPeer in session.LinksUp.Except(linksUp))
        {
            session.LinksChangedAtMs = nowMs;
            if (run is { IsSolving: true } && AreNeighbours(run, agent.Name, lostPeer))
            {
                CountReset(agent.Name, lostPeer, pulse, run, nowMs);
                run.Abort();
            }
        }

        session.LinksUp = linksUp;
        membership.NoteCarried(session, pulse.LinksCarried, nowMs);
        session.Position = pulse.Position;
        if (run is { IsSolving: true } && pulse.Position is { Broken: true } && pulse.Position.Run == run.Number)
        {
            // No link explains it, so an agent that says this every time must not block dispatches for good.
            membership.Strike(agent, "keeps abandoning dispatches", nowMs, 2 * Penalty.FreeDrops);
            run.Abort();
        }

        session.RoundTripMs = nowMs - (pulse.EchoMs ?? nowMs);
        var isSlow = session.RoundTripMs > membership.Timing.AgentTimeoutMs / 4;
        session.SlowPulses = isSlow ? session.SlowPulses + 1 : 0;
    }

    public void TakeComplaint(KnownAgent accuser, Complaint complaint, DispatchRun? run, long nowMs)
    {
        var accused = membership.Roster.Find(complaint.Accused);
        if (accused is null || accused.Penalty.Holds(nowMs) || accuser.Penalty.Holds(nowMs))
        {
            return;
        }

        var earlier = membership.Roster.Agents.Where(agent => agent.Accuser == accuser.Name && agent.Penalty.Holds(nowMs)).ToList();
        if (earlier.Count >= MaxAccusations)
        {
            earlier.ForEach(agent => agent.Penalty.Pardon());
            membership.Strike(accuser, "accuses one neighbour after another", nowMs);
        }
        else
        {
            membership.Strike(accused, Describe(complaint.Misconduct, accuser.Name), nowMs);
            accused.Accuser = accuser.Name;
        }

        run?.Abort();
    }

    /// <summary>Ends the run when it has stalled, or when one slow agent is dragging it out.</summary>
    public void Watch(DispatchRun run, long nowMs)
    {
        var timing = membership.Timing;
        if (!run.IsSolving || nowMs - run.StartedAtMs <= timing.AgentTimeoutMs)
        {
            return;
        }

        KnownAgent[] agents = [.. run.Layout.Places.Keys.Select(name => membership.Roster[name])];
        run.NoteProgress(agents.Min(agent => PositionOf(agent, run).Progress), nowMs);
        if (FindSlow(agents) is { } slow)
        {
            membership.Strike(slow, "is much slower than the others", nowMs);
            run.Abort();
        }
        else if (nowMs - run.ProgressedAtMs > timing.AgentTimeoutMs + (2 * timing.HeartbeatMs))
        {
            BlameStall(run, agents, nowMs);
            run.Abort();
        }
    }

    private static KnownAgent? FindSlow(KnownAgent[] agents)
    {
        var medianMs = agents.Select(agent => agent.Session!.RoundTripMs).Order().ElementAt((agents.Length - 1) / 2);
        return Array.Find(agents, agent =>
            agent.Session!.SlowPulses >= SlowPulsesInARow && agent.Session.RoundTripMs > SlowBesideMedian * medianMs);
    }

    private static string Describe(Misconduct misconduct, string accuser) => misconduct switch
    {
        Misconduct.BadValue => $"sent '{accuser}' an impossible value",
        Misconduct.WrongRound => $"sent '{accuser}' a message out of turn",
        _ => $"flooded '{accuser}'",
    };

    /// <summary>Both ends report a reset, and it counts once, even if the next run has begun before the second report comes.</summary>
    private void CountReset(string reporter, string peer, Pulse pulse, DispatchRun run, long nowMs)
    {
        if (lastReset is { } first && first.Reporter == peer && first.Peer == reporter && (pulse.Position?.Run ?? 0) <= first.Run)
        {
            lastReset = null;
            return;
        }

        lastReset = (reporter, peer, run.Number);
        membership.Strike(new AgentLink(reporter, peer), nowMs, Penalty.FreeDrops);
    }

    private static bool AreNeighbours(DispatchRun run, string agent, string peer) =>
        run.Layout.Places.TryGetValue(agent, out var place) && place.Neighbours.Any(neighbour => neighbour.Name == peer);

    private static RunPosition PositionOf(KnownAgent agent, DispatchRun run) =>
        agent.Session!.Position is { } position && position.Run == run.Number
            ? position
            : new RunPosition(run.Number, Progress: 0, WaitingFor: [], Broken: false);

    /// <summary>Whoever is furthest behind either waits on a link that has lost a message, or has no excuse.</summary>
    private void BlameStall(DispatchRun run, KnownAgent[] agents, long nowMs)
    {
        var positions = agents.ToDictionary(agent => agent.Name, agent => PositionOf(agent, run));
        var leastProgress = positions.Values.Min(position => position.Progress);
        var hindmost = positions.Keys.Where(agent => positions[agent].Progress == leastProgress).ToList();
        var waits = hindmost
            .SelectMany(agent => positions[agent].WaitingFor.Select(peer => (Waiter: agent, Peer: peer)))
            .Where(wait => AreNeighbours(run, wait.Waiter, wait.Peer))
            .ToList();

        // When all are level and none waits for a neighbour, it is a report to the dispatcher that is missing.
        var allLevel = hindmost.Count == agents.Length && waits.Count == 0;
        var culprits = (allLevel ? run.Awaited : hindmost.Except(waits.Select(wait => wait.Waiter))).ToList();
        if (culprits.Count > 0)
        {
            culprits.ForEach(name => membership.Strike(membership.Roster[name], "held up a dispatch", nowMs));
            return;
        }

        // Waiting for one that waits for a third says nothing about the link between the two.
        var proven = waits.FindAll(wait =>
            positions[wait.Peer].Progress > leastProgress || positions[wait.Peer].WaitingFor.Contains(wait.Waiter));
        var suspects = proven.Count > 0 ? proven : waits;
        foreach (var link in suspects.Select(wait => new AgentLink(wait.Waiter, wait.Peer)).Distinct())
        {
            membership.Strike(link, nowMs);
        }
    }
}
