using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Simulation.Faults;

/// <summary>A random small fleet and mesh. It is small so that every answer can be checked by trying all choices.</summary>
internal sealed record FaultScenario(
    IReadOnlyList<Device> Devices, IReadOnlyList<FleetPart> Parts, CoordinatorOptions Options, double Gamma)
{
    /// <summary>The longest that a device can take to fall back once it must.</summary>
    public const long FallingBackMs = StaggerMs + (1000 * LongestMinimumSeconds) + (3 * MeshTiming.TickMs);

    private const long LeaseMs = 3000;
    private const long StaggerMs = 2000;
    private const long LongestMinimumSeconds = 3;
    private const int MaxAgents = 8;
    private const int MaxDevices = 10;

    public static FaultScenario Draw(SeededRandom random, int mostDevices = MaxDevices)
    {
        var agentCount = 1 + random.Next(MaxAgents);
        var family = FleetFamily.All[random.Next(FleetFamily.All.Count)];
        var fleet = family.Generate(agentCount + random.Next(mostDevices - agentCount + 1), random.NextBits());
        var hasRules = random.Next(2) == 0;
        double MinimumSeconds() => hasRules && random.Next(2) == 0 ? random.Uniform(0, LongestMinimumSeconds) : 0;
        Device[] devices = [.. fleet.Devices.Select(device => device with
        {
            IsOn = random.Next(2) == 0,
            Fallback = (Fallback)random.Next(3),
            MinOnSeconds = MinimumSeconds(),
            MinOffSeconds = MinimumSeconds(),
            SwitchCost = hasRules ? random.Uniform(0, 0.2) * Math.Abs(device.Cost) : 0,
        })];

        // A random tree splits at any loss, which tests the rule that the largest part dispatches.
        var topology = random.Next(4) switch
        {
            0 => Topology.Ring,
            1 => Topology.OfDevices([.. devices.Skip(1).Select((device, i) => (device.Id, devices[random.Next(i + 1)].Id))]),
            _ => Topology.Auto,
        };
        var options = new CoordinatorOptions
        {
            Topology = topology,
            Timing = new MeshTiming(LeaseMs: LeaseMs, StaggerMs: StaggerMs),
            StartupMs = 2000,
        };
        return new FaultScenario(devices, FleetSplit.Split(devices, agentCount), options, fleet.Gamma);
    }

    public double DrawTargetKw(SeededRandom random) => Devices.Sum(device => random.NextDouble() * device.PowerKw);
}
