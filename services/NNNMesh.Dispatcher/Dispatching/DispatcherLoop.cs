using Microsoft.Extensions.Hosting;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Dispatcher.Leading;

namespace NNNMesh.Dispatcher.Dispatching;

/// <summary>The one loop that owns each turn's <see cref="CoordinatorHost"/>. It does the inbox's work in order, and never waits for the disk.</summary>
internal sealed class DispatcherLoop(Leadership leadership, LoopInbox inbox, TimeProvider time, IHostApplicationLifetime lifetime)
    : BackgroundService
{
    private const long MetricsIntervalMs = 1000;

    /// <summary>How long starting and stopping wait for the history to be written.</summary>
    private static readonly TimeSpan DiskPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan DiskPoll = TimeSpan.FromMilliseconds(2);
    private static readonly Ticked Tick = new();

    private bool tickIsQueued;
    private long observedAtMs;

    /// <summary>The first caller then finds what the last life left open marked as interrupted.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await inbox.PostAsync(DoTick);
        await base.StartAsync(cancellationToken);
        await WaitForDiskAsync();
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await inbox.PostIfOpenAsync(Stop);
        await WaitForDiskAsync();
        inbox.Close();
        await base.StopAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Open dispatches end as soon as the host begins to stop, so that their calls do not hold it up.
        using var stopping = lifetime.ApplicationStopping.Register(() => _ = inbox.PostIfOpenAsync(Stop));
        using var stopped = stoppingToken.Register(inbox.Close);
        var period = TimeSpan.FromMilliseconds(MeshTiming.TickMs);
        await using var ticks = time.CreateTimer(_ => QueueTick(), null, period, period);
        try
        {
            await foreach (var work in inbox.ReadAllAsync())
            {
                Do(work);
            }
        }
        finally
        {
            inbox.Close();
        }
    }

    private static void Stop(CoordinatorHost host) => host.Handle(new StopAsked());

    private void Do(LoopWork work)
    {
        var standing = leadership.Standing;
        if (standing.Turn is { } turn)
        {
            work.Run(turn.Host);
        }
        else
        {
            work.Refuse?.Invoke(standing.Refusal());
        }
    }

    private async Task WaitForDiskAsync()
    {
        using var patience = new CancellationTokenSource(DiskPatience);
        try
        {
            while (ExecuteTask is { IsCompleted: false } && !await inbox.RunAsync(host => host.Coordinator.IsDoneWriting, patience.Token))
            {
                await Task.Delay(DiskPoll, patience.Token);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or Grpc.Core.RpcException)
        {
            // The coordinator has logged a disk that does not answer, and the host logs a loop that failed.
        }
    }

    // A tick waits its turn behind the reports that came before it, and never piles up.
    private void QueueTick()
    {
        if (!Interlocked.Exchange(ref tickIsQueued, true))
        {
            _ = inbox.PostIfOpenAsync(DoTick, SkipTick);
        }
    }

    private void SkipTick(Grpc.Core.RpcException refusal)
    {
        Volatile.Write(ref tickIsQueued, false);
        observedAtMs = 0;
        DispatchMetrics.ObserveStandby();
    }

    private void DoTick(CoordinatorHost host)
    {
        Volatile.Write(ref tickIsQueued, false);
        host.Handle(Tick);
        if (host.NowMs - observedAtMs >= MetricsIntervalMs)
        {
            observedAtMs = host.NowMs;
            DispatchMetrics.Observe(host);
        }
    }
}
