using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>A stage's random roundings. In each draw a device is on with its neuron's probability x.</summary>
internal sealed class Draws(FreeDevices devices, int step)
{
    // A neuron further out than this would stray in fewer than one stage in a thousand.
    private const double DecidedInput = 12;

    // Once a draw strays in this many of a host's devices, more would add only noise and time.
    private const double MaxMeanStrays = 16;

    /// <summary>Each undecided device, with a bit for every draw in which it strays from its nearer state.</summary>
    private readonly List<(int Device, UInt128 Strays)> strays = [];

    public static Candidate Best(Totals rounded, DrawSums? draws, double targetKw, double gamma)
    {
        var best = new Candidate(0, rounded.WholeCost(targetKw, gamma), rounded.PowerKw);
        for (var draw = 0; draw < draws?.Changes.Length; draw++)
        {
            var totals = rounded + draws.Changes[draw];
            if (totals.WholeCost(targetKw, gamma) is var cost && cost < best.Cost)
            {
                best = new Candidate(draw + 1, cost, totals.PowerKw);
            }
        }

        return best;
    }

    /// <summary>Writes each neuron's nearer state into <paramref name="rounded"/>, and draws around that.</summary>
    public (DrawSums? Changes, double Softness) Make(Neurons neurons, double price, Span<bool> rounded)
    {
        Totals[]? changes = null;
        double softness = 0, meanStrays = 0, owedKw = 0;
        for (var i = 0; i < rounded.Length; i++)
        {
            var input = neurons.Input(i, price);
            rounded[i] = input > 0;
            if (Math.Abs(input) >= DecidedInput)
            {
                continue;
            }

            var chance = 1 / (1 + Math.Exp(Math.Abs(input)));
            softness += chance * (1 - chance);
            var flip = rounded[i] ? new Totals(-devices.Cost[i], -devices.PowerKw[i]) : new Totals(devices.Cost[i], devices.PowerKw[i]);
            if (meanStrays > MaxMeanStrays)
            {
                // The rest are rounded once for all draws, each carrying the power that the ones before it left over.
                owedKw += chance * flip.PowerKw;
                var flips = Math.Abs(owedKw - flip.PowerKw) < Math.Abs(owedKw);
                (rounded[i], owedKw) = (rounded[i] ^ flips, owedKw - (flips ? flip.PowerKw : 0));
                continue;
            }

            meanStrays += chance;
            var (seed, bits) = (SeededRandom.Hash(devices.Seeds[i], (ulong)step), UInt128.Zero);

            // The runs between strays are geometric, so a nearly decided device costs one random number.
            var runScale = 1 / Math.Log(1 - chance);
            for (var draw = RunLength(seed, 0, runScale); draw < DrawSums.Count; draw += 1 + RunLength(seed, draw + 1, runScale))
            {
                (changes ??= new Totals[DrawSums.Count])[draw] += flip;
                bits |= UInt128.One << draw;
            }

            if (bits != 0)
            {
                strays.Add((i, bits));
            }
        }

        return (changes is null ? null : new DrawSums(changes), softness);
    }

    /// <summary>Turns the rounded choice into draw <paramref name="number"/>.</summary>
    public void Apply(int number, Span<bool> choice)
    {
        foreach (var (device, bits) in strays)
        {
            choice[device] ^= number > 0 && ((bits >> (number - 1)) & 1) == 1;
        }
    }

    private static int RunLength(ulong seed, int draw, double runScale) =>
        (int)Math.Min(DrawSums.Count, runScale * Math.Log(1 - SeededRandom.ToUnit(SeededRandom.Hash(seed, (ulong)draw))));
}
