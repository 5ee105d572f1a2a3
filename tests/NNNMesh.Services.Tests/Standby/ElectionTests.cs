using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Services.Tests.History;
using NNNMesh.Testing;
using Npgsql;

namespace NNNMesh.Services.Tests.Standby;

public sealed class ElectionTests(Postgres postgres) : IClassFixture<Postgres>
{
    private const long LongLeaseMs = 600_000;

    [Fact]
    public async Task Of_many_that_start_together_one_leads_and_another_follows_at_once_when_it_goes()
    {
        var address = await postgres.NewAddressAsync();
        Election[] rivals = [.. Enumerable.Range(0, 6).Select(place => new Election(address, $"rival {place}"))];

        var first = await Task.WhenAll(rivals.Select(rival => Task.Run(() => rival.Stand(LongLeaseMs).HasWon)));
        rivals[Assert.Single(first.Index(), won => won.Item).Index].Resign();

        var terms = new List<long>();
        await TestMesh.UntilAsync(async () =>
        {
            var outcomes = await Task.WhenAll(rivals.Select(rival => Task.Run(() => rival.Stand(LongLeaseMs))));
            terms.AddRange(outcomes.Where(outcome => outcome.HasWon).Select(outcome => outcome.Before.Term + 1));
            return terms.Count > 0;
        });
        Assert.Equal([2], terms);
        Array.ForEach(rivals, rival => rival.Dispose());
    }

    [Fact]
    public async Task A_leader_that_froze_inside_a_transaction_is_deposed_and_records_nothing_more()
    {
        var address = await postgres.NewAddressAsync();
        using var frozen = new Election(address, "frozen");
        using var standby = new Election(address, "standby");
        Assert.True(frozen.Stand(leaseMs: 1).HasWon);
        using var history = new SqlHistory(new PostgresDatabase(address, term: 1, () => 1), Retention.KeepAll, TimeProvider.System);
        await history.SaveAsync(SampleHistory.Dispatches[..1]);
        await using var session = new NpgsqlConnection();
        address.Open(session);
        Election.Join(session, term: 1);
        session.Execute("BEGIN; DELETE FROM dispatches; UPDATE leader SET name = name");

        await TestMesh.UntilAsync(() => Task.FromResult(standby.Stand(LongLeaseMs).HasWon));

        Assert.ThrowsAny<NpgsqlException>(() => session.Execute("COMMIT"));
        Assert.Contains("taken over", (await Assert.ThrowsAsync<HistoryException>(() => history.SaveAsync(SampleHistory.Dispatches))).Message);
        Assert.Equal(["1-0000000f"], history.List(long.MaxValue, 10).Select(record => record.Id));
        Assert.False(frozen.Renew(LongLeaseMs));
        Assert.True(standby.Renew(LongLeaseMs));
    }

    [Fact]
    public async Task A_history_of_a_newer_format_is_left_as_it_is()
    {
        var address = await postgres.NewAddressAsync();
        await using var session = new NpgsqlConnection();
        address.Open(session);
        address.Migrate(session);
        session.Execute("UPDATE format SET number = 3");
        using var election = new Election(address, "older");

        Assert.Contains("has format 3", Assert.Throws<HistoryException>(() => election.Stand(LongLeaseMs)).Message);
        Assert.Equal(0, session.Number("SELECT term FROM leader"));
    }
}
