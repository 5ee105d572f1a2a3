using System.Data.Common;
using NNNMesh.Dispatcher.History.Tables;
using Npgsql;

namespace NNNMesh.Dispatcher.History.Postgres;

/// <summary>PostgreSQL as the leader of one term uses it.</summary>
/// <param name="leaseMs">Gives the length of the leader's lease, which each write renews.</param>
internal sealed class PostgresDatabase(DatabaseAddress address, long term, Func<long> leaseMs) : IDatabase
{
    private readonly StoredBytes size = new();

    public DbConnection Connect(bool forWriting) => new NpgsqlConnection();

    public T Guard<T>(DbConnection connection, Func<T> work) =>
        address.Run((NpgsqlConnection)connection, () => Election.Join(connection, term), work);

    public void Fence(DbConnection connection)
    {
        if (!Election.Renew(connection, term, leaseMs(), waitsForDisk: true))
        {
            throw new HistoryException("Another dispatcher has taken over.") { IsOutage = true };
        }
    }

    public long UsedBytes(DbConnection connection) => size.Measure(connection);

    public void Dispose()
    {
    }
}
