using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>
/// Who is in the mesh and how they are linked. An agent is missing (no session), isolated (a session and a penalty, or no
/// working link to the largest part), or live.
/// <list type="bullet">
/// <item>An epoch is one assignment of peers. A new one opens after any change of who may take part, but never during a run.</item>
/// <item>Epochs, runs and orders share one rising count, so that none is ever taken for another.</item>
/// </list>
/// </summary>
internal sealed class Membership(CoordinatorOptions options, Roster roster, Terms terms, Effects effects, long startedAtMs)
{
    /// <summary>
    /// The root solves every shared circuit, and each keeps it busy for as long as so many devices of its own.
    /// </summary>
    private const int DevicesPerSharedCircuit = 20;

    private readonly Dictionary<AgentLink, Penalty> linkPenalties = [];
    private long lastNumber = terms.FirstEpoch;
    private KnownAgent[] linked = [];
    private Layout? layout;
    private Term assignedTerm = terms.Stored;

    /// <summary>Hidden agents are found one after another, and one new graph is to serve all that are found at about this time.</summary>
    private long redrawsAtMs = long.MaxValue;
    private bool sessionsChanged;
    private bool hasGathered;
    private (CircuitMap Map, long Revision)? circuits;

    public Roster Roster => roster;

    public long Epoch { get; private set; } = terms.FirstEpoch;

    public IReadOnlyList<AgentLink> Links { get; private set; } = [];

    /// <summary>Why the topology cannot be laid over the present agents, if it cannot.</summary>
    public string? GraphFault { get; private set; }

    /// <summary>The timers, with allowance for the largest agent.</summary>
    public MeshTiming Timing { get; private set; } = options.Timing;

    /// <summary>Worked out again, when it is next needed, after any agent has come or gone.</summary>
    public CircuitMap Circuits
    {
        get
        {
            circuits = circuits?.Revision == roster.Revision ? circuits : (CircuitMap.Of(roster.Agents), roster.Revision);
            return circuits.Value.Map;
        }
    }

    /// <summary>What each assignment says of holds.</summary>
    public Func<long> HoldsEndedThrough { get; set; } = () => 0;

    public long NextNumber() => ++lastNumber;

    /// <summary>Takes an agent in. It gets an epoch of its own at once, so that its lease runs, and its peers with the next graph.</summary>
    public KnownAgent Admit(Hello hello, long nowMs)
    {
        var earlier = roster.Find(hello.Name);
        var peers = earlier?.Session?.Peers ?? [];
        var agent = roster.Admit(hello);
        agent.Session = new Session(hello, NextNumber(), nowMs) { Peers = peers };
        agent.HeardAtMs = nowMs;
        agent.NoteHold(nowMs);
        sessionsChanged = true;

        AllowFor(hello.Devices.Length);
        effects.Add(new AgentRegistered(agent.Name, agent.Devices.Length, IsReturn: agent.HasServed));
        SendAssignment(agent.Name, agent.Session);
        return agent;
    }

    public void Drop(KnownAgent agent, string reason)
    {
        agent.Session = null;
        agent.AbsenceReason = reason;
        circuits = circuits?.Map.Fault is null ? circuits : null;
        sessionsChanged = true;
        effects.Add(new AgentExcluded(agent.Name, reason));
    }

    public void Strike(KnownAgent agent, string reason, long nowMs, int freeStrikes = 0)
    {
        if (agent.Penalty.Strike(nowMs, freeStrikes))
        {
            agent.PenaltyReason = reason;
            agent.Accuser = null;
            effects.Add(new AgentExcluded(agent.Name, reason));
        }
    }

    public void Strike(AgentLink link, long nowMs, int freeStrikes = 0)
    {
        linkPenalties.TryAdd(link, new Penalty());
        linkPenalties[link].Strike(nowMs, freeStrikes);
    }

