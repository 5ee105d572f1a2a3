using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Dispatcher.Dispatching;

namespace NNNMesh.Dispatcher.Circuits;

/// <summary>Looks at the circuits now and then, for the log and the metrics. The loop only hands over a view.</summary>
internal sealed class CircuitWatch(LoopInbox loop, TimeProvider time, ILogger<CircuitWatch> logger) : BackgroundService
{
    /// <summary>Each look visits every device.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(5);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var alarms = new CircuitAlarms(logger);
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                var fleet = await loop.RunAsync(host => host.ViewForCircuits(), stoppingToken);
                var circuits = fleet?.Circuits?.Circuits ?? [];
                alarms.Take(circuits, fleet?.Circuits?.Fault);
                CircuitMetrics.Observe(circuits);
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                // The dispatcher stands by, or is stopping.
                CircuitMetrics.Observe([]);
            }
        }
    }
}
