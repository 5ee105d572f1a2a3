namespace NNNMesh.Files.Fleets;

/// <summary>
/// The line on which each id first stands. A dictionary costs several cache misses an id once it outgrows the cache, and the
/// collector rescans it as it grows, which makes a large fleet slower by the row than a small one. This table holds no references.
/// </summary>
internal sealed class IdLines
{
    private readonly List<(string Id, int Line)> entries = [];

    /// <summary>Open addressing, at most half full. A number counts entries from 1, and 0 marks a free slot.</summary>
    private (int Hash, int Number)[] slots = new (int, int)[64];

    public int Count => entries.Count;

    /// <summary>Adds a new id and returns null, or returns the line that it is already on.</summary>
    public int? Add(string id, int line)
    {
        var hash = id.GetHashCode(StringComparison.Ordinal);
        var slot = hash & (slots.Length - 1);
        for (; slots[slot].Number != 0; slot = (slot + 1) & (slots.Length - 1))
        {
            if (slots[slot].Hash == hash && entries[slots[slot].Number - 1] is var earlier && earlier.Id == id)
            {
                return earlier.Line;
            }
        }

        entries.Add((id, line));
        slots[slot] = (hash, Count);
        if (2 * Count > slots.Length)
        {
            Grow();
        }

        return null;
    }

    private void Grow()
    {
        var old = slots;
        slots = new (int, int)[2 * old.Length];
        foreach (var taken in old)
        {
            if (taken.Number == 0)
            {
                continue;
            }

            var slot = taken.Hash & (slots.Length - 1);
            while (slots[slot].Number != 0)
            {
                slot = (slot + 1) & (slots.Length - 1);
            }

            slots[slot] = taken;
        }
    }
}
