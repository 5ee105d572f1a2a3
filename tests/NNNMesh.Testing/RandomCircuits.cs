using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Testing;

/// <summary>Seeded fleets on random trees, with loads and generators, both limits, ties, modes and switching costs.</summary>
internal static class RandomCircuits
{
    public static CircuitCase Draw(ulong seed, int mostDevices)
    {
        var random = new SeededRandom(seed);
        var family = FleetFamily.All[random.Next(FleetFamily.All.Count)];
        var fleet = family.Generate(1 + random.Next(mostDevices), random.NextBits());
        var circuitCount = 1 + random.Next(7);
        var hasRules = random.Next(3) == 0;
        var hasGenerators = random.Next(3) == 0;
        Device[] devices = [.. fleet.Devices.Select(device => device with
        {
            PowerKw = (random.Next(30) == 0 ? 0 : device.PowerKw) * (hasGenerators && random.Next(3) == 0 ? -1 : 1),
            Circuit = random.Next(8) == 0 ? null : $"c{random.Next(circuitCount)}",
            IsOn = random.Next(2) == 0,
            Mode = hasRules && random.Next(6) == 0 ? (DeviceMode)random.Next(3) : DeviceMode.Auto,
            SwitchCost = hasRules ? random.Uniform(0, 0.3) * Math.Abs(device.Cost) : 0,
        })];
        Circuit[] unlimited = [.. Enumerable.Range(0, circuitCount).Select(k => new Circuit($"c{k}", 0)
        {
            Parent = k == 0 || random.Next(8) == 0 ? null : $"c{random.Next(k)}",
            BaseKw = random.Next(3) == 0 ? Math.Round(random.Uniform(-2, 5), 1) : 0,
        })];

        var targetKw = devices.Sum(device => random.Uniform(-0.1, 1.2) * device.PowerKw);
        var open = new CircuitCase(devices, unlimited, targetKw, fleet.Gamma * Math.Pow(10, random.Uniform(-2, 2)));
        return open with { Circuits = WithLimits(open, random) };
    }

    /// <summary>
    /// Limits lie around the loads of some choice, often exactly on them, so that most cases have an answer and it is
    /// tight.
    /// </summary>
    private static Circuit[] WithLimits(CircuitCase open, SeededRandom random)
    {
        var loadsKw = open.LoadsKw([.. open.Devices.Select(device =>
            device.Mode == DeviceMode.Auto ? random.Next(2) == 0 : device.Mode == DeviceMode.On)]);
        var meanKw = open.Devices.Average(device => Math.Abs(device.PowerKw));
        double SlackKw() => random.Next(4) == 0 ? 0 : Math.Round(meanKw * random.Uniform(0, 2), 1);
        return [.. open.Circuits.Select(circuit =>
        {
            var aroundKw = Math.Round(loadsKw[circuit.Id] + (random.Next(25) == 0 ? meanKw * random.Uniform(-3, 3) : 0), 3);
            return circuit with { MaxKw = aroundKw + SlackKw(), MinKw = random.Next(2) == 0 ? aroundKw - SlackKw() : null };
        })];
    }
}
