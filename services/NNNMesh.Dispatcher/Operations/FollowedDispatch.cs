using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>One caller's hold on a dispatch, alike for one that is open and one from the history.</summary>
internal sealed class FollowedDispatch : IDisposable
{
    private readonly Subscription? subscription;
    private readonly IReadOnlyList<Stage> pastStages;
    private readonly Task accepted;

    /// <summary>Only the loop may call this one.</summary>
    public FollowedDispatch(OpenDispatch open, NewsFeed news)
    {
        (First, pastStages, accepted, Ended) = (open.Current.Record, open.Snapshot().Stages, open.Accepted, open.Ended);
        subscription = news.Subscribe(open.Id);
    }

    public FollowedDispatch(StoredDispatch ended) =>
        (First, pastStages, accepted, Ended) = (ended.Record, ended.Stages, Task.CompletedTask, Task.FromResult(new Ending(ended)));

    /// <summary>The record when the caller came.</summary>
    public DispatchRecord First { get; }

    public Task<Ending> Ended { get; }

    /// <summary>Waits until the dispatch is in the history. False when that could not be written.</summary>
    public async Task<bool> IsAcceptedAsync(CancellationToken cancellation)
    {
        await Task.WhenAny(accepted, Ended).WaitAsync(cancellation);
        return !accepted.IsFaulted;
    }

    /// <summary>All its news but the final record.</summary>
    public IAsyncEnumerable<WatchDispatchesResponse> NewsAsync(CancellationToken cancellation) =>
        pastStages.Select(stage => new WatchDispatchesResponse { Id = First.Id, Stage = stage }).ToAsyncEnumerable()
            .Concat(subscription?.ReadAllAsync(cancellation) ?? AsyncEnumerable.Empty<WatchDispatchesResponse>());

    public void Dispose() => subscription?.Dispose();
}
