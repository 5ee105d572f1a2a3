using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>
/// Chooses the flips that the polish considers: upwards and downwards, the cheapest outright and the cheapest for each kW.
/// The best of a union are among the best of its parts, so each agent can trim what it passes up.
/// </summary>
internal static class PolishFlips
{
    /// <summary>Writes the base choice at the step's price into <paramref name="choice"/>, and offers the flips from it.</summary>
    public static CoreSums Offer(FreeDevices devices, GatherStep step, Span<bool> choice)
    {
        var counts = new Dictionary<Flip, Tally>();
        var cheapestLeftOut = double.MaxValue;

        // Thousands of flips can be under the slack. Trimming on the way keeps the memory to the lists' size.
        var mostHeld = Math.Max(1024, 8 * step.ListLength);
        for (var i = 0; i < choice.Length; i++)
        {
            // A device that is cheaper than the price gives its higher power, which for a negative power is off.
            var isCheaper = devices.Price[i] < step.Probe.Price;
            var raisesWhenOn = devices.PowerKw[i] > 0;
            choice[i] = isCheaper == raisesWhenOn;
            var flip = FlipOf(devices, i, step.Probe.Price, choice[i]);
            if (flip.Cost < step.Slack)
            {
                TallyOf(counts, flip).Add(count: 1, [flip.PowerKw > 0 ? devices.Turn[i] : -devices.Turn[i]]);
            }
            else if (flip.Cost < cheapestLeftOut)
            {
                cheapestLeftOut = flip.Cost;
            }

            if (counts.Count == mostHeld)
            {
                var kept = Trim(counts, cheapestLeftOut, step);
                cheapestLeftOut = kept.CheapestLeftOut;
                counts.Clear();
                foreach (var group in kept.Groups)
                {
                    TallyOf(counts, new Flip(group.PowerKw, group.Cost)).Add(group.Count, group.Turns);
                }
            }
        }

        return Trim(counts, cheapestLeftOut, step);
    }

    public static CoreSums Merge(IReadOnlyList<CoreSums> parts, GatherStep step)
    {
        if (parts.Count == 1)
        {
            return parts[0];
        }

        var counts = new Dictionary<Flip, Tally>();
        foreach (var group in parts.SelectMany(part => part.Groups))
        {
            TallyOf(counts, new Flip(group.PowerKw, group.Cost)).Add(group.Count, group.Turns);
        }

        return Trim(counts, parts.Min(part => part.CheapestLeftOut), step);
    }

    /// <summary>Deals the flips out to the parts that offered them, by their turns. Those whose turns were not told come last.</summary>
    /// <returns>Null when they ask for more than was offered.</returns>
    public static IReadOnlyList<FlipGroup>[]? Share(IReadOnlyList<FlipGroup> flips, IReadOnlyList<CoreSums> parts)
    {
        var wanted = Counts(flips);
        var dealt = parts.Select(_ => new Dictionary<Flip, int>()).ToList();
        var lots = new List<Lot>();
        for (var part = 0; part < parts.Count && wanted.Count > 0; part++)
        {
            foreach (var offer in parts[part].Groups)
            {
                if (wanted.ContainsKey(new Flip(offer.PowerKw, offer.Cost)))
                {
                    lots.AddRange(LotsOf(part, offer));
                }
            }
        }

        foreach (var (_, part, flip, available) in lots.OrderBy(lot => lot.Turn))
        {
            if (Take(wanted, flip, available) is > 0 and var count)
            {
                dealt[part][flip] = dealt[part].GetValueOrDefault(flip) + count;
            }
        }

        return wanted.Values.All(count => count == 0)
            ? [.. dealt.Select(share => share.Select(pair => new FlipGroup(pair.Key.PowerKw, pair.Key.Cost, pair.Value)).ToList())]
            : null;
    }

