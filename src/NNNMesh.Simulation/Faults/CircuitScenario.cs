using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Faults;

/// <summary>A random small fleet on circuits that it would overload, with slow relays.</summary>
/// <param name="HasGenerators">Then loads draw what is listed and relays keep their states, since others count on both.</param>
internal sealed record CircuitScenario(
    Device[] Devices, CircuitTree Circuits, int AgentCount, RelayTroubles Troubles, bool HasGenerators)
{
    /// <summary>A relay takes at most this long to close, and a command is held up for at most as long.</summary>
    public const int SlowestMs = 2000;

    private const int MaxAgents = 4;
    private const int MaxDevices = 8;
    private const int MaxCircuits = 4;

    public static CircuitScenario Draw(SeededRandom random)
    {
        var hasGenerators = random.Next(4) == 0;
        var circuitCount = 1 + random.Next(MaxCircuits);
        var homes = FleetFamily.Homes.Generate(3 + random.Next(MaxDevices - 2), random.NextBits()).Devices;
        Device[] devices = [.. homes.Select(device => device with
        {
            PowerKw = hasGenerators && random.Next(3) == 0 ? -device.PowerKw : device.PowerKw,
            Circuit = random.Next(10) == 0 ? null : $"c{random.Next(circuitCount)}",
            IsOn = random.Next(4) == 0,
            Fallback = (Fallback)random.Next(3),
            Mode = random.Next(6) == 0 ? (DeviceMode)random.Next(3) : DeviceMode.Auto,
            MinOnSeconds = random.Next(3) == 0 ? random.Uniform(0, 4) : 0,
            MinOffSeconds = random.Next(3) == 0 ? random.Uniform(0, 4) : 0,
        })];
        var circuits = DrawCircuits(devices, circuitCount, hasGenerators, random);
        var agentCount = 1 + random.Next(MaxAgents);
        return new CircuitScenario(devices, circuits, agentCount, DrawTroubles(hasGenerators, random), hasGenerators);
    }

    private static CircuitTree DrawCircuits(Device[] devices, int count, bool hasGenerators, SeededRandom random)
    {
        var hasMeters = random.Next(2) == 0;
        var shape = CircuitTree.Of([.. Enumerable.Range(0, count).Select(k => new Circuit($"c{k}", 0)
        {
            Parent = k == 0 || random.Next(6) == 0 ? null : $"c{random.Next(k)}",
            BaseKw = random.Next(2) * random.Next(30) / 10.0,
            Meter = hasMeters && random.Next(2) == 0 ? $"meter/c{k}" : null,
        })]);

        var reach = new KwRange[count];
        foreach (var (device, circuit) in devices.Zip(shape.NumbersOf(devices)).Where(pair => pair.Second != CircuitTree.None))
        {
            reach[circuit] += KwRange.OffOrOn(device.PowerKw);
        }

        shape.SumUp(reach);
        var bases = shape.Bases([]);
        double Part(double powerKw) => Math.Round(random.Uniform(0.3, 1.1) * powerKw, 1);
        return CircuitTree.Of([.. shape.Circuits.Select((circuit, k) => circuit with
        {
            MaxKw = bases[k].HighKw + Part(reach[k].HighKw) + 0.1,
            MinKw = hasGenerators && random.Next(2) == 0 ? Part(reach[k].LowKw) : null,
        })]);
    }

    private static RelayTroubles DrawTroubles(bool hasGenerators, SeededRandom random)
    {
        double Sometimes(double most) => random.Next(2) * random.Uniform(0, most);
        double ForLoads(double most) => hasGenerators ? 0 : Sometimes(most);
        return new RelayTroubles
        {
            LostShare = Sometimes(0.4),
            LateShare = random.Uniform(0, 1),
            MostLateMs = SlowestMs,
            ClosingMs = (long)Sometimes(SlowestMs),
            RebootsPerHour = ForLoads(60),
            PressesPerHour = ForLoads(60),
            LeastDrawShare = 1 - ForLoads(0.4),
            CutOutShare = ForLoads(0.5),
            ThermostatCycleMs = 15_000,
        };
    }
}
