using System.Threading.Channels;
using Grpc.Core;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>One reader's queue of news. Disposing of it ends the subscription, from any thread.</summary>
/// <param name="dispatchId">Null for the news of all dispatches.</param>
internal sealed class Subscription(string? dispatchId) : IDisposable
{
    private const int MaxBacklog = 4096;

    private readonly Channel<WatchDispatchesResponse> backlog =
        Channel.CreateBounded<WatchDispatchesResponse>(new BoundedChannelOptions(MaxBacklog) { SingleReader = true });

    private volatile bool isOver;

    public bool IsOver => isOver;

    public bool FollowsAll => dispatchId is null;

    /// <summary>For one dispatch, it ends before the final record, which <see cref="DispatchNotes.Answered"/> gives.</summary>
    public IAsyncEnumerable<WatchDispatchesResponse> ReadAllAsync(CancellationToken cancellation) => backlog.Reader.ReadAllAsync(cancellation);

    public void Offer(WatchDispatchesResponse news)
    {
        if (FollowsAll && !backlog.Writer.TryWrite(news))
        {
            backlog.Writer.TryComplete(new RpcException(new Status(StatusCode.ResourceExhausted, $"The watcher fell {MaxBacklog} replies behind.")));
            Dispose();
        }
        else if (news.Id == dispatchId && news.Record?.State >= DispatchState.Completed)
        {
            Dispose();
        }
        else if (news.Id == dispatchId)
        {
            // A slow reader of one dispatch misses some stages, and still gets its result.
            backlog.Writer.TryWrite(news);
        }
    }

    public void Dispose()
    {
        isOver = true;
        backlog.Writer.TryComplete();
    }
}

/// <summary>Hands the dispatches' news to their watchers. No watcher can hold up the loop.</summary>
internal sealed class NewsFeed
{
    private const int MaxWatchers = 1000;

    private readonly List<Subscription> subscriptions = [];

    /// <param name="dispatchId">Null for the news of all dispatches. Only those watchers are limited, since the others end with their dispatch.</param>
    public Subscription Subscribe(string? dispatchId = null)
    {
        subscriptions.RemoveAll(subscription => subscription.IsOver);
        if (dispatchId is null && subscriptions.Count(subscription => subscription.FollowsAll) >= MaxWatchers)
        {
            throw new RpcException(new Status(StatusCode.ResourceExhausted, $"The dispatcher has {MaxWatchers} watchers already."));
        }

        subscriptions.Add(new Subscription(dispatchId));
        return subscriptions[^1];
    }

    public void Publish(DispatchRecord record) => Publish(new WatchDispatchesResponse { Id = record.Id, Record = record });

    public void Publish(WatchDispatchesResponse news)
    {
        subscriptions.RemoveAll(subscription => subscription.IsOver);
        subscriptions.ForEach(subscription => subscription.Offer(news));
    }
}
