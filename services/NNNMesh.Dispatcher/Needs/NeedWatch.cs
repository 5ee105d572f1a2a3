using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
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
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                if (await loop.RunAsync(host => host.HasHeardOfNeeds ? host.View() : null, stoppingToken) is { } fleet)
                {
                    alarms.Take(fleet);
                    NeedMetrics.Observe(fleet);
                }
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                // The mesh is stopping. A fault here would turn that into a crash.
            }
        }
    }
}
