using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>One call of Dispatch, with live progress. However it ends, the user learns whether anything may have switched.</summary>
internal sealed class DispatchCall(DispatchService.DispatchServiceClient client)
{
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(7);

    private readonly TaskCompletionSource<string> id = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly DispatchAnswer answer = new();
    private DispatchRecord? last;

    /// <summary>An interruption cancels the dispatch on the server. One that comes too late for that still gets the result.</summary>
    public async Task<(DispatchRecord Record, DispatchAnswer Answer)> RunAsync(DispatchRequest request, CancellationToken interruption)
    {
        interruption.ThrowIfCancellationRequested();
        using var hangUp = new CancellationTokenSource();
        using var call = client.Dispatch(request, cancellationToken: hangUp.Token);
        using var registration = interruption.Register(() => _ = CancelAsync(hangUp));
        try
        {
            await ReadAsync(call.ResponseStream);
            return (last!, answer);
        }
        catch (RpcException) when (last?.State == DispatchState.Cancelled)
        {
            Terminal.Note($"Dispatch {last.Id} is cancelled. Nothing was switched.");
            throw;
        }
        catch (RpcException) when (last?.State < DispatchState.Completed || (last is null && interruption.IsCancellationRequested))
        {
            Terminal.Note($"The answer did not come, and devices may have switched. To see what became of the dispatch: nnnmesh history {last?.Id}");
            throw;
        }
    }

    private async Task ReadAsync(IAsyncStreamReader<DispatchResponse> responses)
    {
        using var progress = new ProgressLine();
        await foreach (var response in responses.ReadAllAsync())
        {
            last = response.Result ?? response.Accepted ?? last;
            switch (response)
            {
                case { Accepted: { } accepted }:
                    id.TrySetResult(accepted.Id);
                    progress.Report(accepted.State == DispatchState.Queued ? "Waiting for other dispatches, or for agents" : "Dispatching");
                    break;
                case { Stage: { } stage } when progress.IsDue:
                    progress.Report(Words.Of(stage));
                    break;
                case { Share: { } share }:
                    answer.Add(share);
                    break;
            }
        }
    }

    // Whatever the cancel answers, the dispatch's own stream tells how it ended.
    private async Task CancelAsync(CancellationTokenSource hangUp)
    {
        var token = hangUp.Token;
        hangUp.CancelAfter(CancelPatience);
        await client.CancelDispatchAsync(new CancelDispatchRequest { Id = await id.Task }, cancellationToken: token);
    }
}
