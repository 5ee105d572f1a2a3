using NNNMesh.Core.Randomness;

namespace NNNMesh.Files.Signals;

/// <summary>Generates a regulation signal from -1 to 1 that travels a given distance, as the fast signals of grid operators do.</summary>
internal static class FastSignal
{
    /// <summary>The distance an hour, Σ|change|, in units of the range.</summary>
    public const double UsualMileage = 30;

    private const int Waves = 12;

    /// <summary>Waves reach past the limits now and then, so the signal rests at them as a real one does.</summary>
    private const double Deviation = 0.55;

    /// <summary>A sum of waves with random periods and phases, played at the speed that gives the mileage.</summary>
    public static double[] Generate(int count, double stepSeconds, double mileagePerHour, ulong seed)
    {
        var random = new SeededRandom(seed);
        var waves = Enumerable.Range(0, Waves).Select(_ => (Rate: Math.Exp(random.Uniform(-1.5, 1.5)), Phase: random.Uniform(0, 2 * Math.PI))).ToArray();
        var scale = Deviation / Math.Sqrt(waves.Sum(wave => 0.5 / wave.Rate));
        var wanted = mileagePerHour * stepSeconds * (count - 1) / 3600;
        var values = new double[count];

        // Distance grows with speed until the waves alias, so bisection below that speed finds it.
        var (slow, fast) = (0.0, 0.6);
        for (var attempt = 0; attempt < 40; attempt++)
        {
            var speed = (slow + fast) / 2;
            var distance = 0.0;
            for (var i = 0; i < count; i++)
            {
                var sum = 0.0;
                foreach (var (rate, phase) in waves)
                {
                    sum += Math.Sin((rate * speed * i) + phase) / Math.Sqrt(rate);
                }

                values[i] = Math.Round(Math.Clamp(scale * sum, -1, 1), 5);
                distance += i > 0 ? Math.Abs(values[i] - values[i - 1]) : 0;
            }

            if (distance >= wanted && distance <= 1.0005 * wanted)
            {
                break;
            }

            (slow, fast) = distance < wanted ? (speed, fast) : (slow, speed);
        }

        return values;
    }

    public static double MileagePerHour(double[] values, double stepSeconds) =>
        values.Length < 2 ? 0 : values.Skip(1).Select((value, i) => Math.Abs(value - values[i])).Sum() * 3600 / (stepSeconds * (values.Length - 1));
}
