using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Dispatcher.Dispatching;

namespace NNNMesh.Dispatcher.Needs;

/// <summary>Looks at the needs now and then, for the log and the metrics. The loop only hands over a view.</summary>
internal sealed class NeedWatch(LoopInbox loop, TimeProvider time, ILogger<NeedWatch> logger) : BackgroundService
{
    /// <summary>Each look visits every device.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var alarms = new NeedAlarms(logger);
        var hasObserved = false;
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (await loop.RunAsync(host => host.HasHeardOfNeeds ? host.View() : null, stoppingToken) is { } fleet)
                {
                    alarms.Take(fleet);
                    NeedMetrics.Observe(fleet);
                    hasObserved = true;
                }
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                // The dispatcher stands by, or is stopping.
                if (hasObserved)
                {
                    NeedMetrics.Observe(new FleetView(Epoch: 0, [], [], Root: null, IsReady: false));
                }
            }
        }
    }
}
