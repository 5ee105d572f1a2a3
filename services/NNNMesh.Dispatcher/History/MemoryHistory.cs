using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History;

/// <summary>The history of a dispatcher without a data folder: the newest dispatches, until it stops.</summary>
internal sealed class MemoryHistory : IHistory
{
    private const int MaxDispatches = 1000;
    private const int MinDispatches = 10;

    /// <summary>A device takes about a byte in each dispatch.</summary>
    private const long MaxBytes = 20_000_000;
    private const long BytesPerShare = 100;
    private const long BytesPerCircuit = 64;

    private readonly SortedList<long, StoredDispatch> dispatches = [];
    private readonly Lock gate = new();

    public HistoryAtStart ReadAtStart() => new(State: null, LastSequence: 0, LastCommanded: null, Unsettled: [], Roster: []);

    // Only a restart reads the roster and the dispatcher's state, and nothing here outlives one.
    public Task WriteAsync(HistoryBatch batch)
    {
        foreach (var dispatch in batch.Dispatches)
        {
            Keep(dispatch);
        }

        return Task.CompletedTask;
    }

    public StoredDispatch? Find(string id) => Find(record => record.Id == id);

    public StoredDispatch? FindByRequest(string requestId) => Find(record => record.RequestId == requestId);

    public IReadOnlyList<DispatchRecord> List(long belowSequence, int count)
    {
        lock (gate)
        {
            return [.. dispatches.Where(pair => pair.Key < belowSequence).TakeLast(count).Reverse().Select(pair => pair.Value.Record)];
        }
    }

    public void Dispose()
    {
    }

    private void Keep(StoredDispatch dispatch)
    {
        var sizeBytes = 1 + dispatch.Shares.Sum(share => share.Ids.Length + BytesPerShare);
        sizeBytes += dispatch.Record.Circuits.Count * BytesPerCircuit;
        var room = Math.Clamp(MaxBytes / sizeBytes, MinDispatches, MaxDispatches);
        lock (gate)
        {
            dispatches[dispatch.Sequence] = dispatch;
            while (dispatches.Count > room)
            {
                dispatches.RemoveAt(0);
            }
        }
    }

    private StoredDispatch? Find(Func<DispatchRecord, bool> matches)
    {
        lock (gate)
        {
            return dispatches.Values.FirstOrDefault(dispatch => matches(dispatch.Record));
        }
    }
}
