using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>One caller's hold on a dispatch, alike for one that is open and one that has ended.</summary>
internal sealed class FollowedDispatch : IDisposable
{
    private readonly Subscription? subscription;
    private readonly IReadOnlyList<Stage> pastStages;
    private readonly Task accepted;

    public FollowedDispatch(Ending ending)
    {
        First = ending.Dispatch.Record;
        pastStages = ending.Dispatch.Stages;
        accepted = Task.CompletedTask;
        Ended = Task.FromResult(ending);
    }

    private FollowedDispatch(StoredDispatch soFar, DispatchNotes notes, NewsFeed news)
    {
        First = soFar.Record;
        pastStages = soFar.Stages;
        accepted = notes.Accepted;
        Ended = notes.Answered;
        subscription = news.Subscribe(First.Id);
    }

    /// <summary>The record when the caller came.</summary>
    public DispatchRecord First { get; }

    public Task<Ending> Ended { get; }

    /// <summary>Only the loop may call this.</summary>
    public static FollowedDispatch Of(DispatchEntry entry, NewsFeed news)
    {
        var notes = DispatchNotes.Of(entry);
        var soFar = notes.Snapshot(entry);
        return notes.AwaitsAnswer ? new FollowedDispatch(soFar, notes, news) : new FollowedDispatch(new Ending(soFar, entry.Failure));
    }

    /// <summary>Waits until the dispatch is in the history. False when it ended before the request alone could be written.</summary>
    public async Task<bool> IsAcceptedAsync(CancellationToken cancellation)
    {
        await Task.WhenAny(accepted, Ended).WaitAsync(cancellation);
        return accepted.IsCompleted;
    }

    /// <summary>All its news but the final record.</summary>
    public IAsyncEnumerable<WatchDispatchesResponse> NewsAsync(CancellationToken cancellation) =>
        pastStages.Select(stage => new WatchDispatchesResponse { Id = First.Id, Stage = stage }).ToAsyncEnumerable()
            .Concat(subscription?.ReadAllAsync(cancellation) ?? AsyncEnumerable.Empty<WatchDispatchesResponse>());

    public void Dispose() => subscription?.Dispose();
}
