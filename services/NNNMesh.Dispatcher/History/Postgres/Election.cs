using System.Data.Common;
using NNNMesh.Dispatcher.History.Tables;
using Npgsql;

namespace NNNMesh.Dispatcher.History.Postgres;

/// <summary>The leader as the database has it.</summary>
/// <param name="IsOverdue">Its lease has run out.</param>
internal sealed record Incumbent(long Term, string Name, bool IsOverdue);

/// <summary>
/// One dispatcher's part in the election. The database decides, by one row and its own clock:
/// <list type="bullet">
/// <item>Each of the leader's sessions holds a shared lock on its term. Only one who gets that lock alone begins the next term.</item>
/// <item>A leader that dies loses its sessions at once. Those of one that lets its lease run out are ended by the others.</item>
/// <item>Every write ends by renewing the lease of its own term, and is rolled back if that term is over.</item>
/// </list>
/// </summary>
internal sealed class Election(DatabaseAddress address, string name) : IDisposable
{
    public const string Table = """
        CREATE TABLE leader (term BIGINT NOT NULL, name TEXT NOT NULL, renewed_at TIMESTAMPTZ NOT NULL, ends_at TIMESTAMPTZ NOT NULL);
        INSERT INTO leader VALUES (0, '', '-infinity', '-infinity')
        """;

    private const string Renewal = "renewed_at = clock_timestamp(), ends_at = clock_timestamp() + $2 * INTERVAL '1 millisecond'";

    private readonly NpgsqlConnection connection = new();
    private long? ownTerm;

    /// <summary>Keeps the term from ending for as long as the session lasts, or its lease.</summary>
    public static void Join(DbConnection session, long term) =>
        session.Execute($"SELECT pg_advisory_lock_shared({Sessions.LockClass}, $1::int)", term);

    /// <summary>Returns false when the term is over.</summary>
    public static bool Renew(DbConnection session, long term, long leaseMs, bool waitsForDisk) => session.Execute(
        $"UPDATE leader SET {Renewal} WHERE term = $1{(waitsForDisk ? "" : " RETURNING set_config('synchronous_commit', 'off', true)")}",
        term,
        leaseMs) == 1;

    /// <summary>Whether a dispatcher leads, or is about to. If none does, none can until the transaction ends.</summary>
    public static bool IsLed(DbConnection session) =>
        session.Number($"SELECT pg_try_advisory_xact_lock({Sessions.LockClass}, term::int)::int FROM leader FOR UPDATE") == 0;

    /// <summary>Takes the lead if it is free. Returns who had it, and whether this dispatcher now has the term after that one's.</summary>
    public (Incumbent Before, bool HasWon) Stand(long leaseMs) => Run(() =>
    {
        var before = connection.Rows(IncumbentOf, "SELECT term, name, ends_at < clock_timestamp() FROM leader").Single();
        if (before.IsOverdue)
        {
            EndSessionsOfOverdue();
        }

        // After a restart of the database a missing lock does not mean that the leader is dead.
        var hasWon = connection.Execute(
            $"""
            UPDATE leader SET term = term + 1, name = $3, {Renewal}
            WHERE term = $1
                AND (ends_at < clock_timestamp() OR renewed_at > pg_postmaster_start_time())
                AND pg_try_advisory_xact_lock({Sessions.LockClass}, $1::int)
            RETURNING pg_advisory_lock_shared({Sessions.LockClass}, term::int)
            """,
            before.Term,
            leaseMs,
            name) == 1;
        ownTerm = hasWon ? before.Term + 1 : null;
        return (before, hasWon);
    });

    /// <summary>Returns false when another has taken over.</summary>
    public bool Renew(long leaseMs) => Run(() => Renew(connection, ownTerm!.Value, leaseMs, waitsForDisk: false));

    /// <summary>Lets go of the term's lock, so that another need not wait for the lease.</summary>
    public void Resign()
    {
        ownTerm = null;
        connection.Close();
    }

    public void Dispose() => connection.Dispose();

    private static Incumbent IncumbentOf(DbDataReader row) => new(row.GetInt64(0), row.GetString(1), row.GetBoolean(2));

    private void EndSessionsOfOverdue() => connection.Execute(
        $"""
        SELECT pg_terminate_backend(pid) FROM pg_locks, leader
        WHERE locktype = 'advisory'
            AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
            AND (classid::bigint, objid::bigint, objsubid) = ({Sessions.LockClass}, term, 2)
            AND mode = 'ShareLock'
            AND pid <> pg_backend_pid()
            AND ends_at < clock_timestamp()
        """);

    private T Run<T>(Func<T> work) => address.Run(connection, Prepare, work);

    private void Prepare()
    {
        address.Migrate(connection);
        if (ownTerm is { } term)
        {
            Join(connection, term);
        }
    }
}
