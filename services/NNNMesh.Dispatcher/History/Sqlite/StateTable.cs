using Microsoft.Data.Sqlite;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Dispatcher.History.Sqlite;

/// <summary>The one row that holds the dispatcher's term and its last release.</summary>
internal sealed class StateTable(SqliteConnection connection)
{
    private DispatcherState? written;

    public DispatcherState? Read() =>
        connection.Rows(StateOf, "SELECT history_id, term, first_epoch, released_through, released_by FROM state").SingleOrDefault();

    public void Write(DispatcherState state)
    {
        if (state == written)
        {
            return;
        }

        connection.Execute(
            "INSERT OR REPLACE INTO state (id, history_id, term, first_epoch, released_through, released_by) VALUES (1, $1, $2, $3, $4, $5)",
            unchecked((long)state.Term.HistoryId),
            state.Term.Number,
            state.FirstEpoch,
            state.Release?.ThroughSequence,
            state.Release?.Caller);
        written = state;
    }

    /// <summary>Call it after a rollback.</summary>
    public void ForgetWritten() => written = null;

    private static DispatcherState StateOf(SqliteDataReader row)
    {
        var term = new Term(unchecked((ulong)row.GetInt64(0)), row.GetInt64(1));
        var release = row.IsDBNull(3) ? null : new FleetRelease(row.GetInt64(3), row.GetString(4));
        return new DispatcherState(term, row.GetInt64(2), release);
    }
}
