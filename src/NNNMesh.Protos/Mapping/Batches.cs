namespace NNNMesh.Protos.Mapping;

/// <summary>Splits a list that grows with the fleet into messages well under gRPC's default limit of 4 MB.</summary>
internal static class Batches
{
    /// <summary>Small enough for a message's buffer to stay off the large-object heap.</summary>
    private const int BatchBytes = 64 * 1024;

    /// <summary>A repeated field's tag and length.</summary>
    private const int ItemOverheadBytes = 5;

    public static IEnumerable<List<T>> Of<T>(IEnumerable<T> items, Func<T, int> sizeBytes)
    {
        var (batch, bytes) = (new List<T>(), 0);
        foreach (var item in items)
        {
            batch.Add(item);
            bytes += sizeBytes(item) + ItemOverheadBytes;
            if (bytes >= BatchBytes)
            {
                yield return batch;
                (batch, bytes) = (new List<T>(batch.Count), 0);
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
