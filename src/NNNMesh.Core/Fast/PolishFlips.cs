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
        var counts = new Dictionary<(double, double), Tally>();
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
            else
            {
                cheapestLeftOut = Math.Min(cheapestLeftOut, flip.Cost);
            }

            if (counts.Count == mostHeld)
            {
                var kept = Trim(counts, cheapestLeftOut, step);
                cheapestLeftOut = kept.CheapestLeftOut;
                counts.Clear();
                foreach (var group in kept.Groups)
                {
                    TallyOf(counts, (group.PowerKw, group.Cost)).Add(group.Count, group.Turns);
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

        var counts = new Dictionary<(double, double), Tally>();
        foreach (var group in parts.SelectMany(part => part.Groups))
        {
            TallyOf(counts, (group.PowerKw, group.Cost)).Add(group.Count, group.Turns);
        }

        return Trim(counts, parts.Min(part => part.CheapestLeftOut), step);
    }

    /// <summary>Deals the flips out to the parts that offered them, by their turns. Those whose turns were not told come last.</summary>
    /// <returns>Null when they ask for more than was offered.</returns>
    public static IReadOnlyList<FlipGroup>[]? Share(IReadOnlyList<FlipGroup> flips, IReadOnlyList<CoreSums> parts)
    {
        var wanted = Counts(flips);
        var dealt = parts.Select(_ => new Dictionary<(double PowerKw, double Cost), int>()).ToList();
        var lots =
            from part in parts.Index()
            from offer in part.Item.Groups
            let flip = (offer.PowerKw, offer.Cost)
            where wanted.ContainsKey(flip)
            from lot in LotsOf(offer)
            orderby lot.Turn
            select (Part: part.Index, Flip: flip, lot.Count);
        foreach (var (part, flip, available) in lots)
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
        bool[] unflipped = flips.Count == 0 ? [] : [.. choice];
        foreach (var switches in (ReadOnlySpan<bool>)[false, true])
        {
            for (var i = 0; i < unflipped.Length; i++)
            {
                var wouldSwitch = unflipped[i] == devices.Present[i];
                if (wouldSwitch == switches && Take(wanted, FlipOf(devices, i, price, unflipped[i]), available: 1) == 1)
                {
                    choice[i] = !unflipped[i];
                }
            }
        }
    }

    private static (double PowerKw, double Cost) FlipOf(FreeDevices devices, int device, double price, bool isOn)
    {
        var reducedCost = devices.Cost[device] - (price * devices.PowerKw[device]);
        return isOn ? (-devices.PowerKw[device], -reducedCost) : (devices.PowerKw[device], reducedCost);
    }

    private static IEnumerable<(float Turn, int Count)> LotsOf(FlipGroup group)
    {
        var turns = group.Turns ?? [];
        return turns.Select(turn => (turn, 1)).Append((float.MaxValue, group.Count - turns.Length));
    }

    private static Tally TallyOf(Dictionary<(double, double), Tally> counts, (double, double) flip) =>
        CollectionsMarshal.GetValueRefOrAddDefault(counts, flip, out _) ??= new Tally();

    private static Dictionary<(double, double), int> Counts(IReadOnlyList<FlipGroup> groups) => groups
        .GroupBy(group => (group.PowerKw, group.Cost))
        .ToDictionary(same => same.Key, same => same.Max(group => group.Count));

    private static int Take(Dictionary<(double, double), int> wanted, (double, double) flip, int available)
    {
        var count = Math.Clamp(wanted.GetValueOrDefault(flip), 0, available);
        if (count > 0)
        {
            wanted[flip] -= count;
        }

        return count;
    }

    private static CoreSums Trim(
        Dictionary<(double PowerKw, double Cost), Tally> counts, double cheapestLeftOut, GatherStep step)
    {
        FlipGroup[] groups = [.. counts.Select(pair => pair.Value.ToGroup(pair.Key.PowerKw, pair.Key.Cost))];
        if (groups.Length <= step.ListLength)
        {
            return new CoreSums(groups, cheapestLeftOut);
        }

        // Flips at the price itself all cost nothing. Of those, one list takes a mix of sizes and the other the largest.
        var tieRate = 2 * TieSplit.WidthAt(step.Probe.Price);
        double CostOf(FlipGroup group) => group.Cost <= tieRate * Math.Abs(group.PowerKw) ? 0 : group.Cost;
        double Shuffled(FlipGroup group) => SeededRandom.Hash(0, BitConverter.DoubleToUInt64Bits(group.PowerKw));
        double SizeKw(FlipGroup group) => Math.Abs(group.PowerKw);
        var kept = new bool[groups.Length];
        MarkCheapest(groups, kept, step.ListLength, group => (CostOf(group), Shuffled(group)));
        MarkCheapest(groups, kept, step.ListLength, group => (CostOf(group) / SizeKw(group), -SizeKw(group)));

        var leftOut = groups.Where((_, i) => !kept[i]).Select(group => Math.Max(0, group.Cost));
        return new CoreSums([.. groups.Where((_, i) => kept[i])], leftOut.Append(cheapestLeftOut).Min());
    }

    private static void MarkCheapest(
        FlipGroup[] groups, bool[] kept, int listLength, Func<FlipGroup, (double Cost, double TieBreak)> rank)
    {
        foreach (var upwards in (ReadOnlySpan<bool>)[true, false])
        {
            // Ranks are negated, so that the heap's first is the dearest of those kept.
            var cheapest = new PriorityQueue<int, (double, double)>();
            for (var i = 0; i < groups.Length; i++)
            {
                var isUpwards = groups[i].PowerKw > 0;
                if (isUpwards != upwards)
                {
                    continue;
                }

                var (cost, tieBreak) = rank(groups[i]);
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

    /// <summary>Counts the devices of one group, and keeps their lowest turns.</summary>
    private sealed class Tally
    {
        private readonly List<float> lowest = new(capacity: 1);
        private int total;

        public void Add(int count, ReadOnlySpan<float> turns)
        {
            total += count;
            foreach (var turn in turns)
            {
                if (lowest.Count < FlipGroup.MaxTurns || turn < lowest[^1])
                {
                    var place = lowest.BinarySearch(turn);
                    lowest.Insert(place < 0 ? ~place : place, turn);
                    CollectionsMarshal.SetCount(lowest, Math.Min(lowest.Count, FlipGroup.MaxTurns));
                }
            }
        }

        public FlipGroup ToGroup(double powerKw, double cost) => new(powerKw, cost, total, [.. lowest]);
    }
}
