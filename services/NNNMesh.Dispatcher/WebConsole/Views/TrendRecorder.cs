using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Hosting;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>Samples the fleet once a second, page or no page, so that the chart also shows what happened between dispatches.</summary>
internal sealed class TrendRecorder(MeshOperations operations, Trend trend, TimeProvider time) : BackgroundService
{
    private static readonly Caller Recorder = new("console", Role.Viewer);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await SampleAsync(stoppingToken);
            }
            catch (Exception error) when (error is RpcException or OperationCanceledException)
            {
                // The mesh is stopping. A fault here would turn that into a crash.
            }
        }
    }

    private async Task SampleAsync(CancellationToken cancellation)
    {
        var status = (await operations.GetStatusAsync(Recorder, new GetStatusRequest(), cancellation)).Status;
        var fleet = await operations.ViewAsync(Recorder, cancellation);
        var targetKw = status.UnderCommand ? status.LastDispatch?.Settings.TargetKw : null;
        trend.Add(new Sample(time.GetUtcNow().ToUnixTimeMilliseconds(), targetKw, fleet.Hosts.Sum(DeliveredPower.KwOf)));
    }
}
