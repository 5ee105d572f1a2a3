using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Finds the agent or link that is holding a run up, and has it left out of the next attempt.</summary>
internal sealed class Referee(Membership membership)
{
    private const int SlowPulsesInARow = 4;

    // An agent is slow only beside the others, so that a busy network blames nobody.
    private const int SlowBesideMedian = 4;

    // An agent that has had this many neighbours isolated, and accuses another, is itself the likelier fault.
    private const int MaxAccusations = 2;

    public void TakePulse(Member member, Session session, Pulse pulse, DispatchRun? run, long nowMs)
    {
        string[] linksUp = [.. session.Peers.Select(peer => peer.Name).Where(pulse.LinksUp.Contains)];
        foreach (var peer in session.LinksUp.Except(linksUp))
        {
            session.LinksChangedAtMs = nowMs;

            // Both ends report a reset, and only the first is counted, since it ends the run.
            if (run is { IsSolving: true } && run.Layout.Places.GetValueOrDefault(member.Name)?.Neighbours.Any(neighbour => neighbour.Name == peer) == true)
            {
                membership.Strike(new AgentLink(member.Name, peer), nowMs, Penalty.FreeDrops);
                run.Abort();
            }
        }

        (session.LinksUp, session.Position) = (linksUp, pulse.Position);
        if (pulse.Position is { Broken: true } && pulse.Position.Run == run?.Number && run.IsSolving)
        {
            // No link explains it, so an agent that says this every time must not block dispatches for good.
            membership.Strike(member, "keeps abandoning dispatches", nowMs, 2 * Penalty.FreeDrops);
            run.Abort();
        }

        session.RoundTripMs = nowMs - (pulse.EchoMs ?? nowMs);
        session.SlowPulses = session.RoundTripMs > membership.Timing.AgentTimeoutMs / 4 ? session.SlowPulses + 1 : 0;
    }

    public void TakeComplaint(Member accuser, Complaint complaint, DispatchRun? run, long nowMs)
    {
        if (membership.Roster.Find(complaint.Accused) is not { } accused || accused.Penalty.Holds(nowMs) || accuser.Penalty.Holds(nowMs))
        {
            return;
        }

        var earlier = membership.Roster.Members.Where(member => member.Accuser == accuser.Name && member.Penalty.Holds(nowMs)).ToList();
        if (earlier.Count >= MaxAccusations)
        {
            earlier.ForEach(member => member.Penalty.Pardon());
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

        Member[] members = [.. run.Layout.Places.Keys.Select(name => membership.Roster[name])];
        run.NoteProgress(members.Min(member => PositionOf(member, run).Progress), nowMs);
        var medianMs = members.Select(member => member.Session!.RoundTripMs).Order().ElementAt((members.Length - 1) / 2);
        if (Array.Find(members, member => member.Session is { SlowPulses: >= SlowPulsesInARow } session && session.RoundTripMs > SlowBesideMedian * medianMs) is { } slow)
        {
            membership.Strike(slow, "is much slower than the others", nowMs);
            run.Abort();
        }
        else if (nowMs - run.ProgressedAtMs > timing.AgentTimeoutMs + (2 * timing.HeartbeatMs))
        {
            BlameStall(run, members, nowMs);
            run.Abort();
        }
    }

    private static string Describe(Misconduct misconduct, string accuser) => misconduct switch
    {
        Misconduct.BadValue => $"sent '{accuser}' an impossible value",
        Misconduct.WrongRound => $"sent '{accuser}' a message out of turn",
        _ => $"flooded '{accuser}'",
    };

    private static RunPosition PositionOf(Member member, DispatchRun run) =>
        member.Session!.Position is { } position && position.Run == run.Number ? position : new RunPosition(run.Number, 0, [], false);

    /// <summary>Whoever is furthest behind either waits on a link that has lost a message, or has no excuse.</summary>
    private void BlameStall(DispatchRun run, Member[] members, long nowMs)
    {
        var positions = members.ToDictionary(member => member.Name, member => PositionOf(member, run));
        var least = positions.Values.Min(position => position.Progress);
        var hindmost = positions.Where(pair => pair.Value.Progress == least).ToList();
        var waits = hindmost.SelectMany(pair => pair.Value.WaitingFor
            .Where(peer => run.Layout.Places[pair.Key].Neighbours.Any(neighbour => neighbour.Name == peer))
            .Select(peer => (Waiter: pair.Key, Peer: peer))).ToList();

        var idle = hindmost.Count == members.Length && waits.Count == 0 ? run.Awaited : hindmost.Select(pair => pair.Key).Except(waits.Select(wait => wait.Waiter));
        var culprits = idle.ToList();
        if (culprits.Count > 0)
        {
            culprits.ForEach(name => membership.Strike(membership.Roster[name], "held up a dispatch", nowMs));
            return;
        }

        // Waiting for one that waits for a third says nothing about the link between the two.
        var proven = waits.FindAll(wait => positions[wait.Peer].Progress > least || positions[wait.Peer].WaitingFor.Contains(wait.Waiter));
        foreach (var link in (proven.Count > 0 ? proven : waits).Select(wait => new AgentLink(wait.Waiter, wait.Peer)).Distinct())
        {
            membership.Strike(link, nowMs);
        }
    }
}
