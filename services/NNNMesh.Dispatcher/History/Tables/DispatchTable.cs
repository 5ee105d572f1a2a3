using System.Data.Common;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>The dispatches and their layouts, over one connection that one thread uses at a time.</summary>
internal sealed class DispatchTable(DbConnection connection)
{
    private const int PruneBatch = 200;

    /// <summary>The last layout written or read, which is nearly always the next one wanted.</summary>
    private (long Id, IReadOnlyList<Share> Shares) written = (0, []);
    private (long Id, Share[] Shares) read = (0, []);

    public long LastSequence() => connection.Number("SELECT max(sequence) FROM dispatches");

    /// <param name="condition">What follows WHERE.</param>
    public List<DispatchRecord> Records(string condition, params ReadOnlySpan<object?> values) =>
        connection.Rows(RecordOf, $"SELECT record, circuits FROM dispatches WHERE {condition}", values);

    /// <inheritdoc cref="Records"/>
    public List<StoredDispatch> Read(string condition, params ReadOnlySpan<object?> values) =>
        connection
            .Rows(CellsOf, $"SELECT record, circuits, stages, shares, layout_id, ranges FROM dispatches WHERE {condition}", values)
            .ConvertAll(DispatchOf);

    public void Write(StoredDispatch dispatch)
    {
        var record = dispatch.Record;
        connection.Put(
            "dispatches",
            "sequence",
            "id, request_id, created_unix_ms, state, commanded, unsettled, layout_id, record, circuits, stages, shares, ranges",
            dispatch.Sequence,
            record.Id,
            record.RequestId.Length == 0 ? null : record.RequestId,
            record.CreateTime.ToDateTimeOffset().ToUnixTimeMilliseconds(),
            (int)record.State,
            dispatch.Commanded,
            !dispatch.IsFinal || dispatch.IsUnsettled,
            dispatch.Shares.Count == 0 ? null : WriteLayout(dispatch.Shares),
            DispatchCells.PackRecord(record),
            DispatchCells.PackCircuits(record.Circuits),
            DispatchCells.PackStages(dispatch.Stages),
            DispatchCells.PackShares(dispatch.Shares),
            DispatchCells.PackRanges(dispatch.Shares));
    }

    /// <summary>Call it after a rollback, which may have taken the last layout with it.</summary>
    public void ForgetWritten() => written = (0, []);

    /// <summary>Deletes one batch of what the retention no longer covers, and says whether there was any.</summary>
    public bool Prune(Retention retention, long usedBytes, DateTimeOffset now)
    {
        var createdBeforeMs = usedBytes > retention.Megabytes * 1_000_000L ? long.MaxValue : now.AddDays(-retention.Days).ToUnixTimeMilliseconds();
        var keptFrom = connection.Number("SELECT sequence FROM dispatches ORDER BY sequence DESC LIMIT 1 OFFSET $1", Retention.AlwaysKept - 1);
        var deleted = connection.Execute(
            "DELETE FROM dispatches WHERE sequence IN (SELECT sequence FROM dispatches WHERE sequence < $1 ORDER BY sequence LIMIT $2) AND created_unix_ms < $3",
            keptFrom,
            PruneBatch,
            createdBeforeMs);
        if (deleted == 0)
        {
            return false;
        }

        // The newest stays, so that no id is ever given to another layout.
        connection.Execute(
            "DELETE FROM layouts WHERE id NOT IN ($1, (SELECT max(id) FROM layouts)) AND NOT EXISTS (SELECT 1 FROM dispatches WHERE layout_id = layouts.id)", written.Id);
        return true;
    }

    private static DispatchRecord RecordOf(DbDataReader row) =>
        DispatchCells.UnpackRecord(row.Blob(0), row.IsDBNull(1) ? [] : row.Blob(1));

    private static Cells CellsOf(DbDataReader row) => new(
        RecordOf(row), row.Blob(2), row.Blob(3), row.IsDBNull(4) ? null : row.GetInt64(4), row.IsDBNull(5) ? null : row.Blob(5));

    private StoredDispatch DispatchOf(Cells cells)
    {
        var shares = cells.LayoutId is { } layoutId ? DispatchCells.UnpackShares(cells.Shares, ReadLayout(layoutId)) : [];
        return new StoredDispatch(
            cells.Record,
            DispatchCells.UnpackStages(cells.Stages),
            cells.Ranges is { } ranges ? DispatchCells.WithRanges(shares, ranges) : shares);
    }

    private Share[] ReadLayout(long id)
    {
        if (read.Id != id)
        {
            read = (id, connection.Rows(row => DispatchCells.UnpackLayout(row.Blob(0)), "SELECT devices FROM layouts WHERE id = $1", id).SingleOrDefault() ?? []);
        }

        return read.Shares;
    }

    private long WriteLayout(IReadOnlyList<Share> shares)
    {
        var isSame = shares.Count == written.Shares.Count && shares.Zip(written.Shares)
            .All(pair => pair.First.Agent == pair.Second.Agent && (pair.First.Ids == pair.Second.Ids || pair.First.Ids.SequenceEqual(pair.Second.Ids)));
        written = (isSame ? written.Id : FindOrAddLayout(DispatchCells.PackLayout(shares)), shares);
        return written.Id;
    }

    private long FindOrAddLayout(byte[] devices) =>
        connection.Number("SELECT id FROM layouts WHERE id = (SELECT max(id) FROM layouts) AND devices = $1", devices) is > 0 and var newest
            ? newest
            : connection.Number("INSERT INTO layouts (id, devices) VALUES ((SELECT coalesce(max(id), 0) + 1 FROM layouts), $1) RETURNING id", devices);

    private sealed record Cells(DispatchRecord Record, byte[] Stages, byte[] Shares, long? LayoutId, byte[]? Ranges);
}
