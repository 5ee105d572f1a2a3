using Grpc.Core;
using NNNMesh.Protos.Leader.V1;

namespace NNNMesh.Dispatcher.Leading;

internal sealed class LeaderRpc(Leadership leadership) : LeaderService.LeaderServiceBase
{
    public override async Task WatchLeader(
        WatchLeaderRequest request, IServerStreamWriter<WatchLeaderResponse> responseStream, ServerCallContext context)
    {
        try
        {
            while (true)
            {
                var standing = leadership.Standing;
                var news = new WatchLeaderResponse { Leads = standing.Turn is not null, Term = standing.Turn?.Term ?? 0, Reason = standing.Reason };
                await responseStream.WriteAsync(news, context.CancellationToken);
                await standing.Changed.Task.WaitAsync(context.CancellationToken);
            }
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or OperationCanceledException)
        {
            // A watch has no other end.
        }
    }
}
