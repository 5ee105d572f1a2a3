using System.Diagnostics;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;
using DispatchRequest = NNNMesh.Core.Mesh.Dispatching.DispatchRequest;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>Follows each dispatch through the coordinator, and writes it down: on arrival, before the commit, and before the answer.</summary>
internal sealed class DispatchDesk(MeshState mesh, IHistory history, Legacy start, TimeProvider time, ILogger logger)
{
    /// <summary>The loop stands still while a decision is written, so a disk that hangs must not hold it for ever.</summary>
    private static readonly TimeSpan DiskPatience = TimeSpan.FromSeconds(10);

    /// <summary>In the coordinator's own order.</summary>
    private readonly List<OpenDispatch> open = [];
    private readonly Reconciler reconciler = new(history);
    private Func<Action<MeshState>, ValueTask>? post;
    private long lastSequence = start.LastSequence;
    private long runningRun;
    private bool isClosed;

    public NewsFeed News { get; } = new();

    /// <summary>The newest dispatch that told devices to switch.</summary>
    public DispatchRecord? LastCommanded { get; private set; }

    public int OpenCount => open.Count(dispatch => !dispatch.Current.IsFinal);

    /// <param name="postToLoop">Brings the end of a write back to the loop.</param>
    public async Task OpenAsync(Legacy legacy, Func<Action<MeshState>, ValueTask> postToLoop)
    {
        post = postToLoop;
        var recovered = await reconciler.RecoverAsync(legacy.Unsettled);
        LastCommanded = recovered.Find(dispatch => dispatch.Record.Id == legacy.LastCommanded?.Id)?.Record ?? legacy.LastCommanded;
    }

    public OpenDispatch? Find(Func<DispatchRecord, bool> matches) => open.Find(dispatch => matches(dispatch.Current.Record));

    /// <param name="record">What the caller gave. The desk adds the id, the time and the trace.</param>
    public OpenDispatch Submit(DispatchRequest request, DispatchRecord record, string traceParent)
    {
        if (isClosed)
        {
            throw MeshLoop.ShuttingDown();
        }

        request.Check();
        var id = StoredDispatch.NewId(++lastSequence);
        var trace = new DispatchTrace(id, request, traceParent);
        (record.Id, record.State, record.TraceId, record.CreateTime) = (id, DispatchState.Queued, trace.TraceId, Timestamp.FromDateTimeOffset(time.GetUtcNow()));
        var dispatch = new OpenDispatch(record, trace, isTracked: request.Warm);
        open.Add(dispatch);
        if (!mesh.Coordinator.Submit(request with { Id = id }, mesh.NowMs))
        {
            open.Remove(dispatch);
            trace.Abandon();
            throw new RpcException(new Status(StatusCode.ResourceExhausted, $"{DispatchQueue.MaxLength} dispatches are waiting already. Try again later."));
        }

        if (dispatch is { State: DispatchState.Queued, IsTracked: false })
        {
            Accept(dispatch);
        }

        return dispatch;
    }

    /// <summary>Ends a dispatch that is not yet decided, and returns whether it could.</summary>
    public bool Withdraw(OpenDispatch dispatch, DispatchState state, string reason)
    {
        dispatch.Withdrawal = (state, reason);
        return dispatch.State <= DispatchState.Running && mesh.Coordinator.Cancel(dispatch.Id, mesh.NowMs);
    }

    public void Close()
    {
        isClosed = true;

        // From the back, so that none starts in the place of another.
        foreach (var dispatch in Enumerable.Reverse(open).ToList())
        {
            Withdraw(dispatch, DispatchState.Interrupted, "The dispatcher was stopped before the decision. Nothing was switched.");
        }
    }

    /// <summary>Notes that a run has begun, and returns the trace context for its agents.</summary>
    public string Began(BeginRun begin)
    {
        var dispatch = open.First(dispatch => !dispatch.Current.IsFinal);
        if (begin.Run != runningRun)
        {
            runningRun = begin.Run;
            dispatch.Trace.BeginAttempt();
        }

        if (dispatch.State == DispatchState.Queued)
        {
            dispatch.StartedAt = Stopwatch.GetTimestamp();
            dispatch.Change(dispatch.Current.With(record => record.State = DispatchState.Running));
            Accept(dispatch);
        }

        return dispatch.Trace.TraceParent;
    }

