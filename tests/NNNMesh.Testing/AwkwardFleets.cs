using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Testing;

/// <summary>Seeded fleets with all that trips an optimiser: ties, twins, zeros, both signs, wide scales, overrides and switching costs.</summary>
internal static class AwkwardFleets
{
    public static GeneratedFleet Draw(int deviceCount, ulong seed)
    {
        var random = new SeededRandom(seed);
        var (powerUnit, priceUnit) = (Math.Pow(10, random.Next(13) - 6), Math.Pow(10, random.Next(13) - 6));
        var (spread, isSigned, isWhole, hasRules) = (random.Next(4), random.Next(2) == 0, random.Next(2) == 0, random.Next(3) == 0);
        double Figure() => random.Next(10) == 0 ? 0
            : (isWhole ? 1 + random.Next(4) : Math.Exp(random.Normal(0, 0.1 + spread))) * (isSigned && random.Next(3) == 0 ? -1 : 1);

        var devices = new Device[deviceCount];
        for (var i = 0; i < deviceCount; i++)
        {
            var size = Figure();
            var cost = Figure() * (size == 0 ? 1 : size) * powerUnit * priceUnit;
            devices[i] = new Device($"d{i}", size * powerUnit, cost) { IsOn = random.Next(2) == 0 };
            if (hasRules)
            {
                var mode = random.Next(5) == 0 ? (DeviceMode)random.Next(3) : DeviceMode.Auto;
                devices[i] = devices[i] with { Mode = mode, SwitchCost = random.Next(3) * 0.25 * Math.Abs(cost), BaseCost = Figure() * powerUnit * priceUnit };
            }
        }

        var targetKw = devices.Sum(device => random.Uniform(-0.2, 1.3) * device.PowerKw);
        return new GeneratedFleet(devices, random.Next(10) == 0 ? 0 : targetKw, Math.Pow(10, random.Uniform(-3, 5)) * priceUnit / powerUnit);
    }
}
