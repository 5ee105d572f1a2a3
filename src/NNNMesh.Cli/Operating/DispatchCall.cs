using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Hosting;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>One call of Dispatch, with live progress. However it ends, the user learns whether anything may have switched.</summary>
internal static class DispatchCall
{
    private static readonly TimeSpan CancelPatience = TimeSpan.FromSeconds(5);

    public static async Task<(DispatchRecord Record, DispatchAnswer Answer)> RunAsync(
        DispatchService.DispatchServiceClient client, DispatchRequest request, CancellationToken cancellation)
    {
        var (answer, last) = (new DispatchAnswer(), (DispatchRecord?)null);
        using var progress = new ProgressLine();
        using var call = client.Dispatch(request, cancellationToken: cancellation);
        try
        {
            await foreach (var response in call.ResponseStream.ReadAllAsync(cancellation))
            {
                last = response.Result ?? response.Accepted ?? last;
                if (response.Share is { } share)
                {
                    answer.Add(share);
                }
                else if (response.Stage is { } stage && progress.IsDue)
                {
                    progress.Report(Words.Of(stage));
                }
                else if (response.Accepted?.State == DispatchState.Queued)
                {
                    progress.Report("Waiting for other dispatches, or for agents");
                }
            }

            return (last!, answer);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            Terminal.Note(last is null ? "Interrupted. If the dispatch had arrived, nnnmesh history shows it." : await CancelAsync(client, last.Id));
            throw;
        }
        catch (RpcException) when (last?.State < DispatchState.Completed)
        {
            Terminal.Note($"The connection broke during dispatch {last.Id}. To see what became of it: nnnmesh history {last.Id}");
            throw;
        }
    }

    private static async Task<string> CancelAsync(DispatchService.DispatchServiceClient client, string id)
    {
        try
        {
            await client.CancelDispatchAsync(new CancelDispatchRequest { Id = id }, deadline: DateTime.UtcNow + CancelPatience);
            return $"Dispatch {id} is cancelled. Nothing was switched.";
        }
        catch (RpcException error)
        {
            return $"Dispatch {id} could not be cancelled. {error.Reason()}";
        }
    }
}
