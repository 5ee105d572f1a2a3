using System.Threading.Channels;
using Grpc.Core;
using NNNMesh.Core.Input;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>Work for the loop.</summary>
/// <param name="Refuse">Runs in its place on a standby. Without it the work is then dropped.</param>
internal readonly record struct LoopWork(Action<CoordinatorHost> Run, Action<RpcException>? Refuse);

/// <summary>The one way into the <see cref="DispatcherLoop"/>. Streams and calls queue work here, and wait when it is full.</summary>
internal sealed class LoopInbox
{
    private const int MaxQueuedWork = 4096;

    private readonly Channel<LoopWork> queue =
        Channel.CreateBounded<LoopWork>(new BoundedChannelOptions(MaxQueuedWork) { SingleReader = true });

    public static RpcException ShuttingDown() => new(new Status(StatusCode.Unavailable, "The dispatcher is shutting down."));

    public IAsyncEnumerable<LoopWork> ReadAllAsync() => queue.Reader.ReadAllAsync();

    /// <summary>What is queued is still done.</summary>
    public void Close() => queue.Writer.TryComplete();

    /// <summary>Queues work that must not fail: an exception in it stops the service.</summary>
    public async ValueTask PostAsync(Action<CoordinatorHost> work, Action<RpcException>? refuse = null)
    {
        try
        {
            await queue.Writer.WriteAsync(new LoopWork(work, refuse));
        }
        catch (ChannelClosedException)
        {
            throw ShuttingDown();
        }
    }

    /// <summary>For work that nobody waits for, and that means nothing once the loop has ended.</summary>
    public async Task PostIfOpenAsync(Action<CoordinatorHost> work, Action<RpcException>? refuse = null) =>
        await PostAsync(work, refuse).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Runs work on the loop, and returns its result. A refusal comes back to the caller.</summary>
    public async Task<T> RunAsync<T>(Func<CoordinatorHost, T> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        await PostAsync(Run, result.SetException);
        return await result.Task.WaitAsync(cancellation);

        void Run(CoordinatorHost host)
        {
            try
            {
                result.SetResult(work(host));
            }
            catch (Exception refusal) when (refusal is RpcException or InputException)
            {
                result.SetException(refusal);
            }
        }
    }
}
