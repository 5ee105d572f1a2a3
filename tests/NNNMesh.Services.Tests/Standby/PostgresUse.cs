using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Standby;

internal static class PostgresUse
{
    private const long LeaseMs = 600_000;

    /// <summary>Skips the test without a server.</summary>
    public static async Task<DatabaseAddress> NewAddressAsync(this Postgres postgres)
    {
        Assert.SkipWhen(Postgres.Programs is null, Postgres.Missing);
        return DatabaseAddress.Parse(await postgres.NewDatabaseAsync(), Postgres.Password);
    }

    /// <summary>Wins the next term, and opens the history as its leader.</summary>
    public static async Task<SqlHistory> OpenAsLeaderAsync(this DatabaseAddress address, Retention? retention = null, TimeProvider? time = null)
    {
        using var election = new Election(address, "a test");
        (Incumbent Before, bool HasWon) outcome = default;
        await TestMesh.UntilAsync(() => Task.FromResult((outcome = election.Stand(LeaseMs)).HasWon));
        var database = new PostgresDatabase(address, outcome.Before!.Term + 1, () => LeaseMs);
        return new SqlHistory(database, retention ?? Retention.KeepAll, time ?? TimeProvider.System);
    }
}
