using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>One circuit at one moment. Every power includes the circuits below it.</summary>
/// <param name="Depth">1 for a circuit that no other feeds.</param>
/// <param name="LoadKw">The base load, and the devices that are on, each at its full power.</param>
/// <param name="MostKw">The same with every device whose state is in doubt counted as drawing.</param>
/// <param name="IsOverloaded">The load is above the upper limit, or exports more than the lower one allows.</param>
/// <param name="MeterIsStale">It has a meter, and some agent has no reading from it.</param>
/// <param name="WaitingCount">The devices directly on it that a circuit keeps out of their wanted state.</param>
internal sealed record CircuitView(
    Circuit Circuit,
    int Depth,
    double BaseKw,
    double LoadKw,
    double MostKw,
    bool IsOverloaded,
    bool MeterIsStale,
    int AgentCount,
    int DeviceCount,
    int WaitingCount);

/// <summary>
/// The fleet's circuits at one moment. Its figures are added up by whoever first reads them, and not on the dispatcher's
/// loop.
/// </summary>
internal sealed class CircuitsView
{
    private readonly CircuitMap map;
    private readonly IReadOnlyList<AgentView> agents;
    private readonly Lazy<KwRange[]> bases;
    private readonly Lazy<IReadOnlyList<CircuitView>> circuits;
    private readonly Lazy<Dictionary<string, KwRange>> rooms;

    public CircuitsView(CircuitMap map, IReadOnlyList<AgentView> agents)
    {
        this.map = map;
        this.agents = agents;
        var connected = agents.Where(agent => agent.Presence != Presence.Missing);
        bases = new(() => map.Bases(connected.Select(agent => (agent.Name, agent.Status))));
        circuits = new(List);
        rooms = new(FindRooms);
    }

    /// <summary>Why nothing can be dispatched, if the agents' circuits are at fault.</summary>
    public string? Fault => map.Fault;

    public int Count => map.Circuits.Count;

    /// <summary>Depth first: each is followed by those below it.</summary>
    public IReadOnlyList<CircuitView> Circuits => circuits.Value;

    /// <summary>The id of the circuit that one of an agent's devices is on, if any.</summary>
    public string? CircuitOf(string agent, int device) =>
        map[agent]?.CircuitOf(device) is { } circuit and not CircuitTree.None ? map.Circuits[circuit].Id : null;

    /// <summary>
    /// How far an agent's devices can move the power down and up, together with everybody else's. Null without circuits.
    /// </summary>
    public KwRange? RoomOf(string agent) => map[agent] is null ? null : rooms.Value.GetValueOrDefault(agent);

    /// <summary>Every device of the agents that have circuits, whether or not it is on one.</summary>
    private IEnumerable<(AgentView Agent, int Circuit, CircuitDraw Draw)> Devices() =>
        from agent in agents
        let mapped = map[agent.Name]
        where mapped is not null
        from i in Enumerable.Range(0, agent.Devices.Length)
        let listedKw = agent.Devices[i].PowerKw
        select (agent, mapped.CircuitOf(i), CircuitDraw.Of(agent.Status.Flags[i], listedKw, agent.Status.PowerKwOf(i, listedKw)));

    private KwRange[] Sum(Func<CircuitDraw, KwRange> figureOf)
    {
        var sums = new KwRange[Count];
        foreach (var (_, circuit, draw) in Devices().Where(device => device.Circuit != CircuitTree.None))
        {
            sums[circuit] += figureOf(draw);
        }

        map.Circuits.SumUp(sums);
        return sums;
    }

    private CircuitView[] List()
    {
        var tree = map.Circuits;
        var loads = Sum(draw => draw.Believed(draw.IsOn));
        var most = Sum(draw => draw.Now);
        var deviceCounts = new int[Count];
        var waitingCounts = new int[Count];
        foreach (var (_, circuit, draw) in Devices().Where(device => device.Circuit != CircuitTree.None))
        {
            deviceCounts[circuit]++;
            waitingCounts[circuit] += draw.Flags.HasAny(DeviceFlags.Queued | DeviceFlags.Barred) ? 1 : 0;
        }

        var stale = StaleMeters();
        var views = new CircuitView[Count];
        for (var k = 0; k < Count; k++)
        {
            var baseKw = bases.Value[k];
            var room = tree.SafeRoom(k, baseKw);
            var safeRoom = room.Widened(tree.SafeToleranceKw(k, room));
            views[k] = new CircuitView(
                tree[k],
                Depth: tree.ParentOf(k) == CircuitTree.None ? 1 : views[tree.ParentOf(k)].Depth + 1,
                baseKw.HighKw,
                LoadKw: loads[k].LowKw < safeRoom.LowKw ? baseKw.LowKw + loads[k].LowKw : baseKw.HighKw + loads[k].HighKw,
                MostKw: baseKw.HighKw + most[k].HighKw,
                IsOverloaded: !safeRoom.Contains(loads[k]),
                stale.Contains(k),
                map.AgentCounts[k],
                deviceCounts[k],
                waitingCounts[k]);
        }

        return views;
    }

    private HashSet<int> StaleMeters()
    {
        var stale = new HashSet<int>();
        var live = new HashSet<int>();
        foreach (var agent in agents.Where(agent => agent.Presence != Presence.Missing))
        {
            var read = agent.Status.Readings.Select(reading => reading.Circuit).ToHashSet();
            foreach (var own in map[agent.Name]?.Wiring.Circuits.Metered ?? [])
            {
                (read.Contains(own) ? live : stale).Add(map[agent.Name]!.NumberOf[own]);
            }
        }

        return [.. stale, .. map.Circuits.Metered.Except(live)];
    }

    /// <summary>
    /// Takes the free devices that fit, the largest first. That can really be done, and the most that could is a little
    /// more.
    /// </summary>
    private Dictionary<string, KwRange> FindRooms()
    {
        var tree = map.Circuits;
        KwRange[] limits = [.. tree.Rooms(bases.Value).Select((room, k) => room.Widened(tree.SafeToleranceKw(k, room)))];
        var loads = new CircuitLoads(tree, limits, Sum(draw => draw.Settled(draw.IsOn)), Sum(draw => draw.Either));
        var free = Devices().Where(device => device.Agent.Presence == Presence.Live && device.Draw.Flags.FixedState() is null);
        var found = new Dictionary<string, KwRange>();
        foreach (var (agent, circuit, draw) in free.OrderByDescending(device => Math.Abs(device.Draw.FullKw)))
        {
            if (loads.TryAdd(circuit, draw.Either - draw.Settled(draw.IsOn)))
            {
                var moveKw = draw.IsOn ? -draw.UsualKw : draw.UsualKw;
                found[agent.Name] = found.GetValueOrDefault(agent.Name) + KwRange.OffOrOn(moveKw);
            }
        }

        return found;
    }
}
