using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Relays;

namespace NNNMesh.Simulation.Faults;

/// <summary>A random small fleet with needs and stores, whose windows last seconds so that a run is short.</summary>
/// <param name="Troubles">Null for perfect relays without meters.</param>
/// <param name="Circuits">None, or one fuse that all share. Every device with a need fits under it at once.</param>
internal sealed record NeedScenario(
    Device[] Devices, int AgentCount, NeedTable Needs, ModelStore[] Stores, RelayTroubles? Troubles, CircuitTree Circuits)
{
    public const int LastDeadlineMs = 40_000;

    private const int MaxAgents = 3;
    private const int MaxDevices = 5;
    private const int LongestMinimumSeconds = 3;
    private const string Fuse = "fuse";

    public static NeedScenario Draw(SeededRandom random)
    {
        var hasFuse = random.Next(3) == 0;
        var devices = new Device[1 + random.Next(MaxDevices)];
        var needs = new List<Need>();
        var stores = new List<ModelStore>();
        var neededKw = 0.0;
        for (var i = 0; i < devices.Length; i++)
        {
            var device = devices[i] = DrawDevice($"d{i}", hasFuse, random);
            var role = random.Next(6);
            neededKw += role == 0 ? 0 : device.PowerKw;
            if (role == 1)
            {
                var store = new Store(device.Id, 40, 60) { IsCooling = random.Next(2) == 0 };
                stores.Add(new ModelStore(store, random.Uniform(-0.1, 1.1), random.Uniform(0.02, 0.2), random.Uniform(0.02, 0.2)));
            }
            else if (role > 1)
            {
                needs.AddRange(DrawNeeds(device, random));
            }
        }

        var table = NeedTable.Of(needs, [.. stores.Select(model => model.Store)], UtcZone.Instance);
        var troubles = random.Next(2) == 0 ? null : new RelayTroubles { LeastDrawShare = 0.6, ClosingMs = random.Next(300) };
        var circuits = hasFuse ? CircuitTree.Of([new Circuit(Fuse, neededKw + random.Uniform(0.1, 3))]) : CircuitTree.Empty;
        return new NeedScenario(devices, 1 + random.Next(Math.Min(MaxAgents, devices.Length)), table, [.. stores], troubles, circuits);
    }

    private static Device DrawDevice(string id, bool hasFuse, SeededRandom random)
    {
        double MinimumSeconds() => random.Next(2) == 0 ? random.Uniform(0, LongestMinimumSeconds) : 0;
        var powerKw = Math.Round(random.Uniform(1, 11), 1);
        return new Device(id, powerKw, Math.Round(powerKw * random.Uniform(0, 0.4), 2))
        {
            IsOn = !hasFuse && random.Next(4) == 0,
            Fallback = (Fallback)random.Next(3),
            MinOnSeconds = MinimumSeconds(),
            MinOffSeconds = MinimumSeconds(),
            Circuit = hasFuse ? Fuse : null,
        };
    }

    /// <summary>One or two windows. Some ask for more than fits.</summary>
    private static IEnumerable<Need> DrawNeeds(Device device, SeededRandom random)
    {
        var kind = (NeedKind)random.Next(2);
        var count = 1 + random.Next(2);
        var partMs = LastDeadlineMs / count;
        for (var part = 0; part < count; part++)
        {
            var fromMs = (part * partMs) + (random.Next(2) * random.Next(partMs / 3));
            var byMs = ((part + 1) * partMs) - (random.Next(2) * random.Next(partMs / 3));
            var need = new Need(device.Id, fromMs, byMs, Amount: 0)
            {
                Kind = kind,
                Unit = (NeedUnit)random.Next(2),
                IsDaily = random.Next(2) == 0,
            };
            var share = random.Next(8) == 0 ? random.Uniform(0.8, 1.5) : random.Uniform(0.05, 0.6);
            yield return need with { Amount = share * (byMs - fromMs) * need.RateAt(device.PowerKw) };
        }
    }
}