    /// <summary>
    /// Takes an agent's word on which of its links are carried. On a busy machine one may be carried for a moment before it is
    /// direct, so only one that stays so shows that the agent is hidden.
    /// </summary>
    public void NoteCarried(Session session, IReadOnlyList<string> peers, long nowMs)
    {
        if (peers.Count == 0 && session.CarriedSinceMs.Count == 0)
        {
            return;
        }

        var carried = session.LinksUp.Intersect(peers).ToList();
        session.CarriedSinceMs.Keys.Except(carried).ToList().ForEach(peer => session.CarriedSinceMs.Remove(peer));
        carried.ForEach(peer => session.CarriedSinceMs.TryAdd(peer, nowMs));
        if (!session.IsHidden && session.CarriedSinceMs.Values.Any(sinceMs => nowMs - sinceMs >= Timing.AgentTimeoutMs))
        {
            session.IsHidden = true;
            redrawsAtMs = Math.Min(redrawsAtMs, nowMs + Timing.AgentTimeoutMs);
        }
    }

    /// <summary>Whether a connected agent would be left out of a dispatch now.</summary>
    public bool IsIsolated(KnownAgent agent, long nowMs) =>
        agent.Penalty.Holds(nowMs)
        || agent.IsTooOld
        || (!sessionsChanged && !IsSettling(nowMs) && CurrentLayout(nowMs)?.Places.ContainsKey(agent.Name) != true);

    /// <summary>Whether the agents that should be there after start-up have come, or have had their time.</summary>
    public bool HasGathered(long nowMs)
    {
        hasGathered = hasGathered
            || nowMs - startedAtMs >= options.StartupMs
            || (roster.Agents.Count >= Math.Max(1, options.ExpectedAgents) && roster.Agents.All(agent => agent.Session is not null));
        return hasGathered;
    }

    /// <summary>Opens a new epoch with a new graph, if the term or those who may take part have changed since the last.</summary>
    public void Repair(long nowMs)
    {
        foreach (var agent in roster.Agents)
        {
            agent.IsTooOld = roster.HasCircuits && !agent.KnowsCircuits;
        }

        var eligible = roster.Agents.Where(agent => agent.Session is not null && !agent.Penalty.Holds(nowMs) && !agent.IsTooOld);
        if (!sessionsChanged && nowMs < redrawsAtMs && assignedTerm == terms.Stored && eligible.SequenceEqual(linked))
        {
            return;
        }

        linked = [.. eligible];
        layout = null;
        sessionsChanged = false;
        redrawsAtMs = long.MaxValue;
        assignedTerm = terms.Stored;
        Epoch = NextNumber();
        DrawGraph(nowMs);
        AllowFor(DevicesPerSharedCircuit * Circuits.Shared.Count);

        var neighbours = AgentLink.NeighboursIn(Links);
        foreach (var agent in roster.Agents)
        {
            if (agent.Session is { } session)
            {
                Reassign(agent.Name, session, [.. neighbours[agent.Name]], nowMs);
                SendAssignment(agent.Name, session);
            }
        }
    }

    /// <summary>Whether some link is down but still has time to come up.</summary>
    public bool IsSettling(long nowMs) =>
        Links.Any(link => !IsUp(link) && !IsPenalised(link, nowMs) && nowMs - ChangedAtMs(link, nowMs) < Timing.GraceMs);

    /// <summary>The layout over the links that work now. It is the same object for as long as they and the epoch stay the same.</summary>
    public Layout? CurrentLayout(long nowMs)
    {
        var working = Links.Where(link => IsWorking(link, nowMs));
        if (linked.Length > 0 && (layout is null || !working.SequenceEqual(layout.Links)))
        {
            layout = new Layout(linked.ToDictionary(agent => agent.Name, agent => agent.Devices.Length), [.. working]);
        }

        return layout;
    }

    public FleetView View(long nowMs, bool withRanges = true)
    {
        var current = CurrentLayout(nowMs);
        var isSettling = sessionsChanged || IsSettling(nowMs);
        AgentView[] agents = [.. roster.Agents.Select(ViewOf)];
        var wired = roster.HasCircuits ? new CircuitsView(Circuits, agents) : null;
        return new FleetView(
            Epoch,
            wired is null ? agents : Array.ConvertAll(agents, agent => agent with { Circuits = wired }),
            [.. Links.Select(link => new LinkView(link, IsWorking(link, nowMs), IsCarried(link, nowMs)))],
            current?.Root,
            IsReady: current is not null && !isSettling && HasGathered(nowMs))
        {
            Circuits = wired,
        };

        AgentView ViewOf(KnownAgent agent)
        {
            var hasPlace = isSettling || current?.Places.ContainsKey(agent.Name) == true;
            var presence = agent.Session is null ? Presence.Missing
                : hasPlace && !agent.Penalty.Holds(nowMs) && !agent.IsTooOld ? Presence.Live
                : Presence.Isolated;
            var reason = presence == Presence.Live ? null : agent.ReasonLeftOut(nowMs);
            var status = agent.AssumedStatus(Timing, nowMs);
            var range = withRanges ? agent.Range(Timing, nowMs) : default;
            return new AgentView(agent.Name, agent.Address, presence, reason, agent.Devices, status, range)
            {
                NeedSummary = agent.NeedSummary,
                MayHoldAlone = nowMs < agent.HoldEndsAtMs,
            };
        }
    }

