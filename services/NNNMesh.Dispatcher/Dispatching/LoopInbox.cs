using System.Threading.Channels;
using Grpc.Core;
using NNNMesh.Core.Input;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>The one way into the <see cref="DispatcherLoop"/>. Streams and calls queue work here, and wait when it is full.</summary>
internal sealed class LoopInbox
{
    private const int MaxQueuedWork = 4096;

    private readonly Channel<Action<CoordinatorHost>> queue =
        Channel.CreateBounded<Action<CoordinatorHost>>(new BoundedChannelOptions(MaxQueuedWork) { SingleReader = true });

    public static RpcException ShuttingDown() => new(new Status(StatusCode.Unavailable, "The dispatcher is shutting down."));

    public IAsyncEnumerable<Action<CoordinatorHost>> ReadAllAsync() => queue.Reader.ReadAllAsync();

    /// <summary>What is queued is still done.</summary>
    public void Close() => queue.Writer.TryComplete();

    /// <summary>Queues work that must not fail: an exception in it stops the service.</summary>
    public async ValueTask PostAsync(Action<CoordinatorHost> work)
    {
        try
        {
            await queue.Writer.WriteAsync(work);
        }
        catch (ChannelClosedException)
        {
            throw ShuttingDown();
        }
    }

    /// <summary>For work that nobody waits for, and that means nothing once the loop has ended.</summary>
    public async Task PostIfOpenAsync(Action<CoordinatorHost> work) =>
        await PostAsync(work).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Runs work on the loop, and returns its result. A refusal comes back to the caller.</summary>
    public async Task<T> RunAsync<T>(Func<CoordinatorHost, T> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        await PostAsync(host =>
        {
            try
            {
                result.SetResult(work(host));
            }
            catch (Exception refusal) when (refusal is RpcException or InputException)
            {
                result.SetException(refusal);
            }
        });
        return await result.Task.WaitAsync(cancellation);
    }
}
