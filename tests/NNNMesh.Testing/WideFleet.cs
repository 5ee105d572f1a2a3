using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Testing;

/// <summary>A small fleet whose costs span the accepted range, and its brute force in exact arithmetic.</summary>
/// <param name="Gamma">Null leaves the choice to the solver, which a huge cost then makes huge.</param>
/// <param name="HasExactPowers">Powers and target are quarters of a kW, so doubles add them without rounding.</param>
internal sealed record WideFleet(Device[] Devices, double TargetKw, double? Gamma, bool HasExactPowers)
{
    private const int MaxDevices = 8;

    /// <summary>The rounding that docs/algorithm.md says is ignored whatever the cost.</summary>
    private const double Negligible = 1e-9;

    /// <summary>NNNMESH_SEED_FACTOR multiplies the seeds, for a longer search than every build can afford.</summary>
    public static int SeedFactor =>
        int.Parse(Environment.GetEnvironmentVariable("NNNMESH_SEED_FACTOR") ?? "1", CultureInfo.InvariantCulture);

    public static WideFleet Draw(ulong seed)
    {
        var random = new SeededRandom(seed);
        var hasExactPowers = random.Next(4) > 0;
        var stepsPerKw = hasExactPowers ? 4.0 : 10.0;

        // Costs cancel only where they share a size, so each fleet draws from a few.
        double[] sizes = [AnySize(), AnySize(), Math.Pow(10, 12 + random.Next(19))];
        var devices = Enumerable.Range(0, 1 + random.Next(MaxDevices)).Select(DrawDevice).ToArray();
        if (random.Next(3) == 0)
        {
            // One device's base cost takes back what another costs to run or to switch.
            var other = devices[random.Next(devices.Length)];
            devices[0] = devices[0] with { BaseCost = -(random.Next(2) == 0 ? other.Cost : other.SwitchCost) };
        }

        var reachableKw = devices.Where(_ => random.Next(2) == 0).Sum(device => device.PowerKw);
        var targetKw = random.Next(3) > 0 ? reachableKw : random.Next(100) / stepsPerKw;
        double? gamma = random.Next(4) switch
        {
            0 => null,
            1 => Math.Pow(10, random.Uniform(-60, 60)),
            _ => Math.Pow(10, random.Uniform(-2, 4)),
        };
        return new WideFleet(devices, targetKw, gamma, hasExactPowers);

        double AnySize() => Math.Pow(10, random.Uniform(-30, 30));

        double Sign() => random.Next(3) == 0 ? -1 : 1;

        double Figure()
        {
            var size = sizes[random.Next(sizes.Length)];
            var figure = random.Next(8) switch
            {
                0 or 1 => size,
                2 => size * (1 + (random.Next(4) * 2.3e-16)),
                3 => random.Uniform(0, 50),
                4 => AnySize(),
                _ => random.Next(50),
            };
            return Math.Min(figure, Limits.MaxMagnitude);
        }

        Device DrawDevice(int index)
        {
            var powerKw = random.Next(3) == 0 ? 5 : Sign() * random.Next(30) / stepsPerKw;
            return new Device($"d{index}", powerKw, Sign() * Figure())
            {
                BaseCost = random.Next(4) == 0 ? Sign() * Figure() : 0,
                SwitchCost = random.Next(2) == 0 ? Figure() : 0,
                IsOn = random.Next(2) == 0,
                Mode = random.Next(6) > 0 ? DeviceMode.Auto : random.Next(2) == 0 ? DeviceMode.On : DeviceMode.Off,
            };
        }
    }

    /// <summary>Says what is false in an outcome whose devices are <paramref name="on"/>, or null when all is true.</summary>
    public string? FaultOf(Outcome outcome, bool[] on)
    {
        var best = Optimum(outcome.Gamma);
        var cost = CostOf(on, outcome.Gamma);
        var optimum = CostOf(best, outcome.Gamma);
        var costRounding = Negligible + PenaltyRounding(on, outcome.Gamma);
        var proofRounding = costRounding + PenaltyRounding(best, outcome.Gamma);
        if (!Allows(on))
        {
            return "a fixed device changed";
        }

        if (Math.Abs((cost - outcome.Cost).ToDouble()) > (1e-12 * Math.Abs(outcome.Cost)) + costRounding)
        {
            return $"the true cost is {cost.ToDouble()}";
        }

        if ((outcome.LowerBound - optimum).ToDouble() > (1e-11 * Math.Abs(outcome.LowerBound)) + proofRounding)
        {
            return $"the bound is above the optimum of {optimum.ToDouble()}";
        }

        var claimsOptimal = outcome.Optimal || outcome.StopReason == StopReason.Optimal;
        if (claimsOptimal && (cost - optimum).ToDouble() > (1e-9 * Math.Abs(outcome.Cost)) + proofRounding)
        {
            return $"the optimum is {optimum.ToDouble()}";
        }

        return outcome.Gap < 0 ? "the alarm is false" : null;
    }

    private Rational CostOf(bool[] on, double gamma)
    {
        Rational cost = 0;
        Rational mismatchKw = -TargetKw;
        foreach (var (device, isOn) in Devices.Zip(on))
        {
            cost += device.BaseCost;
            cost += isOn ? device.Cost : 0;
            cost += isOn != device.IsOn ? device.SwitchCost : 0;
            mismatchKw += isOn ? device.PowerKw : 0;
        }

        return cost + (mismatchKw * mismatchKw * gamma * 0.5);
    }

    private bool Allows(bool[] on) =>
        Devices.Zip(on).All(pair => pair.First.Mode == DeviceMode.Auto || pair.Second == (pair.First.Mode == DeviceMode.On));

    private bool[] Optimum(double gamma) => Enumerable.Range(0, 1 << Devices.Length)
        .Select(bits => Devices.Select((_, i) => ((bits >> i) & 1) == 1).ToArray())
        .Where(Allows)
        .Select(on => (On: on, Cost: CostOf(on, gamma)))
        .Aggregate((best, next) => next.Cost.IsBelow(best.Cost) ? next : best)
        .On;

    /// <summary>How far doubles may move a choice's penalty: its last digits, and the rounding of decimal powers.</summary>
    private double PenaltyRounding(bool[] on, double gamma)
    {
        var mismatchKw = Math.Abs(Devices.Where((_, i) => on[i]).Sum(device => device.PowerKw) - TargetKw);
        var sizeKw = Math.Abs(TargetKw) + Devices.Sum(device => Math.Abs(device.PowerKw));
        var errorKw = 1e-15 * (HasExactPowers ? mismatchKw : sizeKw);
        return gamma * errorKw * (mismatchKw + errorKw);
    }
}
