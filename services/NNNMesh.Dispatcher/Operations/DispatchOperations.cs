using System.Runtime.CompilerServices;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.Leading;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using CancelAsked = NNNMesh.Core.Mesh.Dispatching.CancelAsked;
using DispatchAsked = NNNMesh.Core.Mesh.Dispatching.DispatchAsked;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>
/// Starts, follows and reads dispatches, with the role checks, for gRPC and the console alike.
/// A refusal is an <see cref="InputException"/> or an <see cref="RpcException"/>. Callers must not change what they get.
/// </summary>
internal sealed class DispatchOperations(
    LoopInbox loop, Leadership leadership, TrackingNotes tracking, IHostApplicationLifetime lifetime)
    : IDisposable
{
    /// <summary>However short a deadline, a sound disk has time to say whether a request id is known.</summary>
    private const long LeastSearchMs = 500;

    /// <summary>Held from the search for a request id until its dispatch is open, so that two tries cannot both find nothing.</summary>
    private readonly SemaphoreSlim requestIdGate = new(1);

    private IHistory History => leadership.Turn.History;

    public async IAsyncEnumerable<DispatchResponse> DispatchAsync(
        Caller caller,
        DispatchRequest request,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        caller.MustOperate();
        var detail = ShareMapping.DetailOf(request.DeviceDetail, DeviceDetail.All);
        using var followed = await StartAsync(caller, request, cancellation);
        if (await followed.IsAcceptedAsync(cancellation))
        {
            yield return new DispatchResponse { Accepted = followed.First };
        }

        await foreach (var news in followed.NewsAsync(cancellation).Where(news => news.Stage is not null))
        {
            yield return new DispatchResponse { Stage = news.Stage };
        }

        var ending = await followed.Ended.WaitAsync(cancellation);
        foreach (var share in ShareMapping.ToWire(ending.Dispatch.Shares, detail))
        {
            yield return new DispatchResponse { Share = share };
        }

        var record = ending.Dispatch.Record;
        yield return new DispatchResponse { Result = record };
        if (record.State != DispatchState.Completed)
        {
            throw ending.Failure switch
            {
                FailureKind.Invalid => new InputException(record.Reason),
                FailureKind.NotRecorded => Refusals.Of(StatusCode.ResourceExhausted, record.Reason),
                _ => Refusals.Of(StatusCode.Aborted, record.Reason),
            };
        }
    }

    public IAsyncEnumerable<TrackResponse> TrackAsync(
        Caller caller, IAsyncEnumerable<TrackRequest> targets, CancellationToken cancellation)
    {
        caller.MustOperate();
        return new TrackingStream(loop, tracking, caller).RunAsync(targets, lifetime.ApplicationStopping, cancellation);
    }

    public async IAsyncEnumerable<GetDispatchResponse> GetDispatchAsync(
        Caller caller,
        GetDispatchRequest request,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        caller.MustView();
        var id = Refusals.Required(request.Id, "id");
        var detail = ShareMapping.DetailOf(request.DeviceDetail, DeviceDetail.All);
        var dispatch = await loop.RunAsync(FindUnended, cancellation) ?? await EndedAsync(id, cancellation);
        foreach (var stage in dispatch.Stages)
        {
            yield return new GetDispatchResponse { Stage = stage };
        }

        foreach (var share in ShareMapping.ToWire(dispatch.Shares, detail))
        {
            yield return new GetDispatchResponse { Share = share };
        }

        yield return new GetDispatchResponse { Record = dispatch.Record };

        StoredDispatch? FindUnended(CoordinatorHost host) =>
            host.Coordinator.Recent.FirstOrDefault(entry => entry.Id == id) is { IsFinal: false } open
                ? DispatchNotes.Of(open).Snapshot(open)
                : null;
    }

    public async Task<ListDispatchesResponse> ListDispatchesAsync(
        Caller caller, ListDispatchesRequest request, CancellationToken cancellation)
    {
        caller.MustView();
        var size = Paging.SizeOf(request.PageSize);
        var belowSequence = PageStart.Parse(request.PageToken)?.Number ?? long.MaxValue;
        return await Refusals.ReadAsync(() => HistoryPages.Read(History, belowSequence, size), cancellation);
    }

    /// <param name="subscribed">Called once no news can be missed any more.</param>
    public IAsyncEnumerable<WatchDispatchesResponse> WatchDispatchesAsync(
        Caller caller,
        WatchDispatchesRequest request,
        Func<Task> subscribed,
        CancellationToken cancellation)
    {
        caller.MustView();
        return request.Id.Length == 0
            ? WatchAllAsync(subscribed, cancellation)
            : WatchOneAsync(request.Id, subscribed, cancellation);
    }

    public async Task<CancelDispatchResponse> CancelDispatchAsync(
        Caller caller, CancelDispatchRequest request, CancellationToken cancellation)
    {
        caller.MustOperate();
        var id = Refusals.Required(request.Id, "id");
        await loop.RunAsync(host => host.Handle(new CancelAsked(id, caller.Name)), cancellation);
        var record = (await EndedAsync(id, cancellation)).Record;
        return record.State == DispatchState.Cancelled
            ? new CancelDispatchResponse { Record = record }
            : throw Refusals.Of(
                StatusCode.FailedPrecondition, $"It is too late to cancel dispatch {id}, whose state is {record.State.Name()}.");
    }

    public void Dispose() => requestIdGate.Dispose();

    private async IAsyncEnumerable<WatchDispatchesResponse> WatchAllAsync(
        Func<Task> subscribed,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var subscription = await loop.RunAsync(host => host.News.Subscribe(), CancellationToken.None);
        await subscribed();
        await foreach (var news in subscription.ReadAllAsync(cancellation))
        {
            yield return news;
        }
    }

    private async IAsyncEnumerable<WatchDispatchesResponse> WatchOneAsync(
        string id,
        Func<Task> subscribed,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var followed = await FollowAsync(id, cancellation);
        await subscribed();
        await foreach (var news in followed.NewsAsync(cancellation))
        {
            yield return news;
        }

        var ending = await followed.Ended.WaitAsync(cancellation);
        yield return new WatchDispatchesResponse { Id = id, Record = ending.Dispatch.Record };
    }

    private async Task<FollowedDispatch> StartAsync(Caller caller, DispatchRequest request, CancellationToken cancellation)
    {
        var checkedRequest = RequestMapping.ToCore(request.Settings, caller);
        var record = RequestMapping.RecordOf(request.Settings, caller, request.RequestId);
        var notes = new DispatchNotes(record, Telemetry.TraceParent);
        var asked = new DispatchAsked(checkedRequest, notes) { Caller = caller.Name };
        if (request.RequestId.Length == 0)
        {
            return await SubmitAsync(asked);
        }

        // The search reads the disk, and its time comes out of the dispatch's own.
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromMilliseconds(Math.Max(checkedRequest.EffectiveTimeoutMs, LeastSearchMs)));
        try
        {
            await requestIdGate.WaitAsync(deadline.Token);
            try
            {
                var first = await FindFirstTryAsync(record, deadline.Token);
                var waitedMs = (long)notes.SinceArrival.TotalMilliseconds;
                return first ?? await SubmitAsync(asked with { WaitedMs = waitedMs });
            }
            finally
            {
                requestIdGate.Release();
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Refusals.Of(
                StatusCode.ResourceExhausted, "The history could not be searched for the request id by the deadline. This try switched nothing.");
        }
    }

    private Task<FollowedDispatch> SubmitAsync(DispatchAsked asked) =>
        loop.RunAsync(host => FollowedDispatch.Of(host.Submit(asked), host.News), CancellationToken.None);

    private async Task<FollowedDispatch?> FindFirstTryAsync(DispatchRecord asked, CancellationToken cancellation)
    {
        var first = await FindAsync(
            entry => DispatchNotes.Of(entry).RequestId == asked.RequestId,
            () => History.FindByRequest(asked.RequestId),
            cancellation);
        if (first is null || RequestMapping.AskTheSame(first.First, asked))
        {
            return first;
        }

        first.Dispose();
        throw Refusals.Of(
            StatusCode.AlreadyExists,
            $"The request id {SafeText.Quote(asked.RequestId)} belongs to dispatch {first.First.Id}, which had other settings.");
    }

    private async Task<FollowedDispatch> FollowAsync(string id, CancellationToken cancellation) =>
        await FindAsync(entry => entry.Id == id, () => History.Find(id), cancellation) ?? throw Refusals.NotFound("dispatch", id);

    /// <summary>The coordinator lets go of a dispatch only once its ending is in the history, so looking in this order cannot miss it.</summary>
    private async Task<FollowedDispatch?> FindAsync(
        Func<DispatchEntry, bool> matches, Func<StoredDispatch?> findStored, CancellationToken cancellation)
    {
        if (await loop.RunAsync(FindRecent, cancellation) is { } recent)
        {
            return recent;
        }

        var stored = await Refusals.ReadAsync(findStored, cancellation);
        return stored is null ? null : new FollowedDispatch(new Ending(stored));

        FollowedDispatch? FindRecent(CoordinatorHost host) =>
            host.Coordinator.Recent.FirstOrDefault(matches) is { } entry ? FollowedDispatch.Of(entry, host.News) : null;
    }

    private async Task<StoredDispatch> EndedAsync(string id, CancellationToken cancellation)
    {
        using var followed = await FollowAsync(id, cancellation);
        return (await followed.Ended.WaitAsync(cancellation)).Dispatch;
    }
}
