using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Who is in the mesh and how they are linked: sessions, epochs, the graph, and the part of it that works.</summary>
internal sealed class Membership(CoordinatorOptions options, ICoordinatorOutput output, long startedAtMs)
{
    private readonly Dictionary<AgentLink, Penalty> linkPenalties = [];
    private long lastNumber = options.FirstEpoch;
    private Member[] linked = [];
    private Layout? layout;
    private bool sessionsChanged;
    private bool hasGathered;

    public Roster Roster { get; } = new(options.KnownAgents, startedAtMs);

    public long Epoch { get; private set; } = options.FirstEpoch;

    public IReadOnlyList<AgentLink> Links { get; private set; } = [];

    /// <summary>Why the topology cannot be laid over the present agents, if it cannot.</summary>
    public string? GraphFault { get; private set; }

    /// <summary>The timers, with allowance for the largest host.</summary>
    public MeshTiming Timing { get; private set; } = options.Timing;

    /// <summary>Epochs, runs and orders share one rising count, so that none is ever taken for another.</summary>
    public long NextNumber() => ++lastNumber;

    /// <summary>Takes an agent in. It gets an epoch of its own at once, so that its lease runs, and its peers with the next graph.</summary>
    public void Admit(Hello hello, long nowMs)
    {
        var peers = Roster.Find(hello.Name)?.Session?.Peers ?? [];
        var member = Roster.Admit(hello);
        (member.Session, member.HeardAtMs) = (new Session(hello.Session, NextNumber()) { Peers = peers, LinksChangedAtMs = nowMs }, nowMs);
        sessionsChanged = true;
        if (options.Timing.AllowingFor(hello.Devices.Count) is var allowing && allowing.AgentTimeoutMs > Timing.AgentTimeoutMs)
        {
            Timing = allowing;
        }

        output.Registered(hello);
        output.Send(member.Name, new Assignment(hello.Session, member.Session.Epoch, peers, Timing));
    }

    public void Drop(Member member, string reason)
    {
        (member.Session, member.AbsenceReason, sessionsChanged) = (null, reason, true);
        output.Excluded(member.Name, reason);
    }

    public void Strike(Member member, string reason, long nowMs, int freeStrikes = 0)
    {
        if (member.Penalty.Strike(nowMs, freeStrikes))
        {
            (member.PenaltyReason, member.Accuser) = (reason, null);
            output.Excluded(member.Name, reason);
        }
    }

    public void Strike(AgentLink link, long nowMs, int freeStrikes = 0)
    {
        linkPenalties.TryAdd(link, new Penalty());
        linkPenalties[link].Strike(nowMs, freeStrikes);
    }

    /// <summary>Whether the agents that should be there after start-up have come, or have had their time.</summary>
    public bool HasGathered(long nowMs) => hasGathered |=
        nowMs - startedAtMs >= options.StartupMs
        || (Roster.Members.Count >= Math.Max(1, options.ExpectedAgents) && Roster.Members.All(member => member.Session is not null));

    /// <summary>Opens a new epoch with a new graph, if agents have come, gone, or been isolated or let back since the last.</summary>
    public void Repair(long nowMs)
    {
        var eligible = Roster.Members.Where(member => member.Session is not null && !member.Penalty.Holds(nowMs));
        if (!sessionsChanged && eligible.SequenceEqual(linked))
        {
            return;
        }

        (linked, layout, sessionsChanged, Epoch) = ([.. eligible], null, false, NextNumber());
        (Links, GraphFault) = LinksOf(linked);
        foreach (var forgotten in linkPenalties.Where(pair => pair.Value.IsForgotten(nowMs)).ToList())
        {
            linkPenalties.Remove(forgotten.Key);
        }

        var peersOf = Links.SelectMany(link => new[] { (link.First, link.Second), (link.Second, link.First) }).ToLookup(pair => pair.Item1, pair => pair.Item2);
        foreach (var member in Roster.Members)
        {
            if (member.Session is { } session)
            {
                Peer[] peers = [.. peersOf[member.Name].Select(name => new Peer(name, Roster[name].Address))];
                session.LinksChangedAtMs = peers.Except(session.Peers).Any() ? nowMs : session.LinksChangedAtMs;
                (session.Peers, session.Epoch) = (peers, Epoch);
                session.LinksUp = [.. session.LinksUp.Intersect(peersOf[member.Name])];
                output.Send(member.Name, new Assignment(session.Id, Epoch, peers, Timing));
            }
        }
    }

    public bool IsWorking(AgentLink link, long nowMs) => IsUp(link) && !IsPenalised(link, nowMs);

    /// <summary>Whether some link is down but still has time to come up.</summary>
    public bool IsSettling(long nowMs) => Links.Any(link =>
        !IsUp(link) && !IsPenalised(link, nowMs)
        && nowMs - Math.Max(SessionOf(link.First)?.LinksChangedAtMs ?? nowMs, SessionOf(link.Second)?.LinksChangedAtMs ?? nowMs) < Timing.GraceMs);

    /// <summary>The layout over the links that work now. It is the same object for as long as they and the epoch stay the same.</summary>
    public Layout? CurrentLayout(long nowMs)
    {
        var working = Links.Where(link => IsWorking(link, nowMs));
        if (linked.Length > 0 && (layout is null || !working.SequenceEqual(layout.Links)))
        {
            layout = new Layout(linked.ToDictionary(member => member.Name, member => member.Devices.Count), [.. working]);
        }

        return layout;
    }

    /// <summary>Why an agent is in no run.</summary>
    public static string ReasonLeftOut(Member member, long nowMs) =>
        member.Penalty.Holds(nowMs) ? member.PenaltyReason
        : member.Session is null ? member.AbsenceReason
        : "has no working link to the largest part of the mesh";

    public FleetView View(long nowMs)
    {
        var current = CurrentLayout(nowMs);
        var isSettling = sessionsChanged || IsSettling(nowMs);
        AgentView ViewOf(Member member)
        {
            var state = member.Session is null ? HostState.Missing
                : member.Penalty.Holds(nowMs) || !(isSettling || current?.Places.ContainsKey(member.Name) == true) ? HostState.Isolated
                : HostState.Live;
            var status = member.AssumedStatus(Timing, nowMs);
            var isLive = state == HostState.Live;
            return new AgentView(member.Name, member.Address, state, isLive ? null : ReasonLeftOut(member, nowMs), member.Devices, status, PowerView.Of(member.Devices, status, isLive));
        }

        return new FleetView(
            Epoch,
            [.. Roster.Members.Select(ViewOf)],
            [.. Links.Select(link => new LinkView(link, IsWorking(link, nowMs)))],
            current?.Root,
            current is not null && !isSettling && HasGathered(nowMs));
    }

    private Session? SessionOf(string name) => Roster.Find(name)?.Session;

    private bool IsUp(AgentLink link) => SessionOf(link.First)?.LinksUp.Contains(link.Second) == true && SessionOf(link.Second)?.LinksUp.Contains(link.First) == true;

    private bool IsPenalised(AgentLink link, long nowMs) => linkPenalties.Count > 0 && linkPenalties.TryGetValue(link, out var penalty) && penalty.Holds(nowMs);

    private (IReadOnlyList<AgentLink>, string?) LinksOf(Member[] members)
    {
        try
        {
            return (options.Topology.Links([.. members.Select(member => member.Name)], id => Roster.OwnerOf(id)?.Name), null);
        }
        catch (InputException fault)
        {
            return ([], fault.Message);
        }
    }
}
