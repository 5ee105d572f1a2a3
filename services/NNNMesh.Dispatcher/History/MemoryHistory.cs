using NNNMesh.Core.Mesh.History;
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
    private readonly Dictionary<string, List<StoredSpell>> spellsByDispatch = [];
    private readonly Lock gate = new();

    public HistoryAtStart ReadAtStart() => new(State: null, LastSequence: 0, LastCommanded: null, Unsettled: [], Roster: []);

    // Only a restart reads the roster and the dispatcher's state, and nothing here outlives one.
    public Task WriteAsync(HistoryBatch batch)
    {
        foreach (var dispatch in batch.Dispatches)
        {
            Keep(dispatch);
        }

        foreach (var told in batch.Spells)
        {
            Keep(told);
        }

        return Task.CompletedTask;
    }

    public StoredDispatch? Find(string id) => Find(record => record.Id == id);

    public StoredDispatch? FindByRequest(string requestId) => Find(record => record.RequestId == requestId);

    public IReadOnlyList<DispatchRecord> List(long belowSequence, int count)
    {
        lock (gate)
        {
            var newest = dispatches.Where(pair => pair.Key < belowSequence).TakeLast(count).Reverse();
            return [.. newest.Select(pair => WithSpells(pair.Value.Record, withSwitches: false))];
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
                spellsByDispatch.Remove(dispatches.GetValueAtIndex(0).Record.Id);
                dispatches.RemoveAt(0);
            }
        }
    }

    private void Keep(AgentSpells told)
    {
        lock (gate)
        {
            foreach (var spell in told.Spells.Where(spell => Find(spell.DispatchId) is not null))
            {
                spellsByDispatch.TryAdd(spell.DispatchId, []);
                var spells = spellsByDispatch[spell.DispatchId];
                spells.RemoveAll(stored => stored.Agent == told.Agent && stored.Spell.FromMs == spell.FromMs);
                spells.Add(new StoredSpell(told.Agent, spell));
            }
        }
    }

    private DispatchRecord WithSpells(DispatchRecord record, bool withSwitches) =>
        record.With(spellsByDispatch.GetValueOrDefault(record.Id) ?? [], withSwitches);

    private StoredDispatch? Find(Func<DispatchRecord, bool> matches)
    {
        lock (gate)
        {
            var found = dispatches.Values.FirstOrDefault(dispatch => matches(dispatch.Record));
            return found is null ? null : found with { Record = WithSpells(found.Record, withSwitches: true) };
        }
    }
}
