namespace NNNMesh.Core.Exact;

/// <summary>Remembers which flips made each state, as a tree in which states share their common past.</summary>
internal sealed class Trail(int maxEntries)
{
    /// <summary>The entry of the state with no flips.</summary>
    public const int Root = 0;

    private Entry[] entries = new Entry[128];
    private int[] places = [];
    private int count = 1;

    public void Clear() => count = 1;

    public bool HasRoom(int needed) => count + needed <= entries.Length;

    public int Add(int parent, int flip)
    {
        entries[count] = new Entry(parent, flip);
        return count++;
    }

    public void AddFlipsOf(int entry, List<int> flips)
    {
        for (; entry != Root; entry = entries[entry].Parent)
        {
            flips.Add(entries[entry].Flip);
        }
    }

    /// <summary>Forgets the entries that nothing given descends from, and grows if that frees too little. False when it may not.</summary>
    public bool MakeRoom(int needed, Span<State> first, Span<State> second, ref int kept)
    {
        Compact(first, second, ref kept);

        // Half stays free, so that compacting costs a constant for each entry added.
        var wanted = 2L * (count + needed);
        if (wanted > entries.Length && entries.Length < maxEntries)
        {
            Array.Resize(ref entries, (int)Math.Min(maxEntries, Math.Max(wanted, 2L * entries.Length)));
        }

        return HasRoom(needed + (count / 8));
    }

    private void Compact(Span<State> first, Span<State> second, ref int kept)
    {
        if (places.Length < count)
        {
            places = new int[entries.Length];
        }

        Array.Clear(places, 0, count);
        places[kept] = 1;
        Mark(first);
        Mark(second);

        // A parent always comes before its children.
        for (var entry = count - 1; entry > Root; entry--)
        {
            places[entries[entry].Parent] |= places[entry];
        }

        var live = 1;
        places[Root] = Root;
        for (var entry = 1; entry < count; entry++)
        {
            if (places[entry] != 0)
            {
                entries[live] = new Entry(places[entries[entry].Parent], entries[entry].Flip);
                places[entry] = live++;
            }
        }

        (count, kept) = (live, places[kept]);
        Renumber(first);
        Renumber(second);
    }

    private void Mark(Span<State> states)
    {
        foreach (var state in states)
        {
            places[state.Entry] = 1;
        }
    }

    private void Renumber(Span<State> states)
    {
        foreach (ref var state in states)
        {
            state.Entry = places[state.Entry];
        }
    }

    private readonly record struct Entry(int Parent, int Flip);
}
