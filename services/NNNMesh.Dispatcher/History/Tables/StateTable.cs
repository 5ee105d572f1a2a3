using System.Data.Common;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Dispatcher.History.Tables;

/// <summary>The dispatcher's own state: a row for its term and its last release, and one while it holds a target.</summary>
internal sealed class StateTable(DbConnection connection)
{
    private DispatcherState? written;

    public DispatcherState? Read()
    {
        var state = connection.Rows(StateOf, "SELECT history_id, term, first_epoch, released_through, released_by FROM state");
        var hold = connection.Rows(HoldOf, "SELECT dispatch_id, caller, target_kw, gamma, seed, ends_unix_ms FROM hold");
        return state is [var found] ? found with { Hold = hold.SingleOrDefault() } : null;
    }

    public void Write(DispatcherState state)
    {
        if (state == written)
        {
            return;
        }

        connection.Put(
            "state",
            "id",
            "history_id, term, first_epoch, released_through, released_by",
            1,
            unchecked((long)state.Term.HistoryId),
            state.Term.Number,
            state.FirstEpoch,
            state.Release?.ThroughSequence,
            state.Release?.Caller);
        connection.Execute("DELETE FROM hold");
        if (state.Hold is { } hold)
        {
            connection.Execute(
                "INSERT INTO hold (dispatch_id, caller, target_kw, gamma, seed, ends_unix_ms) VALUES ($1, $2, $3, $4, $5, $6)",
                hold.DispatchId,
                hold.Caller,
                hold.TargetKw,
                hold.Gamma,
                unchecked((long)hold.Seed),
                hold.EndsAtMs);
        }

        written = state;
    }

    /// <summary>Call it after a rollback.</summary>
    public void ForgetWritten() => written = null;

    private static DispatcherState StateOf(DbDataReader row)
    {
        var term = new Term(unchecked((ulong)row.GetInt64(0)), row.GetInt64(1));
        var release = row.IsDBNull(3) ? null : new FleetRelease(row.GetInt64(3), row.GetString(4));
        return new DispatcherState(term, row.GetInt64(2), release);
    }

    private static HeldTarget HoldOf(DbDataReader row) => new(
        row.GetString(0),
        row.GetString(1),
        row.GetDouble(2),
        row.IsDBNull(3) ? null : row.GetDouble(3),
        unchecked((ulong)row.GetInt64(4)),
        row.GetInt64(5));
}
