using System.Threading.Channels;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NNNMesh.Core.Mesh;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>The one loop that owns the <see cref="MeshState"/>. Streams and calls queue work for it, and wait when the queue is full.</summary>
internal sealed class MeshLoop(MeshState state, TimeProvider time, IHostApplicationLifetime lifetime) : BackgroundService
{
    private const int MaxQueuedEvents = 4096;

    private readonly Channel<Action<MeshState>> inbox = Channel.CreateBounded<Action<MeshState>>(new BoundedChannelOptions(MaxQueuedEvents) { SingleReader = true });

    private bool tickIsQueued;

    /// <summary>Queues work that must not fail: an exception in it stops the service.</summary>
    public async ValueTask PostAsync(Action<MeshState> work)
    {
        try
        {
            await inbox.Writer.WriteAsync(work);
        }
        catch (ChannelClosedException)
        {
            throw ShuttingDown();
        }
    }

    /// <summary>Runs work on the loop, and returns its result. A refusal comes back to the caller.</summary>
    public async Task<T> RunAsync<T>(Func<MeshState, T> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        await PostAsync(mesh =>
        {
            try
            {
                result.SetResult(work(mesh));
            }
            catch (Exception refusal) when (refusal is RpcException or Core.Input.InputException)
            {
                result.SetException(refusal);
            }
        });
        return await result.Task.WaitAsync(cancellation);
    }

    public static RpcException ShuttingDown() => new(new Status(StatusCode.Unavailable, "The dispatcher is shutting down."));

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await state.RecoverAsync(PostAsync);
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Open dispatches end as soon as the host begins to stop, so that their calls do not hold it up.
        using var stopping = lifetime.ApplicationStopping.Register(() => _ = PostAsync(mesh => mesh.BeginStopping()).AsTask());
        using var stopped = stoppingToken.Register(() => inbox.Writer.TryComplete());
        var period = TimeSpan.FromMilliseconds(MeshTiming.TickMs);
        await using var ticks = time.CreateTimer(_ => QueueTick(), null, period, period);
        try
        {
            await foreach (var work in inbox.Reader.ReadAllAsync(CancellationToken.None))
            {
                work(state);
            }

            state.SaveRoster();
        }
        finally
        {
            inbox.Writer.TryComplete();
        }
    }

    // A tick waits its turn behind the reports that came before it, and never piles up.
    private void QueueTick()
    {
        if (Interlocked.Exchange(ref tickIsQueued, true))
        {
            return;
        }

        _ = PostAsync(mesh =>
        {
            Volatile.Write(ref tickIsQueued, false);
            mesh.Tick();
        }).AsTask();
    }
}
