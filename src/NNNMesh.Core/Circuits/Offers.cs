using System.Runtime.InteropServices;

namespace NNNMesh.Core.Circuits;

/// <summary>A way to leave the base choice of a menu or of a node.</summary>
/// <param name="Excess">What it costs beyond the worth of its power. It is never negative.</param>
/// <param name="Pick">A menu's item, or the end of a node's trail.</param>
internal readonly record struct Change(double PowerKw, double Excess, int Pick);

/// <summary>Changes, by rising power, of which at most one is made.</summary>
/// <param name="Source">A menu's number, or the complement of a node's.</param>
/// <param name="UpRate">The least excess for each kW of the changes upwards. Infinite when there is none.</param>
internal readonly record struct Offer(int Source, int First, int Count, double UpRate, double DownRate, double Cheapest)
    : IComparable<Offer>
{
    public int CompareTo(Offer other)
    {
        var order = Math.Min(UpRate, DownRate).CompareTo(Math.Min(other.UpRate, other.DownRate));
        return order != 0 ? order : First.CompareTo(other.First);
    }
}

/// <summary>A stack of offers. A node takes those of the nodes below it off the top, and leaves its own.</summary>
internal sealed class Offers
{
    private readonly List<Offer> offers = [];
    private readonly List<Change> changes = [];
    private int firstLoose;

    public int Count => offers.Count;

    public Offer this[int number] => offers[number];

    public Span<Offer> From(int first) => CollectionsMarshal.AsSpan(offers)[first..];

    public ReadOnlySpan<Change> ChangesOf(Offer offer) => CollectionsMarshal.AsSpan(changes).Slice(offer.First, offer.Count);

    public void Add(Change change) => changes.Add(change);

    /// <summary>
    /// Makes an offer of the changes since the last one, if there are any. Returns how far it can move the power.
    /// </summary>
    public KwRange Seal(int source)
    {
        var moveKw = default(KwRange);
        var upRate = double.PositiveInfinity;
        var downRate = double.PositiveInfinity;
        var cheapest = double.PositiveInfinity;
        foreach (var change in CollectionsMarshal.AsSpan(changes)[firstLoose..])
        {
            ref var rate = ref change.PowerKw > 0 ? ref upRate : ref downRate;
            rate = Math.Min(rate, change.Excess / Math.Abs(change.PowerKw));
            cheapest = Math.Min(cheapest, change.Excess);
            moveKw = moveKw.Join(KwRange.At(change.PowerKw));
        }

        if (changes.Count > firstLoose)
        {
            offers.Add(new Offer(source, firstLoose, changes.Count - firstLoose, upRate, downRate, cheapest));
        }

        firstLoose = changes.Count;
        return moveKw;
    }

    /// <summary>Drops the offers from this one on, with their changes.</summary>
    public void DropFrom(int first)
    {
        foreach (var offer in From(first))
        {
            firstLoose = Math.Min(firstLoose, offer.First);
        }

        CollectionsMarshal.SetCount(offers, first);
        CollectionsMarshal.SetCount(changes, firstLoose);
    }
}
