using System.Diagnostics;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>How a dispatch ended. The kind is known only for one that failed since the dispatcher started.</summary>
internal sealed record Ending(StoredDispatch Dispatch, FailureKind? Failure = null);

/// <summary>
/// What the service knows of a dispatch and the coordinator need not: who asked and when, its stages, its trace, and
/// those who wait for it. Other threads may use only its tasks.
/// </summary>
/// <param name="record">The parts of the record that the coordinator's entry lacks.</param>
internal sealed class DispatchNotes(DispatchRecord record, string traceParent = "")
{
    private const int MaxKeptStages = 200;

    private readonly TaskCompletionSource accepted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Ending> answered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly long arrivedAt = Stopwatch.GetTimestamp();
    private readonly List<Stage> stages = [];
    private long? startedAt;
    private int stageCount;
    private int stageStride = 1;

    public string RequestId => record.RequestId;

    /// <summary>Null for a dispatch of an earlier life.</summary>
    public DispatchTrace? Trace { get; private set; }

    public TimeSpan SinceArrival => Stopwatch.GetElapsedTime(arrivedAt);

    public TimeSpan SinceStart => Stopwatch.GetElapsedTime(startedAt ?? arrivedAt);

    /// <summary>Ends once the request is in the history. It never does for one whose disk fails.</summary>
    public Task Accepted => accepted.Task;

    public Task<Ending> Answered => answered.Task;

    /// <summary>It was asked for in this life of the dispatcher, and its caller does not have the ending yet.</summary>
    public bool AwaitsAnswer => Trace is not null && !Answered.IsCompleted;

    public static DispatchNotes Of(DispatchEntry entry) => (DispatchNotes)entry.Origin!;

    /// <summary>The notes on a dispatch from the history, which nobody will be waiting to answer.</summary>
    public static DispatchNotes Recovered(StoredDispatch stored)
    {
        var notes = new DispatchNotes(stored.Record);
        notes.stages.AddRange(stored.Stages);
        return notes;
    }

    public void Open(string id, DateTimeOffset now)
    {
        Trace = new DispatchTrace(id, record.Settings, traceParent);
        record.Id = id;
        record.TraceId = Trace.TraceId;
        record.CreateTime = Timestamp.FromDateTimeOffset(now);
    }

    public void Accept() => accepted.TrySetResult();

    public void BeginRun()
    {
        startedAt ??= Stopwatch.GetTimestamp();
        Trace?.BeginAttempt();
    }

    /// <summary>Keeps an even selection of a long run's stages, and always the last.</summary>
    public void Add(Stage stage)
    {
        if (stageCount > 0 && (stageCount - 1) % stageStride != 0)
        {
            stages.RemoveAt(stages.Count - 1);
        }

        if (stages.Count == MaxKeptStages)
        {
            var index = 0;
            stages.RemoveAll(_ => index++ % 2 == 1);
            stageStride *= 2;
        }

        stages.Add(stage);
        stageCount++;
    }

    public void End(DateTimeOffset now) => record.EndTime = Timestamp.FromDateTimeOffset(now);

    /// <summary>The rest of the delivery comes from the entry.</summary>
    public void NoteWaiting(int deviceCount) => record.Delivery = new Delivery { WaitingCount = deviceCount };

    public void Answer(Ending ending) => answered.SetResult(ending);

    /// <summary>The entry and these notes as one record, which other threads may read.</summary>
    public DispatchRecord RecordOf(DispatchEntry entry) => RecordMapping.ToWire(entry, record);

    public StoredDispatch Snapshot(DispatchEntry entry) => new(RecordOf(entry), [.. stages], entry.Result?.Shares ?? []);
}
