using System.Data.Common;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>The history in a database. Reads have a connection of their own, so that they never hold up a commit.</summary>
internal sealed class SqlHistory : IHistory
{
    private readonly IDatabase database;
    private readonly HistoryWriter writer;
    private readonly DbConnection reading;
    private readonly DispatchTable dispatches;
    private readonly SpellTable spells;
    private readonly Lock readGate = new();
    private bool isClosed;

    /// <param name="database">It is the history's to dispose of, also when this throws.</param>
    public SqlHistory(IDatabase database, Retention retention, TimeProvider time)
    {
        this.database = database;
        try
        {
            writer = new HistoryWriter(database, retention, time);
            reading = database.Connect(forWriting: false);
            dispatches = new DispatchTable(reading);
            spells = new SpellTable(reading);
        }
        catch
        {
            writer?.Dispose();
            database.Dispose();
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
        Read(() => dispatches.Read("request_id = $1", requestId).Find(found => found.Record.RequestId == requestId));

    public IReadOnlyList<DispatchRecord> List(long belowSequence, int count) => Read(() => dispatches
        .Records("sequence < $1 ORDER BY sequence DESC LIMIT $2", belowSequence, count)
        .ConvertAll(record => WithSpells(record, withSwitches: false)));

    // The writer closes last, since only it can fold the log into the file.
    public void Dispose()
    {
        lock (readGate)
        {
            isClosed = true;
            reading.Dispose();
        }

        writer.Dispose();
        database.Dispose();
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
            return isClosed ? throw HistoryException.Closed() : database.Guard(reading, query);
        }
    }
}
