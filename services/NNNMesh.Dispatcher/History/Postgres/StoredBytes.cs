using System.Data.Common;
using NNNMesh.Dispatcher.History.Tables;

namespace NNNMesh.Dispatcher.History.Postgres;

/// <summary>
/// Adds up the history's rows, since PostgreSQL's files do not shrink when rows are deleted. Old dispatches do not change, so
/// they are measured once, in runs. A new leader catches up a little at a time, and meanwhile gives too low a figure.
/// </summary>
internal sealed class StoredBytes
{
    private const int RunLength = 200;
    private const int MaxRunsAtOnce = 25;

    /// <summary>A row's header, its small columns and its entries in the indexes.</summary>
    private const int RowBytes = 200;

    private readonly Queue<Run> runs = [];
    private long measuredThrough;

    public long Measure(DbConnection connection)
    {
        var oldest = connection.Number("SELECT min(sequence) FROM dispatches");
        while (runs.TryPeek(out var gone) && gone.Through < oldest)
        {
            runs.Dequeue();
        }

        var newest = RunIn(connection, measuredThrough, long.MaxValue);
        for (var i = 0; i < MaxRunsAtOnce && newest.Count == RunLength; i++)
        {
            runs.Enqueue(newest);
            measuredThrough = newest.Through;
            newest = RunIn(connection, measuredThrough, long.MaxValue);
        }

        // The first run may have lost some of its rows.
        var firstBytes = runs.TryPeek(out var first) ? RunIn(connection, 0, first.Through).Bytes : 0;
        return firstBytes
            + runs.Skip(1).Sum(run => run.Bytes)
            + newest.Bytes
            + connection.Number("SELECT sum(octet_length(devices)) FROM layouts")
            + connection.Number("SELECT sum(octet_length(switches)) FROM spells");
    }

    private static Run RunIn(DbConnection connection, long after, long through) => connection.Rows(
        row => new Run(row.GetInt64(0), row.GetInt64(1), row.GetInt64(2)),
        $"""
        SELECT count(*), coalesce(max(sequence), 0), coalesce(sum(bytes), 0) FROM (
            SELECT sequence, {RowBytes} + octet_length(record) + octet_length(stages) + octet_length(shares)
                + coalesce(octet_length(circuits), 0) + coalesce(octet_length(ranges), 0) AS bytes
            FROM dispatches WHERE sequence > $1 AND sequence <= $2 ORDER BY sequence LIMIT {RunLength}) AS run
        """,
        after,
        through)[0];

    private readonly record struct Run(long Count, long Through, long Bytes);
}
