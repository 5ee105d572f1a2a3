namespace NNNMesh.Core.Randomness;

/// <summary>SplitMix64. <see cref="Random"/> does not promise the same sequence in every .NET version, and a seed must replay.</summary>
internal sealed class SeededRandom(ulong seed)
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong state = Mix(seed);

    /// <summary>A well-spread hash of two numbers, for deriving one seed from another.</summary>
    public static ulong Hash(ulong seed, ulong value) => Mix(Mix(seed + GoldenGamma) ^ value);

    /// <summary>A hash of text that is the same in every process.</summary>
    public static ulong Hash(ulong seed, string text)
    {
        var hash = seed;
        foreach (var letter in text)
        {
            hash = (hash ^ letter) * 0x100000001B3 + GoldenGamma;
        }

        return Hash(seed, hash);
    }

    /// <summary>Maps 64 random bits to [0, 1).</summary>
    public static double ToUnit(ulong bits) => (bits >> 11) * (1.0 / (1UL << 53));

    public ulong NextBits() => Mix(state += GoldenGamma);

    public double NextDouble() => ToUnit(NextBits());

    /// <summary>A whole number from 0 up to, but not including, <paramref name="count"/>.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public double Uniform(double low, double high) => low + ((high - low) * NextDouble());

    public double Normal(double mean, double deviation) =>
        mean + (deviation * Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble()));

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
