using Microsoft.Data.Sqlite;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;
using static NNNMesh.Services.Tests.History.SampleCircuits;
using CircuitUse = NNNMesh.Protos.Type.V1.CircuitUse;

namespace NNNMesh.Services.Tests.History;

public sealed class StoredCircuitTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Wiring_and_holdings_outlive_a_restart(bool fromFormat1)
    {
        if (fromFormat1)
        {
            var format1 = Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "History", "format-1.db");
            File.Copy(format1, folder.PathOf(HistoryFile.Name));
        }

        using (var first = SampleHistory.Open(folder.Root))
        {
            await SaveAsync(first, East, West);
        }

        using var history = SampleHistory.Open(folder.Root);
        var roster = history.ReadAtStart().Roster;

        Assert.Equal(Circuits, roster[0].Wiring.Circuits.Circuits);
        Assert.Equal([2, CircuitTree.None], roster[0].Wiring.CircuitOfDevice);
        Assert.Equal([Held], roster[0].Holdings);
        Assert.Same(Wiring.None, roster[1].Wiring);
        Assert.Empty(roster[1].Holdings);
    }

    [Fact]
    public async Task What_has_not_changed_is_not_written_again_and_a_failed_write_is_made_up_for()
    {
        var changed = East with { Wiring = East.Wiring with { CircuitOfDevice = [1, 0] }, Holdings = [Held with { BaseKw = default }] };
        using var history = SampleHistory.Open(folder.Root);
        await SaveAsync(history, East, West);
        using var connection = new SqliteConnection($"Data Source={folder.PathOf(HistoryFile.Name)};Pooling=false");
        connection.Open();
        connection.Execute("CREATE TRIGGER no_wirings BEFORE INSERT ON wirings BEGIN SELECT RAISE(ABORT, 'no'); END");
        connection.Execute("CREATE TRIGGER no_holdings BEFORE INSERT ON holdings BEGIN SELECT RAISE(ABORT, 'no'); END");

        await SaveAsync(history, East with { Holdings = [Held with { }] }, West);
        connection.Execute("DROP TRIGGER no_wirings");
        await Assert.ThrowsAsync<HistoryException>(() => SaveAsync(history, changed, West));
        connection.Execute("DROP TRIGGER no_holdings");
        await SaveAsync(history, changed, West);

        var found = history.ReadAtStart().Roster[0];
        Assert.Equal([1, 0], found.Wiring.CircuitOfDevice);
        Assert.Equal(changed.Holdings, found.Holdings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Dispatches_keep_their_circuits_and_a_page_of_them_stays_small(bool inMemory)
    {
        StoredDispatch[] dispatches = [.. Enumerable.Range(1, 70).Select(WithManyCircuits)];
        using IHistory history = inMemory ? new MemoryHistory() : SampleHistory.Open(folder.Root);
        await history.WriteAsync(new HistoryBatch(SampleHistory.State, dispatches, Roster: null));

        List<ListDispatchesResponse> pages = [HistoryPages.Read(history, long.MaxValue, size: 1000)];
        while (pages.Count < 10 && PageStart.Parse(pages[^1].NextPageToken) is { } start)
        {
            pages.Add(HistoryPages.Read(history, start.Number, size: 1000));
        }

        Assert.Equal(dispatches[4].Record, history.Find(dispatches[4].Record.Id)!.Record);
        Assert.Equal(dispatches.Reverse().Select(dispatch => dispatch.Record), pages.SelectMany(page => page.Dispatches));
        Assert.All(pages, page => Assert.InRange(page.CalculateSize(), 1, 1.1 * Paging.MaxBytes));
    }

    [Fact]
    public async Task A_binding_circuit_takes_under_25_bytes_of_a_dispatch()
    {
        using (var history = SampleHistory.Open(folder.Root))
        {
            await history.SaveAsync(Enumerable.Range(1, 100).Select(WithManyCircuits));
        }

        Assert.InRange(new FileInfo(folder.PathOf(HistoryFile.Name)).Length / 100 / 1000, 8, 24);
    }

    public void Dispose() => folder.Dispose();

    private static Task SaveAsync(SqlHistory history, params StoredAgent[] roster) =>
        history.WriteAsync(new HistoryBatch(SampleHistory.State, [], roster));

    private static StoredDispatch WithManyCircuits(int sequence)
    {
        var random = new Random(sequence);
        var dispatch = SampleHistory.Of(sequence, DispatchState.Completed, []);
        dispatch.Record.Circuits.AddRange(Enumerable.Range(0, 1000).Select(k => new CircuitUse
        {
            Id = $"house-{random.Next(20_000)}",
            LoadKw = random.Next(900, 1100) / 100.0,
            LimitKw = 11,
            WorthPerKw = random.NextDouble(),
            Exceeded = k == 0,
        }));
        return dispatch;
    }
}
