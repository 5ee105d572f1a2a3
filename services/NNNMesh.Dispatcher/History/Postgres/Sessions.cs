using System.Data;
using System.Security.Cryptography;
using NNNMesh.Dispatcher.History.Tables;
using Npgsql;

namespace NNNMesh.Dispatcher.History.Postgres;

/// <summary>Keeps connections to PostgreSQL usable through its restarts, and words its faults for the operator.</summary>
internal static class Sessions
{
    /// <summary>The first half of every advisory lock's key: "NNNM". The second is a term, or -1 for the format.</summary>
    public const int LockClass = 0x4E4E4E4D;

    private static readonly ColumnTypes Types = new("BIGINT", "INTEGER", "BOOLEAN", "DOUBLE PRECISION", "BYTEA", Unique: "");

    /// <summary>
    /// Opens the connection if it is closed. One that died while it was idle shows that only now, so work that loses its
    /// connection runs once more on a new one. It must be safe to repeat.
    /// </summary>
    /// <param name="prepare">Runs first on each new session.</param>
    public static T Run<T>(this DatabaseAddress address, NpgsqlConnection connection, Action prepare, Func<T> work)
    {
        for (var wasOpen = connection.State == ConnectionState.Open; ; wasOpen = false)
        {
            try
            {
                if (!wasOpen)
                {
                    Open(address, connection, prepare);
                }

                return work();
            }
            catch (NpgsqlException error) when (wasOpen && connection.State != ConnectionState.Open && error.InnerException is not TimeoutException)
            {
            }
            catch (Exception error) when (error is not HistoryException && Explain(error) is { } fault)
            {
                throw new HistoryException($"The database {address} {fault}") { IsOutage = !Blobs.IsDamage(error) };
            }
        }
    }

    /// <summary>Makes the tables, or brings them to this version's format. Dispatchers that start together take turns.</summary>
    public static void Migrate(this DatabaseAddress address, NpgsqlConnection connection)
    {
        if (FormatOf(address, connection) == Schema.Format)
        {
            return;
        }

        using var transaction = connection.BeginTransaction();
        connection.Execute($"SELECT pg_advisory_xact_lock({LockClass}, -1)");
        var format = FormatOf(address, connection);
        if (connection.Number("SELECT count(*) FROM pg_namespace WHERE nspname = $1", DatabaseAddress.SchemaName) == 0)
        {
            connection.Execute($"CREATE SCHEMA {DatabaseAddress.SchemaName}");
        }

        if (format == 0)
        {
            connection.Execute("CREATE TABLE format (number INTEGER NOT NULL); INSERT INTO format VALUES (0)");
            connection.Execute(Election.Table);
        }

        connection.Execute($"{Schema.Migration(format, Types)} UPDATE format SET number = {Schema.Format}");
        transaction.Commit();
    }

    private static long FormatOf(DatabaseAddress address, NpgsqlConnection connection)
    {
        var exists = connection.Number("SELECT count(*) FROM pg_tables WHERE schemaname = $1 AND tablename = 'format'", DatabaseAddress.SchemaName) > 0;
        var format = exists ? connection.Number("SELECT number FROM format") : 0;
        return format <= Schema.Format
            ? format
            : throw new HistoryException(
                $"The history in {address} has format {format}, and this version reads formats up to {Schema.Format}. "
                + "It was left as it is. Run a newer NNNMesh.");
    }

    private static void Open(DatabaseAddress address, NpgsqlConnection connection, Action prepare)
    {
        try
        {
            connection.Close();
            address.Open(connection);

            // A commit must be durable whatever the server's default, and a process that freezes must not keep its locks.
            connection.Execute(
                """
                SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
                SET idle_in_transaction_session_timeout = '10s'
                """);
            prepare();
        }
        catch
        {
            connection.Close();
            throw;
        }
    }

    private static string? Explain(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => "has a full disk. Free some space; the history is intact.",
        PostgresException { IsTransient: true } refusal => $"cannot be reached: {refusal.MessageText}.",
        PostgresException refusal => $"refuses: {refusal.MessageText}.",
        NpgsqlException { InnerException: TimeoutException } or TimeoutException => "does not answer.",
        NpgsqlException or System.Net.Sockets.SocketException => $"cannot be reached: {error.GetBaseException().Message.TrimEnd('.')}.",
        _ when Blobs.IsDamage(error) => $"holds a damaged history, which was left as it is. Restore a backup. {error.Message}",
        IOException or UnauthorizedAccessException or CryptographicException => $"cannot be used. {error.Message}",
        _ => null,
    };
}
