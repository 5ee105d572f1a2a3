using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>A stage's random roundings. In each draw a device is on with its neuron's probability x.</summary>
internal sealed class Draws(FreeDevices devices, int step)
{
    // A neuron further out than this would stray in fewer than one stage in a thousand.
    private const double DecidedInput = 12;

    // Once a draw strays in this many of an agent's devices, more would add only noise and time.
    private const double MaxMeanStrays = 16;

    // Costs this near to each other differ only by the order in which they were added up.
    private const double TieShare = 1e-14;

    /// <summary>Each undecided device, with a bit for every draw in which it strays from its nearer state.</summary>
    private readonly List<(int Device, UInt128 Strays)> strays = [];
    private Totals[]? changes;
    private float[]? turns;
    private double costSize;

    /// <summary>The cheapest of the rounded choice and its draws, counting each at the most that it may cost.</summary>
    public static Candidate Best(ExactTotals rounded, DrawSums? draws, double targetKw, double gamma)
    {
        var best = rounded.ToCandidate(targetKw, gamma);
        if (draws is null)
        {
            return best;
        }

        var start = new Totals(rounded.Cost.Value, rounded.PowerKw);
        var rounding = Rounding.Relative * (Math.Abs(start.Cost) + draws.CostSize);
        var leastCost = best.HighestCost;
        var bestTurn = 0f;
        for (var draw = 0; draw < draws.Changes.Length; draw++)
        {
            var totals = start + draws.Changes[draw];
            var cost = totals.Cost + Problem.Penalty(gamma, totals.PowerKw - targetKw);
            var margin = Rounding.Margin(rounding, cost);
            var turn = draws.Turns.Length == 0 ? 0 : draws.Turns[draw];
            var isTie = Math.Abs(cost + margin - leastCost) <= TieShare * Math.Abs(leastCost);
            if (isTie ? turn < bestTurn : cost + margin < leastCost)
            {
                best = new Candidate(draw + 1, cost, totals.PowerKw, margin);
                bestTurn = turn;
                leastCost = Math.Min(leastCost, cost + margin);
            }
        }

        return best;
    }

    /// <summary>Writes each neuron's nearer state into <paramref name="rounded"/>, and draws around that.</summary>
    public (DrawSums? Changes, double Softness) Make(Neurons neurons, double price, Span<bool> rounded)
    {
        var softness = 0.0;
        var meanStrays = 0.0;
        var owedKw = 0.0;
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
            var sign = rounded[i] ? -1 : 1;
            var flip = new Totals(sign * devices.Cost[i], sign * devices.PowerKw[i]);
            if (meanStrays <= MaxMeanStrays)
            {
                meanStrays += chance;
                Draw(i, chance, flip, turn: flip.PowerKw > 0 ? devices.Turn[i] : -devices.Turn[i]);
                continue;
            }

            // The rest are rounded once for all draws, each carrying the power that the ones before it left over.
            owedKw += chance * flip.PowerKw;
            if (Math.Abs(owedKw - flip.PowerKw) < Math.Abs(owedKw))
            {
                rounded[i] = !rounded[i];
                owedKw -= flip.PowerKw;
            }
        }

        return (changes is null ? null : new DrawSums(changes, costSize) { Turns = turns! }, softness);
    }

    /// <summary>Turns the rounded choice into draw <paramref name="number"/>.</summary>
    public void Apply(int number, Span<bool> choice)
    {
        if (number == 0)
        {
            return;
        }

        foreach (var (device, bits) in strays)
        {
            choice[device] ^= ((bits >> (number - 1)) & 1) == 1;
        }
    }

    private static int RunLength(ulong seed, int draw, double runScale)
    {
        var unit = SeededRandom.ToUnit(SeededRandom.Hash(seed, (ulong)draw));
        return (int)Math.Min(DrawSums.Count, runScale * Math.Log(1 - unit));
    }

    /// <summary>Picks the draws in which one device strays.</summary>
    private void Draw(int device, double chance, Totals flip, float turn)
    {
        // The runs between strays are geometric, so a nearly decided device costs one random number.
        var seed = SeededRandom.Hash(devices.Seeds[device], (ulong)step);
        var runScale = 1 / Math.Log(1 - chance);
        var bits = UInt128.Zero;
        var draw = RunLength(seed, 0, runScale);
        while (draw < DrawSums.Count)
        {
            changes ??= new Totals[DrawSums.Count];
            turns ??= new float[DrawSums.Count];
            changes[draw] += flip;
            turns[draw] += turn;
            bits |= UInt128.One << draw;
            draw += 1 + RunLength(seed, draw + 1, runScale);
        }

        if (bits != 0)
        {
            strays.Add((device, bits));
            costSize += Math.Abs(flip.Cost);
        }
    }
}
