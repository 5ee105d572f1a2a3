using System.Diagnostics;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>How a dispatch ended. The kind is known only for one that failed since the dispatcher started.</summary>
internal sealed record Ending(StoredDispatch Dispatch, FailureKind? Failure = null);

/// <summary>A dispatch from its arrival until its end is in the history. Other threads may use only its id and its tasks.</summary>
internal sealed class OpenDispatch(DispatchRecord record, DispatchTrace trace, bool isTracked)
{
    private const int MaxKeptStages = 200;

    private readonly TaskCompletionSource<Ending> ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<Stage> stages = [];
    private int stageCount;
    private int stageStride = 1;

    public string Id { get; } = record.Id;

    public StoredDispatch Current { get; private set; } = new(record, [], []);

    public DispatchState State => Current.Record.State;

    public DispatchTrace Trace => trace;

    /// <summary>One step of a tracking stream. It enters the history only when it starts, since it may be superseded.</summary>
    public bool IsTracked => isTracked;

    public long ArrivedAt { get; } = Stopwatch.GetTimestamp();

    public long StartedAt { get; set; }

    /// <summary>Ends once the dispatch is in the history.</summary>
    public Task Accepted { get; set; } = Task.CompletedTask;

    public Task<Ending> Ended => ended.Task;

    /// <summary>What to record if the coordinator cancels it.</summary>
    public (DispatchState State, string Reason)? Withdrawal { get; set; }

    /// <summary>The agents that registered anew during the commit, and the last commit that each had applied.</summary>
    public List<(string Agent, string LastAppliedId)> Returns { get; } = [];

    /// <summary>The dispatch with its stages so far.</summary>
    public StoredDispatch Snapshot() => Current with { Stages = [.. stages] };

    public void Change(StoredDispatch changed) => Current = changed;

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

    public void End(Ending ending) => ended.SetResult(ending);
}
