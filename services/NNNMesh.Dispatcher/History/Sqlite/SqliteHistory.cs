using Microsoft.Data.Sqlite;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>The history in a data folder. Reads have a connection of their own, so that they never hold up a commit.</summary>
internal sealed class SqliteHistory : IHistory
{
    private readonly HistoryFile file;
    private readonly HistoryWriter writer;
    private readonly SqliteConnection reading;
    private readonly DispatchTable dispatches;
    private readonly SpellTable spells;
    private readonly Lock readGate = new();

    public SqliteHistory(string folder, Retention retention, TimeProvider time)
    {
        file = new HistoryFile(folder);
        try
        {
            writer = file.Guard(() => new HistoryWriter(file, retention, time));
            reading = file.Guard(() => file.Connect(SqliteOpenMode.ReadOnly));
            dispatches = new DispatchTable(reading);
            spells = new SpellTable(reading);
        }
        catch
        {
            writer?.Dispose();
            file.Dispose();
            throw;
        }
    }

    public HistoryAtStart ReadAtStart() => Read(() => new HistoryAtStart(
        new StateTable(reading).Read(),
        dispatches.LastSequence(),
        dispatches.Records("commanded ORDER BY sequence DESC LIMIT 1").SingleOrDefault(),
        dispatches.Read(
            """
            unsettled AND (
                state < $1
                OR sequence IN (SELECT sequence FROM dispatches WHERE unsettled AND commanded ORDER BY sequence DESC LIMIT $2))
            ORDER BY sequence
            """,
            (int)DispatchState.Completed,
            DispatchLog.MaxUnsettled),
        new RosterTable(reading).Read()));

    public Task WriteAsync(HistoryBatch batch) => writer.WriteAsync(batch);

    public StoredDispatch? Find(string id) => Read(() =>
        dispatches.Read("sequence = $1 AND id = $2", DispatchEntry.SequenceOf(id), id) is [var found]
            ? found with { Record = WithSpells(found.Record, withSwitches: true) }
            : null);

    public StoredDispatch? FindByRequest(string requestId) =>
        Read(() => dispatches.Read("request_id = $1", requestId).SingleOrDefault());

    public IReadOnlyList<DispatchRecord> List(long belowSequence, int count) => Read(() => dispatches
        .Records("sequence < $1 ORDER BY sequence DESC LIMIT $2", belowSequence, count)
        .ConvertAll(record => WithSpells(record, withSwitches: false)));

    // The writer closes last, since only it can fold the log into the file.
    public void Dispose()
    {
        lock (readGate)
        {
            reading.Dispose();
        }

        writer.Dispose();
        file.Dispose();
    }

    /// <summary>Only a dispatch of a hold can have any.</summary>
    private DispatchRecord WithSpells(DispatchRecord record, bool withSwitches) =>
        record.Settings?.HoldSeconds > 0 || record.HoldId.Length > 0
            ? record.With(spells.Read(record.Id, withSwitches), withSwitches)
            : record;

    private T Read<T>(Func<T> query)
    {
        lock (readGate)
        {
            return file.Guard(query);
        }
    }
}