    private void AllowFor(int deviceCount)
    {
        var allowing = options.Timing.AllowingFor(deviceCount);
        Timing = allowing.AgentTimeoutMs > Timing.AgentTimeoutMs ? allowing : Timing;
    }

    private void DrawGraph(long nowMs)
    {
        try
        {
            string[] agents = [.. linked.Select(agent => agent.Name)];
            Links = options.Topology.Links(agents, id => roster.OwnerOf(id)?.Name, ReachOf);
            GraphFault = null;
        }
        catch (InputException fault)
        {
            Links = [];
            GraphFault = fault.Message;
        }

        foreach (var (link, penalty) in linkPenalties)
        {
            if (penalty.IsForgotten(nowMs))
            {
                linkPenalties.Remove(link);
            }
        }
    }

    private AgentReach ReachOf(string agent) => SessionOf(agent)! switch
    {
        { IsHidden: true } => AgentReach.Hidden,
        { KnowsDetours: true } => AgentReach.Open,
        _ => AgentReach.ForwardOnly,
    };

    /// <summary>A route that is known not to work gets no head start.</summary>
    private Detours? DetoursOf(AgentLink link)
    {
        var (first, second) = (ReachOf(link.First), ReachOf(link.Second));
        var reverseAfterMs = second == AgentReach.Hidden ? 0 : Timing.HeadStartMs;
        var carryAfterMs = first == AgentReach.Hidden && second == AgentReach.Hidden ? 0 : 2 * Timing.HeadStartMs;
        return first == AgentReach.ForwardOnly || second == AgentReach.ForwardOnly ? null : new Detours(reverseAfterMs, carryAfterMs);
    }

    private void Reassign(string agent, Session session, string[] neighbours, long nowMs)
    {
        Peer[] peers = [.. neighbours.Select(name => new Peer(name, roster[name].Address) { Detours = DetoursOf(new AgentLink(agent, name)) })];
        if (peers.Any(peer => !session.Peers.Any(peer.IsAt)))
        {
            session.LinksChangedAtMs = nowMs;
        }

        session.Peers = peers;
        session.Epoch = Epoch;
        session.LinksUp = [.. session.LinksUp.Intersect(neighbours)];
    }

    private void SendAssignment(string agent, Session session)
    {
        var assignment = new Assignment(session.Id, session.Epoch, session.Peers, Timing);
        effects.Send(agent, assignment with { Term = terms.Stored, HoldsEndedThrough = HoldsEndedThrough() });
    }

    private Session? SessionOf(string name) => roster.Find(name)?.Session;

    private long ChangedAtMs(AgentLink link, long nowMs) =>
        Math.Max(SessionOf(link.First)?.LinksChangedAtMs ?? nowMs, SessionOf(link.Second)?.LinksChangedAtMs ?? nowMs);

    private bool IsWorking(AgentLink link, long nowMs) => IsUp(link) && !IsPenalised(link, nowMs);

    private bool IsUp(AgentLink link) =>
        SessionOf(link.First)?.LinksUp.Contains(link.Second) == true
        && SessionOf(link.Second)?.LinksUp.Contains(link.First) == true;

    private bool IsCarried(AgentLink link, long nowMs) =>
        IsWorking(link, nowMs) && SessionOf(link.First)!.CarriedSinceMs.ContainsKey(link.Second);

    private bool IsPenalised(AgentLink link, long nowMs) =>
        linkPenalties.Count > 0 && linkPenalties.TryGetValue(link, out var penalty) && penalty.Holds(nowMs);
}
