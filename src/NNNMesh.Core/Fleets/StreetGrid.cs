using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Fleets;

/// <summary>Puts generated devices into houses, the houses on feeders, and the feeders on transformers.</summary>
internal static class StreetGrid
{
    private const int DevicesPerHouse = 5;
    private const int HousesPerFeeder = 20;

    /// <summary>Three phases of 25 A at 230 V.</summary>
    private const double HouseFuseKw = 17.3;
    private const double TransformerKw = 630;

    /// <summary>Each transformer has a weak, a middling and a strong feeder.</summary>
    private static readonly double[] FeedersKw = [150, 220, 290];

    /// <summary>The limits suit the family homes, whose devices would overload most of them.</summary>
    public static (Device[] Devices, Circuit[] Circuits) Wire(IReadOnlyList<Device> devices, ulong seed)
    {
        var random = new SeededRandom(SeededRandom.Hash(seed, "streets"));
        var circuits = new List<Circuit>();
        var wired = new Device[devices.Count];
        for (var i = 0; i < wired.Length; i++)
        {
            var house = i / DevicesPerHouse;
            var feeder = house / HousesPerFeeder;
            var transformer = feeder / FeedersKw.Length;
            if (i % (DevicesPerHouse * HousesPerFeeder * FeedersKw.Length) == 0)
            {
                circuits.Add(new Circuit($"transformer-{transformer}", TransformerKw));
            }

            if (i % (DevicesPerHouse * HousesPerFeeder) == 0)
            {
                var feederKw = FeedersKw[feeder % FeedersKw.Length];
                circuits.Add(new Circuit($"feeder-{feeder}", feederKw) { Parent = $"transformer-{transformer}" });
            }

            if (i % DevicesPerHouse == 0)
            {
                var baseKw = Math.Round(random.Uniform(0.3, 2.5), 1);
                circuits.Add(new Circuit($"house-{house}", HouseFuseKw) { Parent = $"feeder-{feeder}", BaseKw = baseKw });
            }

            wired[i] = devices[i] with { Circuit = circuits[^1].Id };
        }

        return (wired, [.. circuits]);
    }
}
