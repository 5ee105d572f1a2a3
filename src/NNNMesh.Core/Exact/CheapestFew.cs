namespace NNNMesh.Core.Exact;

/// <summary>Keeps the items with the lowest keys, in a heap with the highest on top. Most offers cost one comparison.</summary>
internal sealed class CheapestFew(int capacity)
{
    private readonly double[] keys = new double[capacity];
    private readonly int[] items = new int[capacity];
    private int count;

    /// <summary>No item that was turned away or pushed out has a lower key.</summary>
    public double Threshold { get; private set; } = double.PositiveInfinity;

    public ReadOnlySpan<int> Items => items.AsSpan(0, count);

    public void Offer(int item, double key)
    {
        if (key < Threshold)
        {
            Insert(item, key);
        }
    }

    private void Insert(int item, double key)
    {
        var place = count < keys.Length ? Rise(count++, key) : Sink(key);
        (keys[place], items[place]) = (key, item);
        if (count == keys.Length)
        {
            Threshold = keys[0];
        }
    }

    private int Rise(int place, double key)
    {
        for (var parent = (place - 1) / 2; place > 0 && keys[parent] < key; parent = (place - 1) / 2)
        {
            (keys[place], items[place]) = (keys[parent], items[parent]);
            place = parent;
        }

        return place;
    }

    private int Sink(double key)
    {
        var place = 0;
        for (var child = 1; child < count; child = (2 * place) + 1)
        {
            child += child + 1 < count && keys[child + 1] > keys[child] ? 1 : 0;
            if (keys[child] <= key)
            {
                break;
            }

            (keys[place], items[place]) = (keys[child], items[child]);
            place = child;
        }

        return place;
    }
}
