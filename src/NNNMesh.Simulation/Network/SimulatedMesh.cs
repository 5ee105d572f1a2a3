using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Network;

/// <summary>A dispatcher and its agents on a network in memory. Nothing runs until the processes are started.</summary>
internal sealed class SimulatedMesh
{
    private readonly Dictionary<string, SimulatedAgent> agentsByName;

    public SimulatedMesh(IReadOnlyList<FleetPart> parts, CoordinatorOptions options, bool hasStandby = false)
    {
        Dispatcher = new SimulatedDispatcher("dispatcher", options, this, new SimulatedDisk(Scheduler));
        Dispatchers = hasStandby ? [Dispatcher, new SimulatedDispatcher("dispatcher-2", options, this, Dispatcher.Disk.Share())] : [Dispatcher];
        Election = hasStandby ? new SimulatedElection(this, options.Timing.LeaderLeaseMs) : null;
        Agents = [.. parts.Select(part => new SimulatedAgent(part.Name, part.Devices, this) { Circuits = part.Circuits, Needs = part.Needs })];
        Processes = [.. Dispatchers, .. Agents];
        agentsByName = Agents.ToDictionary(agent => agent.Name);
        foreach (var (index, process) in Processes.Index())
        {
            Scheduler.Every(MeshTiming.TickMs, 1 + (index * 37 % MeshTiming.TickMs), () => Tick(process));
        }
    }

    public Scheduler Scheduler { get; } = new();

    /// <summary>Of two, the one that was last elected.</summary>
    public SimulatedDispatcher Dispatcher { get; set; }

    public IReadOnlyList<SimulatedDispatcher> Dispatchers { get; }

    public SimulatedElection? Election { get; }

    /// <summary>Says which of two dispatchers an agent would be connected to now, if any.</summary>
    public Func<SimulatedAgent, SimulatedDispatcher?>? DispatcherFor { get; set; }

    /// <summary>
    /// The agents that cannot be dialled. Set it before they start, and links then take every route. Null keeps them to the
    /// forward one, so that a cut between two agents stays a cut.
    /// </summary>
    public HashSet<SimulatedAgent>? Hidden { get; set; }

    /// <summary>Counts the lives of all dispatchers, so that each draws other ids.</summary>
    public ulong DispatcherBoots { get; set; }

    public IReadOnlyList<SimulatedAgent> Agents { get; }

    public IReadOnlyList<Process> Processes { get; }

    /// <summary>The time that a message takes from one process to another.</summary>
    public Func<Process, Process, long> DelayMs { get; set; } = (_, _) => 0;

    /// <summary>The directions in which nothing gets through.</summary>
    public HashSet<(Process From, Process To)> Cuts { get; } = [];

    public IMeshObserver? Observer { get; set; }

    /// <summary>An agent comes back on the same address, as one with a name in the DNS does.</summary>
    public bool KeepsAddresses { get; set; }

    public long MeterTimeoutMs { get; set; } = CircuitRooms.DefaultMeterTimeoutMs;

    public NeedSettings NeedSettings { get; set; } = new();

    /// <summary>When set, the devices' clock stands at this, as it does through a step of a replayed signal.</summary>
    public long? DeviceClockMs { get; set; }

    public Func<CommitGate>? NewCommitGate { get; set; }

    /// <summary>Gives an agent modelled relays for its devices. Set it before the agents start.</summary>
    public Func<IReadOnlyList<Device>, ModelDriver>? NewDriver { get; set; }

    public SimulatedAgent Agent(string name) => agentsByName[name];

    /// <summary>The dispatcher is up, idle and done with its disk, and every agent is live.</summary>
    public bool IsWhole() =>
        Dispatcher.Coordinator is { IsIdle: true, IsDoneWriting: true } coordinator
        && coordinator.Status(Scheduler.NowMs).HistoryFault is null
        && coordinator.View(Scheduler.NowMs) is { IsReady: true } view
        && view.Agents.Count(agent => agent.Presence == Presence.Live) == Agents.Count;

    /// <summary>Nothing gets through between two groups, either way, and neither is told.</summary>
    public void Cut(IEnumerable<Process> near, IEnumerable<Process> far) =>
        Cuts.UnionWith(near.SelectMany(one => far.SelectMany(other => new[] { (one, other), (other, one) })));

    public bool IsCut(Process from, Process to) => Cuts.Count > 0 && Cuts.Contains((from, to));

    public bool CanTalk(Process one, Process other) => !IsCut(one, other) && !IsCut(other, one);

    private static void Tick(Process process)
    {
        foreach (var stream in process.Streams.ToArray())
        {
            stream.Poll();
        }

        (process as SimulatedAgent)?.AdvanceRelays();
        process.Tick();
    }
}
