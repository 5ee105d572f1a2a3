using Google.Protobuf.WellKnownTypes;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Dispatcher.History.Tables;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.History;

/// <summary>The contents of format-1.db, which use every stored field. They must not change.</summary>
internal static class SampleHistory
{
    /// <summary>Format 1 has none, but every write of a later one does.</summary>
    public static DispatcherState State { get; } = new(new Term(ulong.MaxValue - 1, 7), FirstEpoch: 1L << 40, new FleetRelease(2, "operator:day-shift"));

    public static StoredAgent[] Roster { get; } =
    [
        new("east", [new DeviceEntry("a", 1.5, Fallback.On), new DeviceEntry("bé", -2, Fallback.Off)], new([DeviceFlags.On | DeviceFlags.Locked, DeviceFlags.ForcedOff], [], [], true)),
        new("west", [new DeviceEntry("c", 4, Fallback.Hold)], new([DeviceFlags.None], [], [], false)),
    ];

    public static StoredDispatch[] Dispatches { get; } =
    [
        Of(1, DispatchState.Completed, [
            new Share("east", ["a", "bé"], ShareOutcome.Acknowledged) { Choices = [Choice.On | Choice.Switched, Choice.Held] },
            new Share("west", ["c"], ShareOutcome.Missing) { Reason = "stopped answering", AssumedKw = [4] },
        ]),
        Of(2, DispatchState.Failed, []),
        Of(3, DispatchState.Committing, [
            new Share("east", ["a", "bé"], ShareOutcome.Commanded) { Choices = [Choice.On, Choice.Off], PendingKw = 1.5 },
            new Share("west", ["c"], ShareOutcome.Commanded) { Choices = [Choice.On | Choice.Switched], PendingKw = 4 },
        ]),
    ];

    public static string Format1Path => Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "History", "format-1.db");

    public static SqlHistory Open(string folder, Retention? retention = null, TimeProvider? time = null) =>
        new(new HistoryFile(folder), retention ?? Retention.KeepAll, time ?? TimeProvider.System);

    public static StoredDispatch Of(long sequence, DispatchState state, Share[] shares) => new(
        new DispatchRecord
        {
            Id = $"{sequence}-0000000f",
            RequestId = $"request-{sequence}",
            State = state,
            Caller = "operator:night-shift",
            CreateTime = Timestamp.FromDateTimeOffset(DateTimeOffset.FromUnixTimeSeconds(1_800_000_000 + sequence)),
            Settings = new DispatchSettings { TargetKw = 5.5 },
            Outcome = shares.Length == 0 ? null : new() { TargetKw = 5.5, Cost = 2.25, PowerKw = 5.5 },
            Delivery = shares.Length == 0 ? null : new() { UnacknowledgedCount = shares.Where(share => share.Outcome == ShareOutcome.Commanded).Sum(share => share.Ids.Length) },
        },
        [new Stage { Number = 0, Price = 0.25 }, new Stage { Number = 1, Cost = 2.25 }],
        shares);

    public static async Task WriteAsync(string folder)
    {
        using var history = Open(folder);
        await history.WriteAsync(new HistoryBatch(State, Dispatches, Roster));
    }

    public static Task SaveAsync(this SqlHistory history, IEnumerable<StoredDispatch> dispatches) =>
        history.WriteAsync(new HistoryBatch(State, [.. dispatches], Roster: null));

    public static void AssertIsIn(IHistory history)
    {
        foreach (var expected in Dispatches)
        {
            var found = history.Find(expected.Record.Id)!;
            Assert.Equal(expected.Record, found.Record);
            Assert.Equal(expected.Record, history.FindByRequest(expected.Record.RequestId)!.Record);
            Assert.Equal(expected.Stages, found.Stages);
            Assert.Equal(expected.Shares.Select(Spell), found.Shares.Select(Spell));
        }

        var atStart = history.ReadAtStart();
        Assert.Equal((3, "3-0000000f", 3), (atStart.LastSequence, atStart.LastCommanded!.Id, Assert.Single(atStart.Unsettled).Sequence));
        Assert.Equal(Roster.SelectMany(agent => agent.Devices), atStart.Roster.SelectMany(agent => agent.Devices));
        Assert.Equal(Roster.SelectMany(agent => agent.Status.Flags), atStart.Roster.SelectMany(agent => agent.Status.Flags));
        Assert.Equal([("east", true), ("west", false)], atStart.Roster.Select(agent => (agent.Name, agent.Status.UnderCommand)));

        static string Spell(Share share) => string.Join('|', [share.Agent, share.Outcome, share.Reason, share.PendingKw, .. share.Ids, .. share.Choices, .. share.AssumedKw]);
    }

    public static async Task AssertTakesFormat2Async(IHistory history)
    {
        var share = new Share("east", ["a", "bé"], ShareOutcome.Missing) { AssumedKw = [1.5, 0], Range = new PowerRange(-2, 1.5) };
        var east = Roster[0];
        double[] drawKw = [.. east.Devices.Select((_, index) => index == 0 ? 1.8 : double.NaN)];
        east = east with { CountedFallback = new CountedFallback(4, 1200), Status = east.Status with { DrawKw = drawKw } };
        StoredAgent[] roster = [east, Roster[1]];

        await history.WriteAsync(new HistoryBatch(State, [Of(4, DispatchState.Completed, [share])], roster));

        Assert.Equal(State, history.ReadAtStart().State);
        Assert.Equal([new CountedFallback(4, 1200), null], history.ReadAtStart().Roster.Select(agent => agent.CountedFallback));
        Assert.Equal([drawKw, []], history.ReadAtStart().Roster.Select(agent => agent.Status.DrawKw));
        Assert.Equal([new PowerRange(-2, 1.5)], history.Find("4-0000000f")!.Shares.Select(found => found.Range));
    }
}
