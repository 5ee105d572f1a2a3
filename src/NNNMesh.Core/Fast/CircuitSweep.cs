using NNNMesh.Core.Circuits;
using NNNMesh.Core.Randomness;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Fast;

/// <summary>
/// Adds circuits' sums up the tree, and keeps them small: curves are coarsened, and only the cheapest offers travel on.
/// </summary>
internal sealed class CircuitSweep(int nodeCount)
{
    /// <summary>Offers are ranked outright, and for each kW up and down.</summary>
    private const int Rankings = 3;

    /// <summary>What all nodes together may carry, so that many nodes each carry less.</summary>
    private const int StepsInAll = 40_000;
    private const int OffersInAll = 250_000;
    private const int LeastList = 32;

    /// <summary>A lump takes this share of the steps between it and the price.</summary>
    private readonly double lumpShare = Math.Clamp(12.0 * nodeCount / StepsInAll, 0.04, 0.75);

    public int MostOffers(int listLength) => Rankings * nodeCount * ListOfNode(listLength);

    public CircuitSums Merge(IReadOnlyList<CircuitSums> parts, int listLength)
    {
        var nodes = parts.SelectMany(part => part.Nodes).GroupBy(sums => sums.Node).OrderBy(same => same.Key);
        var leftOut = parts.Min(part => part.LeftOut);
        var offers = Trim(parts.SelectMany(part => part.Offers), listLength, ref leftOut);
        var resting = parts.Aggregate(default(ExactTotals), (total, part) => total + part.Resting);
        return new CircuitSums([.. nodes.Select(same => Add([.. same]))], resting, parts.All(part => part.ChoiceFits))
        {
            Offers = offers,
            LeftOut = leftOut,
            Doubt = parts.Sum(part => part.Doubt),
            Rounding = parts.Sum(part => part.Rounding),
        };
    }

    /// <param name="curve">By rising price, as the result is.</param>
    public SupplyStep[] Coarsen(ReadOnlySpan<SupplyStep> curve, double price)
    {
        var firstAbove = FirstNotBelow(curve, price);
        var lumps = new List<SupplyStep>();
        AddLumps(curve, firstAbove - 1, direction: -1, lumps);
        lumps.Reverse();
        AddLumps(curve, firstAbove, direction: 1, lumps);
        return [.. lumps];
    }

    /// <summary>The number of steps that are on at a price.</summary>
    public static int FirstNotBelow(ReadOnlySpan<SupplyStep> curve, double price)
    {
        var low = 0;
        var high = curve.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = curve[middle].Price < price ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private static double LeastRate(AgentOffer offer, int sign) => offer.Changes.Min(change =>
        Math.Sign(change.PowerKw) == sign ? change.Excess / Math.Abs(change.PowerKw) : double.PositiveInfinity);

    private static double Cheapest(AgentOffer offer) => offer.Changes.Min(change => change.Excess);

    private int ListOfNode(int listLength) => Math.Min(listLength, Math.Max(LeastList, OffersInAll / nodeCount));

    private NodeSums Add(NodeSums[] parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        SupplyStep[] curve = [.. parts.SelectMany(part => part.Curve).OrderBy(step => step.Price)];
        return parts[0] with
        {
            FixedKw = parts.Aggregate(default(KwRange), (total, part) => total + part.FixedKw),
            ReachKw = parts.Aggregate(default(KwRange), (total, part) => total + part.ReachKw),
            FloorKw = parts.Sum(part => part.FloorKw),
            Curve = Coarsen(curve, parts[0].Price),
            ChoiceKw = parts.Sum(part => part.ChoiceKw),
            RestingKw = parts.Sum(part => part.RestingKw),
        };
    }

    private void AddLumps(ReadOnlySpan<SupplyStep> curve, int next, int direction, List<SupplyStep> lumps)
    {
        var passed = 0L;
        while ((uint)next < curve.Length)
        {
            var first = curve[next];
            var lump = first;
            var moment = 0.0;
            next += direction;
            for (; (uint)next < curve.Length && lump.Count + curve[next].Count <= lumpShare * passed; next += direction)
            {
                moment += (curve[next].Price - first.Price) * curve[next].SizeKw;
                lump = new SupplyStep(first.Price, lump.SizeKw + curve[next].SizeKw, lump.Count + curve[next].Count);
            }

            passed += lump.Count;
            lumps.Add(moment == 0 ? lump : lump with { Price = first.Price + (moment / lump.SizeKw) });
        }
    }

    private List<AgentOffer> Trim(IEnumerable<AgentOffer> offers, int listLength, ref double leftOut)
    {
        var length = ListOfNode(listLength);
        var kept = new List<AgentOffer>();
        foreach (var atNode in offers.GroupBy(offer => offer.Node))
        {
            if (atNode.Count() <= Rankings * length)
            {
                kept.AddRange(atNode);
                continue;
            }

            // Ties all cost nothing, and a mix of them from all agents fills a mismatch best.
            var shuffled = atNode.OrderBy(offer => SeededRandom.Hash((ulong)offer.Agent, (ulong)offer.Number)).ToList();
            var chosen = shuffled.OrderBy(Cheapest).Take(length)
                .Concat(shuffled.OrderBy(offer => LeastRate(offer, sign: 1)).Take(length))
                .Concat(shuffled.OrderBy(offer => LeastRate(offer, sign: -1)).Take(length))
                .ToHashSet();
            foreach (var offer in shuffled)
            {
                if (chosen.Contains(offer))
                {
                    kept.Add(offer);
                }
                else
                {
                    leftOut = Math.Min(leftOut, Cheapest(offer));
                }
            }
        }

        return kept;
    }
}
