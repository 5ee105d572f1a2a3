using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.History;

public sealed class HistoryFileTests : IDisposable
{
    private static readonly string Format1 = Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "History", "format-1.db");

    private readonly ScratchFolder folder = new();

    private string FilePath => folder.PathOf(HistoryFile.Name);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_history_reads_back_whole_whether_written_now_or_in_format_1(bool fromFormat1)
    {
        if (fromFormat1)
        {
            File.Copy(Format1, FilePath);
        }
        else
        {
            await SampleHistory.WriteAsync(folder.Root);
        }

        using var history = SampleHistory.Open(folder.Root);

        foreach (var expected in SampleHistory.Dispatches)
        {
            var found = history.Find(expected.Record.Id)!;
            Assert.Equal(expected.Record, found.Record);
            Assert.Equal(expected.Record, history.FindByRequest(expected.Record.RequestId)!.Record);
            Assert.Equal(expected.Stages, found.Stages);
            Assert.Equal(expected.Shares.Select(Spell), found.Shares.Select(Spell));
        }

        var atStart = history.ReadAtStart();
        Assert.Equal((3, "3-0000000f", 3), (atStart.LastSequence, atStart.LastCommanded!.Id, Assert.Single(atStart.Unsettled).Sequence));
        Assert.Equal(SampleHistory.Roster.SelectMany(agent => agent.Devices), atStart.Roster.SelectMany(agent => agent.Devices));
        Assert.Equal(SampleHistory.Roster.SelectMany(agent => agent.Status.Flags), atStart.Roster.SelectMany(agent => agent.Status.Flags));
        Assert.Equal([("east", true), ("west", false)], atStart.Roster.Select(agent => (agent.Name, agent.Status.UnderCommand)));

        static string Spell(Share share) => string.Join('|', [share.Agent, share.Outcome, share.Reason, share.PendingKw, .. share.Ids, .. share.Choices, .. share.AssumedKw]);
    }

    [Fact]
    public async Task A_history_of_format_1_takes_a_term_a_release_ranges_and_counted_fallbacks()
    {
        File.Copy(Format1, FilePath);
        var share = new Share("east", ["a", "bé"], ShareOutcome.Missing) { AssumedKw = [1.5, 0], Range = new PowerRange(-2, 1.5) };
        var east = SampleHistory.Roster[0];
        double[] drawKw = [.. east.Devices.Select((_, index) => index == 0 ? 1.8 : double.NaN)];
        east = east with { CountedFallback = new CountedFallback(4, 1200), Status = east.Status with { DrawKw = drawKw } };
        StoredAgent[] roster = [east, SampleHistory.Roster[1]];
        using (var migrated = SampleHistory.Open(folder.Root))
        {
            Assert.Null(migrated.ReadAtStart().State);
            await migrated.WriteAsync(new HistoryBatch(SampleHistory.State, [SampleHistory.Of(4, DispatchState.Completed, [share])], roster));
        }

        using var history = SampleHistory.Open(folder.Root);

        Assert.Equal(SampleHistory.State, history.ReadAtStart().State);
        Assert.Equal([new CountedFallback(4, 1200), null], history.ReadAtStart().Roster.Select(agent => agent.CountedFallback));
        Assert.Equal([drawKw, []], history.ReadAtStart().Roster.Select(agent => agent.Status.DrawKw));
        Assert.Equal([new PowerRange(-2, 1.5)], history.Find("4-0000000f")!.Shares.Select(found => found.Range));
        Assert.Equal([null, null], history.Find("1-0000000f")!.Shares.Select(found => found.Range));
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

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_oldest_go_by_age_or_by_size_with_their_layouts(bool byAge)
    {
        // Dispatch n is made n seconds into the samples' time, so that at this moment the first 400 are over a day old.
        var time = new FakeTimeProvider(DateTimeOffset.FromUnixTimeSeconds(1_800_000_401).AddDays(1));
        var random = new Random(1);
        using (var unlimited = SampleHistory.Open(folder.Root))
        {
            await unlimited.SaveAsync(Enumerable.Range(1, 1000).Select(sequence => SampleHistory.Of(
                sequence, DispatchState.Completed, [new Share("east", [random.GetHexString(4000)], ShareOutcome.Acknowledged) { Choices = [Choice.On] }])));
        }

        using var history = SampleHistory.Open(folder.Root, byAge ? new Retention(Days: 1) : Retention.KeepAll with { Megabytes = 2 }, time);

        await Dispatching.TestMesh.UntilAsync(() => Task.FromResult(history.List(long.MaxValue, 1000).Count <= (byAge ? 600 : 400)));
        var kept = history.List(long.MaxValue, 1000);
        Assert.Equal(("1000-0000000f", byAge ? 600 : 400), (kept[0].Id, kept.Count));
        Assert.Equal(4000, history.Find(kept[^1].Id)!.Shares[0].Ids[0].Length);
        using var connection = Connect();
        Assert.Equal(kept.Count, connection.Number("SELECT count(*) FROM layouts"));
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
