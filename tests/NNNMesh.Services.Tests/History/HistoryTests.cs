using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Services.Tests.Standby;
using NNNMesh.Testing;
using Npgsql;
using HeldTarget = NNNMesh.Core.Mesh.History.HeldTarget;

namespace NNNMesh.Services.Tests.History;

/// <summary>What must hold of the history on every database.</summary>
public abstract class HistoryTests
{
    [Fact]
    public async Task All_that_is_written_reads_back_after_a_restart()
    {
        var state = SampleHistory.State with { Hold = new HeldTarget("1-0000000f", "operator:nacht-\u00e9", -5.5, 0.25, ulong.MaxValue, 1L << 41) };
        using (var first = await OpenAsync())
        {
            Assert.Equal((null, 0), (first.ReadAtStart().State, first.ReadAtStart().LastSequence));
            await first.SaveAsync([SampleHistory.Of(3, DispatchState.Running, [])]);
            await first.WriteAsync(new HistoryBatch(state, SampleHistory.Dispatches, SampleHistory.Roster));
        }

        using var history = await OpenAsync();

        SampleHistory.AssertIsIn(history);
        Assert.Equal(state, history.ReadAtStart().State);
        Assert.Equal(["2-0000000f", "1-0000000f"], history.List(belowSequence: 3, 10).Select(record => record.Id));
        Assert.Null(history.Find("1-ffffffff"));
    }

    [Fact]
    public async Task Ranges_draws_and_counted_fallbacks_are_kept()
    {
        using var history = await OpenAsync();
        await SampleHistory.AssertTakesFormat2Async(history);
    }

    [Fact]
    public async Task Each_change_of_the_roster_is_stored_and_so_is_an_agent_s_end()
    {
        var east = SampleCircuits.East;
        var moved = east with { Wiring = east.Wiring with { CircuitOfDevice = [1, 0] } };
        var grown = moved with { Holdings = [SampleCircuits.Held with { PowerKw = new(-2, 6) }] };
        using var history = await OpenAsync();
        foreach (var agent in new[] { east, moved, grown, SampleHistory.Roster[0], SampleCircuits.West })
        {
            await history.WriteAsync(new HistoryBatch(SampleHistory.State, [], [agent]));

            var found = Assert.Single(history.ReadAtStart().Roster);
            Assert.Equal(agent.Devices, found.Devices);
            Assert.True(agent.Wiring.IsSameAs(found.Wiring));
            Assert.Equal(agent.Holdings, found.Holdings);
        }
    }

    [Fact]
    public async Task A_spell_joins_its_own_dispatch()
    {
        using var history = await OpenAsync();
        await StoredSpellTests.AssertJoinsOnceAsync(history);
    }

    [Fact]
    public async Task A_request_id_may_hold_any_character()
    {
        string[] requestIds = ["a\0b", "a\u2400b", "'; DROP TABLE dispatches; --", "$1 \ud83d\udd0c"];
        var dispatches = requestIds.Select((_, place) => SampleHistory.Of(place + 1, DispatchState.Failed, [])).ToList();
        dispatches.ForEach(dispatch => dispatch.Record.RequestId = requestIds[dispatch.Sequence - 1]);
        using var history = await OpenAsync();

        await history.SaveAsync(dispatches);

        Assert.Equal([1, 2, 3, 4], requestIds.Select(id => history.FindByRequest(id)!.Sequence));
    }

    [Fact]
    public async Task A_write_that_fails_stores_nothing_and_the_next_makes_up_for_it()
    {
        var batch = new HistoryBatch(SampleHistory.State, SampleHistory.Dispatches, SampleHistory.Roster);
        using var history = await OpenAsync();
        await using var outside = Connect();
        outside.Execute("ALTER TABLE conditions RENAME TO elsewhere");

        await Assert.ThrowsAsync<HistoryException>(() => history.WriteAsync(batch));

        Assert.Equal(0, outside.Number("SELECT (SELECT count(*) FROM dispatches) + (SELECT count(*) FROM state)"));
        outside.Execute("ALTER TABLE elsewhere RENAME TO conditions");
        await history.WriteAsync(batch);
        SampleHistory.AssertIsIn(history);
        Assert.Equal(SampleHistory.State, history.ReadAtStart().State);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_oldest_go_by_age_or_by_size_with_their_layouts(bool byAge)
    {
        // Dispatch n is made n seconds into the samples' time, so that at this moment the first 400 are over a day old.
        var time = new FakeTimeProvider(DateTimeOffset.FromUnixTimeSeconds(1_800_000_401).AddDays(1));
        var random = new Random(1);
        using (var unlimited = await OpenAsync())
        {
            await unlimited.SaveAsync(Enumerable.Range(1, 1000).Select(sequence => SampleHistory.Of(
                sequence, DispatchState.Completed, [new Share("east", [random.GetHexString(6000)], ShareOutcome.Acknowledged) { Choices = [Choice.On] }])));
        }

        // Each takes a little under 4 kB, so 400 fit and 600 do not. One more write gives a wrong deletion its chance.
        using var history = await OpenAsync(byAge ? new Retention(Days: 1) : Retention.KeepAll with { Megabytes = 2 }, time);
        await TestMesh.UntilAsync(() => Task.FromResult(history.List(long.MaxValue, 1000).Count <= (byAge ? 600 : 400)));
        await history.SaveAsync([]);

        var kept = history.List(long.MaxValue, 1000);
        Assert.Equal(("1000-0000000f", byAge ? 600 : 400), (kept[0].Id, kept.Count));
        Assert.Equal(6000, history.Find(kept[^1].Id)!.Shares[0].Ids[0].Length);
        await using var outside = Connect();
        Assert.Equal(kept.Count, outside.Number("SELECT count(*) FROM layouts"));
    }

    private protected abstract Task<SqlHistory> OpenAsync(Retention? retention = null, TimeProvider? time = null);

    /// <summary>Another program's connection, once the history has been opened.</summary>
    private protected abstract DbConnection Connect();
}

public sealed class SqliteHistoryTests : HistoryTests, IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    private protected override Task<SqlHistory> OpenAsync(Retention? retention = null, TimeProvider? time = null) =>
        Task.FromResult(SampleHistory.Open(folder.Root, retention, time));

    private protected override DbConnection Connect()
    {
        var connection = new SqliteConnection($"Data Source={folder.PathOf(HistoryFile.Name)};Pooling=false");
        connection.Open();
        return connection;
    }
}

public sealed class PostgresHistoryTests(Postgres postgres) : HistoryTests, IClassFixture<Postgres>
{
    private DatabaseAddress? address;

    private protected override async Task<SqlHistory> OpenAsync(Retention? retention = null, TimeProvider? time = null) =>
        await (address ??= await postgres.NewAddressAsync()).OpenAsLeaderAsync(retention, time);

    private protected override DbConnection Connect()
    {
        var connection = new NpgsqlConnection();
        address!.Open(connection);
        return connection;
    }
}
