using System.Runtime.CompilerServices;

namespace NNNMesh.Core.Fast;

/// <summary>
/// Finds each price's place among a histogram's edges. The prices' usual range is cut into even cells, of which few hold an
/// edge, so that most prices need no search. A price's cell never falls as the price rises, which keeps the answer exact.
/// </summary>
internal readonly struct BinFinder
{
    private const int MostCells = 2048;
    private const int PricesForEachCell = 8;
    private const int SampleSize = 64;

    private readonly double[] edges;

    /// <summary>How many edges lie in the cells before each.</summary>
    private readonly short[] edgesBefore;
    private readonly double low;
    private readonly double cellsPerPrice;
    private readonly double lastCell;

    /// <param name="edges">In rising order.</param>
    public BinFinder(double[] edges, ReadOnlySpan<double> prices)
    {
        this.edges = edges;
        var cellCount = Math.Clamp(prices.Length / PricesForEachCell, 1, MostCells);
        edgesBefore = new short[cellCount + 1];
        lastCell = cellCount - 1;
        if (cellCount == 1)
        {
            edgesBefore[1] = (short)edges.Length;
            return;
        }

        low = prices[0];
        var high = low;
        for (var i = 0; i < prices.Length; i += 1 + (prices.Length / SampleSize))
        {
            low = Math.Min(low, prices[i]);
            high = Math.Max(high, prices[i]);
        }

        // The outer cells hold all the distant edges, so the sample keeps clear of them.
        var margin = (high - low) / 4;
        low -= margin;
        cellsPerPrice = cellCount / (6 * margin) is var density && double.IsFinite(density) ? density : 0;
        foreach (var edge in edges)
        {
            edgesBefore[CellOf(edge) + 1]++;
        }

        for (var cell = 1; cell <= cellCount; cell++)
        {
            edgesBefore[cell] += edgesBefore[cell - 1];
        }
    }

    /// <summary>How many edges are at or below the price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BinOf(double price)
    {
        var cell = CellOf(price);
        int first = edgesBefore[cell];
        var length = edgesBefore[cell + 1] - first;
        if (length == 0)
        {
            return first;
        }

        // A product, since the processor would guess a branch wrong half of the time.
        for (; length > 1; length -= length / 2)
        {
            first += (edges[first + (length / 2)] <= price ? 1 : 0) * (length / 2);
        }

        return first + (edges[first] <= price ? 1 : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CellOf(double price)
    {
        var place = (price - low) * cellsPerPrice;
        return place > 0 ? double.ConvertToIntegerNative<int>(double.MinNative(place, lastCell)) : 0;
    }
}
