using Microsoft.Data.Sqlite;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.History;

public sealed class HistoryFileTests : IDisposable
{
    private static readonly string Format1 = SampleHistory.Format1Path;

    private readonly ScratchFolder folder = new();

    private string FilePath => folder.PathOf(HistoryFile.Name);

    [Fact]
    public void A_history_of_format_1_reads_back_whole()
    {
        File.Copy(Format1, FilePath);

        using var history = SampleHistory.Open(folder.Root);

        SampleHistory.AssertIsIn(history);
    }

    [Fact]
    public async Task A_history_of_format_1_takes_a_term_a_release_ranges_and_counted_fallbacks()
    {
        File.Copy(Format1, FilePath);
        using var migrated = SampleHistory.Open(folder.Root);

        Assert.Null(migrated.ReadAtStart().State);
        await SampleHistory.AssertTakesFormat2Async(migrated);
        Assert.Equal([null, null], migrated.Find("1-0000000f")!.Shares.Select(found => found.Range));
    }

    [Theory]
    [InlineData("text", "is damaged")]
    [InlineData("empty", "is damaged")]
    [InlineData("cut short", "is damaged")]
    [InlineData("zeroed page", "is damaged")]
    [InlineData("PRAGMA user_version = 3", "has format 3")]
    [InlineData("PRAGMA application_id = 7", "not an NNNMesh history")]
    public void A_file_that_cannot_be_trusted_is_refused_and_left_as_it_is(string harm, string message)
    {
        var sound = File.ReadAllBytes(Format1);
        folder.Write(HistoryFile.Name, harm switch
        {
            "text" => "Some notes that were saved under the wrong name, and that their owner still wants."u8.ToArray(),
            "empty" => [],
            "cut short" => sound[..(sound.Length / 2)],
            "zeroed page" => [.. sound[..^4096], .. new byte[4096]],
            _ => sound,
        });
        if (harm.StartsWith("PRAGMA", StringComparison.Ordinal))
        {
            using var connection = Connect();
            connection.Execute(harm);
        }

        var before = File.ReadAllBytes(FilePath);

        Assert.Contains(message, Assert.Throws<HistoryException>(() => SampleHistory.Open(folder.Root)).Message);
        Assert.Equal(before, File.ReadAllBytes(FilePath));
    }

    [Fact]
    public async Task A_folder_serves_one_dispatcher_at_a_time_and_a_half_made_file_is_no_obstacle()
    {
        folder.Write($"{HistoryFile.Name}.new", "left by a crash");
        using (SampleHistory.Open(folder.Root))
        {
            Assert.Contains("Another dispatcher", Assert.Throws<HistoryException>(() => SampleHistory.Open(folder.Root)).Message);
        }

        await SampleHistory.WriteAsync(folder.Root);
    }

    [Fact]
    public async Task A_dispatch_of_a_large_fleet_takes_under_two_bits_a_device()
    {
        string[] ids = [.. Enumerable.Range(0, 100_000).Select(i => $"water-heater-{i}")];
        var random = new Random(1);
        var sizes = new List<long>();
        foreach (var sequences in new[] { Enumerable.Range(1, 1), Enumerable.Range(2, 20) })
        {
            using (var history = SampleHistory.Open(folder.Root))
            {
                await history.SaveAsync(sequences.Select(sequence => SampleHistory.Of(sequence, DispatchState.Completed, [
                    new Share("east", ids, ShareOutcome.Acknowledged) { Choices = [.. ids.Select(_ => (Choice)random.Next(2) | (random.Next(50) == 0 ? Choice.Switched : 0))] }])));
            }

            sizes.Add(new FileInfo(FilePath).Length);
        }

        Assert.InRange((sizes[1] - sizes[0]) / 20, ids.Length / 8, ids.Length / 4);
    }

    public void Dispose() => folder.Dispose();

    private SqliteConnection Connect()
    {
        var connection = new SqliteConnection($"Data Source={FilePath};Pooling=false");
        connection.Open();
        return connection;
    }
}