    public void Progressed(string id, StageProgress progress)
    {
        var dispatch = Get(id);
        var stage = ResultMapping.StageOf(progress, Stopwatch.GetElapsedTime(dispatch.StartedAt));
        dispatch.Add(stage);
        dispatch.Trace.EndStage(stage);
        News.Publish(new WatchDispatchesResponse { Id = id, Stage = stage });
    }

    /// <summary>Returns once the decision is durable, or else why it is not.</summary>
    public string? Record(DispatchResult decision)
    {
        var dispatch = Get(decision.Request.Id);
        var decided = Decided(dispatch, decision);
        try
        {
            history.SaveAsync(decided).WaitAsync(DiskPatience).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is HistoryException or TimeoutException)
        {
            return $"{(error is HistoryException ? error.Message : "The disk that holds the history does not answer.")} Nothing was switched.";
        }

        dispatch.Change(decided);
        News.Publish(decided.Record);
        return null;
    }

    public void Finished(DispatchResult result)
    {
        var dispatch = Get(result.Request.Id);
        var ended = result.Request.DryRun ? Decided(dispatch, result) : ResultMapping.Delivered(dispatch.Current, result);
        ended = dispatch.Returns.Aggregate(ended, (settled, agent) => Reconciler.Settle(settled, agent.Agent, agent.LastAppliedId));
        End(dispatch, ended, DispatchState.Completed, "");
    }

    public void Failed(DispatchFailure failure)
    {
        var dispatch = Get(failure.Request.Id);
        var (state, reason) = failure.Kind == FailureKind.Cancelled ? dispatch.Withdrawal ?? (DispatchState.Cancelled, failure.Message) : (DispatchState.Failed, failure.Message);
        End(dispatch, dispatch.Snapshot(), state, reason, failure.Kind);
    }

    public void AgentReturned(string agent, string lastAppliedId)
    {
        open.Find(dispatch => dispatch.State == DispatchState.Committing)?.Returns.Add((agent, lastAppliedId));
        foreach (var settled in reconciler.AgentReturned(agent, lastAppliedId))
        {
            logger.Reconciled(settled.Record.Id, agent);
            LastCommanded = LastCommanded?.Id == settled.Record.Id ? settled.Record : LastCommanded;
        }
    }

    private OpenDispatch Get(string id) => open.First(dispatch => dispatch.Id == id);

    private void Accept(OpenDispatch dispatch)
    {
        mesh.SaveRoster();
        dispatch.Accepted = history.SaveAsync(dispatch.Current);
        News.Publish(dispatch.Current.Record);
    }

    private StoredDispatch Decided(OpenDispatch dispatch, DispatchResult decision) =>
        ResultMapping.Decided(dispatch.Snapshot(), decision, mesh.View(), Stopwatch.GetElapsedTime(dispatch.StartedAt));

    private void End(OpenDispatch dispatch, StoredDispatch last, DispatchState state, string reason, FailureKind? failure = null)
    {
        var ended = last.With(record => (record.State, record.Reason, record.EndTime) = (state, reason, Timestamp.FromDateTimeOffset(time.GetUtcNow())));
        dispatch.Change(ended);
        LastCommanded = ended.Commanded ? ended.Record : LastCommanded;
        reconciler.Keep(ended);
        DispatchMetrics.Ended(ended.Record, Stopwatch.GetElapsedTime(dispatch.ArrivedAt));
        dispatch.Trace.End(ended.Record, logger);

        mesh.SaveRoster();
        _ = AnswerAsync(dispatch, new Ending(ended, failure), state == DispatchState.Superseded ? Task.CompletedTask : history.SaveAsync(ended));
    }

    // A write that fails here does not undo the commit. The decision is already durable, and the history tries the rest again.
    private async Task AnswerAsync(OpenDispatch dispatch, Ending ending, Task saved)
    {
        await saved.WaitAsync(DiskPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await post!(_ =>
        {
            open.Remove(dispatch);
            News.Publish(ending.Dispatch.Record);
        }).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        dispatch.End(ending);
    }
}