    /// <summary>Makes the flips, taking first the devices that a flip returns to their present state.</summary>
    public static void Apply(IReadOnlyList<FlipGroup> flips, FreeDevices devices, double price, Span<bool> choice)
    {
        var wanted = Counts(flips);
        var dearest = double.NegativeInfinity;
        foreach (var flip in wanted.Keys)
        {
            dearest = Math.Max(dearest, flip.Cost);
        }

        var later = new List<int>();
        for (var i = 0; i < choice.Length && wanted.Count > 0; i++)
        {
            var flip = FlipOf(devices, i, price, choice[i]);
            if (flip.Cost > dearest || !wanted.ContainsKey(flip))
            {
                continue;
            }

            if (choice[i] == devices.Present[i])
            {
                later.Add(i);
            }
            else
            {
                choice[i] ^= Take(wanted, flip, available: 1) == 1;
            }
        }

        foreach (var i in later)
        {
            choice[i] ^= Take(wanted, FlipOf(devices, i, price, choice[i]), available: 1) == 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Flip FlipOf(FreeDevices devices, int device, double price, bool isOn)
    {
        var reducedCost = devices.Cost[device] - (price * devices.PowerKw[device]);

        // A product, since the processor would guess a branch wrong half of the time.
        double sign = 1 - (2 * (isOn ? 1 : 0));
        return new Flip(sign * devices.PowerKw[device], sign * reducedCost);
    }

    private static IEnumerable<Lot> LotsOf(int part, FlipGroup group)
    {
        var flip = new Flip(group.PowerKw, group.Cost);
        var turns = group.Turns ?? [];
        var untold = new Lot(float.MaxValue, part, flip, group.Count - turns.Length);
        return turns.Select(turn => new Lot(turn, part, flip, Count: 1)).Append(untold);
    }

    private static ref Tally TallyOf(Dictionary<Flip, Tally> counts, Flip flip) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(counts, flip, out _);

    private static Dictionary<Flip, int> Counts(IReadOnlyList<FlipGroup> groups)
    {
        var counts = new Dictionary<Flip, int>();
        foreach (var group in groups)
        {
            var flip = new Flip(group.PowerKw, group.Cost);
            counts[flip] = Math.Max(group.Count, counts.GetValueOrDefault(flip, int.MinValue));
        }

        return counts;
    }

    private static int Take(Dictionary<Flip, int> wanted, Flip flip, int available)
    {
        var count = Math.Clamp(wanted.GetValueOrDefault(flip), 0, available);
        if (count > 0)
        {
            wanted[flip] -= count;
        }

        return count;
    }

    private static CoreSums Trim(Dictionary<Flip, Tally> counts, double cheapestLeftOut, GatherStep step)
    {
        var kept = counts.Count <= step.ListLength ? null : Cheapest([.. counts.Keys], step);
        var groups = new List<FlipGroup>();
        var place = 0;
        foreach (var (flip, tally) in counts)
        {
            if (kept?[place++] != false)
            {
                groups.Add(tally.ToGroup(flip.PowerKw, flip.Cost));
            }
            else
            {
                cheapestLeftOut = Math.Min(cheapestLeftOut, Math.Max(0, flip.Cost));
            }
        }

        return new CoreSums(groups, cheapestLeftOut);
    }

    /// <summary>Marks the flips that make either list.</summary>
    private static bool[] Cheapest(Flip[] flips, GatherStep step)
    {
        // Flips at the price itself all cost nothing. Of those, one list takes a mix of sizes and the other the largest.
        var tieRate = 2 * TieSplit.WidthAt(step.Probe.Price);
        double CostOf(Flip flip) => flip.Cost <= tieRate * SizeKw(flip) ? 0 : flip.Cost;
        double Shuffled(Flip flip) => SeededRandom.Hash(0, BitConverter.DoubleToUInt64Bits(flip.PowerKw));
        double SizeKw(Flip flip) => Math.Abs(flip.PowerKw);
        var kept = new bool[flips.Length];
        MarkCheapest(flips, kept, step.ListLength, flip => (CostOf(flip), Shuffled(flip)));
        MarkCheapest(flips, kept, step.ListLength, flip => (CostOf(flip) / SizeKw(flip), -SizeKw(flip)));
        return kept;
    }

    private static void MarkCheapest(
        Flip[] flips, bool[] kept, int listLength, Func<Flip, (double Cost, double TieBreak)> rank)
    {
        foreach (var upwards in (ReadOnlySpan<bool>)[true, false])
        {
            // Ranks are negated, so that the heap's first is the dearest of those kept.
            var cheapest = new PriorityQueue<int, (double, double)>();
            for (var i = 0; i < flips.Length; i++)
            {
                var isUpwards = flips[i].PowerKw > 0;
                if (isUpwards != upwards)
                {
                    continue;
                }

                var (cost, tieBreak) = rank(flips[i]);
                if (cheapest.Count < listLength)
                {
                    cheapest.Enqueue(i, (-cost, -tieBreak));
                }
                else
                {
                    cheapest.EnqueueDequeue(i, (-cost, -tieBreak));
                }
            }

            foreach (var (index, _) in cheapest.UnorderedItems)
            {
                kept[index] = true;
            }
        }
    }

    /// <summary>What flipping a device does to the power and to the reduced cost.</summary>
    private readonly record struct Flip(double PowerKw, double Cost);

    /// <summary>Devices of one part that offer a flip at the same turn.</summary>
    private sealed record Lot(float Turn, int Part, Flip Flip, int Count);

    /// <summary>Counts the devices of one group, and keeps their lowest turns. Most have one, which needs no array.</summary>
    private struct Tally
    {
        private float[]? lowest;
        private float only;
        private int turnCount;
        private int total;

        public void Add(int count, ReadOnlySpan<float> turns)
        {
            total += count;
            foreach (var turn in turns)
            {
                if (turnCount == 0)
                {
                    only = turn;
                    turnCount = 1;
                }
                else if (turnCount < FlipGroup.MaxTurns || turn < lowest![^1])
                {
                    Insert(turn);
                }
            }
        }

        public readonly FlipGroup ToGroup(double powerKw, double cost) =>
            new(powerKw, cost, total, lowest?[..turnCount] ?? (turnCount == 0 ? [] : [only]));

        private void Insert(float turn)
        {
            if (lowest is null)
            {
                lowest = new float[FlipGroup.MaxTurns];
                lowest[0] = only;
            }

            turnCount = Math.Min(FlipGroup.MaxTurns, turnCount + 1);
            var place = turnCount - 1;
            for (; place > 0 && lowest[place - 1] > turn; place--)
            {
                lowest[place] = lowest[place - 1];
            }

            lowest[place] = turn;
        }
    }
}
