using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Benchmarks.Holds;

/// <param name="Rounds">On the busiest link, until the power was within 1% for good. Null if it never was.</param>
/// <param name="Error">At rest, as a share of the target. <paramref name="FirstError"/> is that just after the drop.</param>
/// <param name="CostExcess">Of the running devices over the bound for their power, as a share.</param>
/// <param name="IdleMessagesPerSecond">Before the drop, on the busiest link, one way.</param>
internal sealed record DropOutResult(
    int? Rounds,
    double FirstError,
    double Error,
    double CostExcess,
    int Dropped,
    int Switches,
    int RestRounds,
    int IdleSwitches,
    double IdleMessagesPerSecond);

/// <summary>
/// The production agents hold a target with their dispatcher dead, and a tenth of the running devices become unavailable.
/// Power and cost are taken at the relays, and rounds on the wire.
/// </summary>
internal sealed class DropOut : IMeshObserver
{
    private const long LinkDelayMs = 10;
    private const long IdleMs = 20_000;
    private const long WatchedMs = 60_000;
    private const double Tolerance = 0.01;

    private readonly Dictionary<(Process From, Process To), int> messages = [];
    private readonly Dictionary<(Process From, Process To), int> offers = [];
    private readonly HashSet<string> dropped = [];
    private readonly GeneratedFleet fleet;
    private readonly InMemoryMesh mesh;
    private readonly bool hasRounds;
    private int switches;

    public DropOut(GeneratedFleet fleet, int agentCount, bool hasRounds = true)
    {
        this.fleet = fleet;
        this.hasRounds = hasRounds;
        mesh = new InMemoryMesh(fleet.Devices, agentCount, linkDelayMs: LinkDelayMs, observer: this);
    }

    private IReadOnlyList<SimulatedAgent> Agents => mesh.Network.Agents;

    private List<Device> Running =>
        [.. Agents.SelectMany(agent => agent.Available.Where(device => agent.Relays[device.Id]))];

    private int Rounds => offers.Values.DefaultIfEmpty().Max();

    public DropOutResult Run(ulong seed, bool isCutInTwo)
    {
        mesh.Dispatch(new DispatchRequest(fleet.TargetKw) { HoldMs = 3_600_000 });
        switches = 0;
        mesh.Network.Dispatcher.Crash();
        mesh.Wait(2 * new MeshTiming().GraceMs);
        messages.Clear();
        mesh.Wait(IdleMs);
        var idle = (Switches: switches, Rate: messages.Values.DefaultIfEmpty().Max() * 1000.0 / IdleMs);

        if (isCutInTwo)
        {
            CutInTwo();
        }

        Drop(new SeededRandom(seed));
        var firstError = Error();
        offers.Clear();
        int? rounds = null;
        for (var waitedMs = 0L; waitedMs < WatchedMs; waitedMs += MeshTiming.TickMs)
        {
            mesh.Wait(MeshTiming.TickMs);
            rounds = Error() > Tolerance ? null : rounds ?? Rounds;
        }

        return new(rounds, firstError, Error(), CostExcess(), dropped.Count, switches - idle.Switches, Rounds, idle.Switches, idle.Rate);
    }

    public object? Sending(StreamEnd from, object message)
    {
        var link = (from.Owner, from.Far.Owner);
        messages[link] = messages.GetValueOrDefault(link) + 1;
        offers[link] = offers.GetValueOrDefault(link) + (message is HoldOffer ? 1 : 0);
        return message is HoldOffer && !hasRounds ? null : message;
    }

    public void Switching(SimulatedAgent agent, SwitchAction action) => switches++;

    /// <summary>The links go silent, and nobody is told. Each half is the agents nearest to one, so the first is in one piece.</summary>
    private void CutInTwo()
    {
        List<Process> near = [Agents[0]];
        for (var i = 0; near.Count < Agents.Count / 2; i++)
        {
            near.AddRange([.. near[i].Streams.Select(stream => stream.Far.Owner).Except(near)]);
        }

        mesh.Network.Cut(near, Agents.Except(near));
    }

    private void Drop(SeededRandom random)
    {
        var running = Running;
        dropped.UnionWith(running.OrderBy(_ => random.NextBits()).Take(running.Count / 10).Select(device => device.Id));
        foreach (var agent in Agents)
        {
            foreach (var device in agent.Devices.Where(device => dropped.Contains(device.Id)))
            {
                agent.SetAvailable(device.Id, isAvailable: false);
            }
        }
    }

    private double Error() => Math.Abs((Running.Sum(device => device.PowerKw) / fleet.TargetKw) - 1);

    /// <summary>The bound is for the power that is given, so falling short of the target saves nothing.</summary>
    private double CostExcess()
    {
        var running = Running;
        Device[] left = [.. fleet.Devices.Where(device => !dropped.Contains(device.Id))];
        var problem = new FleetProblem(left, running.Sum(device => device.PowerKw), gamma: null).Free;
        var bound = new CentredProblem(problem).ProvenBound();
        return (running.Sum(device => device.Cost) - bound) / Math.Abs(bound);
    }
}
