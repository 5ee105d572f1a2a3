using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NNNMesh.Client.Transport;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>Samples the fleet once a second, page or no page, so that the chart also shows what happened between dispatches.</summary>
internal sealed class TrendRecorder(FleetOperations operations, Trend trend, TimeProvider time) : BackgroundService
{
    private const int MaxWaits = 3;

    private static readonly Caller Recorder = new("console", Role.Viewer);
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(200);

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
                // The dispatcher stands by, or is stopping.
            }
        }
    }

    private async Task SampleAsync(CancellationToken cancellation)
    {
        // Caught in the middle of switching, a fleet would be charted and scored as off target for a whole second.
        var status = await ReadAsync(cancellation);
        for (var wait = 0; wait < MaxWaits && IsSwitching(status.LastDispatch); wait++)
        {
            await Task.Delay(Settling, time, cancellation);
            status = await ReadAsync(cancellation);
        }

        var targetKw = status.UnderCommand ? status.LastDispatch?.Settings.TargetKw : null;
        trend.Add(new Sample(time.GetUtcNow().ToUnixTimeMilliseconds(), targetKw, DeliveredPower.KwOf(status.Devices)));
    }

    private async Task<MeshStatus> ReadAsync(CancellationToken cancellation) =>
        (await operations.GetStatusAsync(Recorder, new() { SkipCircuits = true, SkipNeeds = true }, cancellation)).Status;

    private bool IsSwitching(DispatchRecord? last) =>
        last?.State == DispatchState.Committing || time.GetUtcNow() - last?.EndTime?.ToDateTimeOffset() < Settling;
}
