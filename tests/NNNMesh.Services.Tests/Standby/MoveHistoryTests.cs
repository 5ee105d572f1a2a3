using System.Data.Common;
using Microsoft.Data.Sqlite;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Services.Tests.History;
using NNNMesh.Testing;
using Npgsql;

namespace NNNMesh.Services.Tests.Standby;

public sealed class MoveHistoryTests(Postgres postgres) : IClassFixture<Postgres>, IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task Every_cell_of_every_table_arrives_and_a_second_move_is_refused()
    {
        var address = await postgres.NewAddressAsync();
        var state = SampleHistory.State with { Hold = new HeldTarget("1-0000000f", "operator:day-shift", 5.5, Gamma: null, Seed: 3, EndsAtMs: 9) };
        AgentSpells[] spells = [new("east", [new Spell("1-0000000f", 5, 9, 1, [new SpellSwitch("a", IsOn: true, SwitchCause.Hold, 7)])])];
        using (var source = SampleHistory.Open(folder.Root))
        {
            await source.WriteAsync(new HistoryBatch(state, SampleHistory.Dispatches, [SampleCircuits.East, SampleCircuits.West]) { Spells = spells });
        }

        Assert.Equal(3, (await MoveAsync(address)).Json.GetProperty("dispatchCount").GetInt32());

        using var file = new SqliteConnection($"Data Source={folder.PathOf(HistoryFile.Name)};Pooling=false");
        using var database = new NpgsqlConnection();
        await file.OpenAsync();
        address.Open(database);
        foreach (var table in file.Rows(row => row.GetString(0), "SELECT name FROM sqlite_schema WHERE type = 'table'"))
        {
            Assert.NotEmpty(CellsOf(file, table));
            Assert.Equal(CellsOf(file, table), CellsOf(database, table));
        }

        var again = await MoveAsync(address);
        Assert.Equal(1, again.ExitCode);
        Assert.Contains("has a history already", again.Error);
    }

    [Fact]
    public async Task A_history_of_format_1_moves_whole_but_not_under_a_leader()
    {
        var address = await postgres.NewAddressAsync();
        File.Copy(SampleHistory.Format1Path, folder.PathOf(HistoryFile.Name));
        using (var tried = await address.OpenAsLeaderAsync())
        {
            await tried.WriteAsync(new HistoryBatch(SampleHistory.State, [], [SampleCircuits.East]));
            Assert.Contains("A dispatcher is using the database", (await MoveAsync(address)).Error);
        }

        (await MoveAsync(address)).Succeeded();

        using var history = await address.OpenAsLeaderAsync();
        SampleHistory.AssertIsIn(history);
        Assert.Null(history.ReadAtStart().State);
    }

    public void Dispose() => folder.Dispose();

    private static List<string> CellsOf(DbConnection connection, string table) => connection.Rows(
        row => string.Join('|', Enumerable.Range(0, row.FieldCount).Select(column => row.GetValue(column) switch
        {
            byte[] bytes => Convert.ToHexString(bytes),
            bool flag => flag ? "1" : "0",
            DBNull => "null",
            var other => $"{other}",
        })),
        $"SELECT * FROM {table} ORDER BY 1");

    private Task<ToolRun> MoveAsync(DatabaseAddress address) => ToolRun.Of(
        "move-history", "--data", folder.Root, "--database", $"{address}", "--json",
        "--database-password-file", folder.Write("password", $"{Postgres.Password}\n"));
}
