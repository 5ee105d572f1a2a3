using System.Diagnostics;
using Grpc.Core;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Tracking;

/// <summary>The dispatcher's tracking stream, one target at a time. After a failure the next target opens a new one.</summary>
/// <param name="onShare">Hears of the devices that each target switches, if given.</param>
internal sealed class TargetStream(DispatchService.DispatchServiceClient client, TrackRequest template, Action<AgentShare>? onShare) : IDisposable
{
    /// <summary>For a moment after its death a leader is still taken for one, so a single new try could go to it too.</summary>
    private static readonly TimeSpan TriesAgainFor = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    private AsyncDuplexStreamingCall<TrackRequest, TrackResponse>? call;
    private long step;
    private bool hasReached;

    /// <summary>A stream may have ended with its dispatcher, so a target that finds it so goes again, on a new one.</summary>
    public async Task<DispatchRecord> DispatchAsync(double targetKw)
    {
        hasReached = call is not null;
        for (long? failedAt = null; ; failedAt ??= Stopwatch.GetTimestamp())
        {
            try
            {
                return await SendAsync(targetKw);
            }
            catch (RpcException error) when (MayTryAgain(error, failedAt))
            {
                await Task.Delay(failedAt is null ? TimeSpan.Zero : Pause);
            }
        }
    }

    public void Dispose() => Interlocked.Exchange(ref call, null)?.Dispose();

    private bool MayTryAgain(RpcException error, long? firstFailedAt) =>
        hasReached
        && error.StatusCode is StatusCode.Unavailable or StatusCode.Internal
        && (firstFailedAt is not { } failedAt || Stopwatch.GetElapsedTime(failedAt) < TriesAgainFor);

    private async Task<DispatchRecord> SendAsync(double targetKw)
    {
        var request = template.Clone();
        (request.Step, request.Settings.TargetKw, request.DeviceDetail) = (step++, targetKw, onShare is null ? DeviceDetail.None : DeviceDetail.Switched);
        try
        {
            call ??= client.Track();
            await call.RequestStream.WriteAsync(request);
            hasReached = true;
            while (await call.ResponseStream.MoveNext())
            {
                if (call.ResponseStream.Current.Result is { } result)
                {
                    return result;
                }

                if (call.ResponseStream.Current.Share is { } share)
                {
                    onShare?.Invoke(share);
                }
            }

            throw new RpcException(new Status(StatusCode.Unavailable, "The dispatcher ended the stream."));
        }
        catch (RpcException)
        {
            Dispose();
            throw;
        }
        catch (IOException error)
        {
            // A write on a connection that has died gives the transport's own exception.
            Dispose();
            throw new RpcException(new Status(StatusCode.Unavailable, error.Message, error));
        }
    }
}
