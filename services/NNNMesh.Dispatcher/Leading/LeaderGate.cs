using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Http;
using NNNMesh.Hosting.Serving;

namespace NNNMesh.Dispatcher.Leading;

/// <summary>Lets only a leader serve agents and operators. To the calls that are under way, a deposed leader looks like one that died.</summary>
internal sealed class LeaderGate(Leadership leadership)
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var path = context.Request.Path.Value ?? "";
        var isLeadersRpc = path.StartsWith("/nnnmesh.dispatch.", StringComparison.Ordinal)
            || path.StartsWith("/nnnmesh.mesh.", StringComparison.Ordinal);
        var standing = leadership.Standing;
        if (standing.Turn is null && isLeadersRpc)
        {
            // Behind one name for all dispatchers, the caller's next connection may find the leader.
            context.Features.Get<IConnectionLifetimeNotificationFeature>()?.RequestClose();
            await RpcGate.Refuse(context, standing.Refusal().Status);
            return;
        }

        var endsWithTurn = isLeadersRpc || path.StartsWith("/api/", StringComparison.Ordinal);
        var connection = context.Features.Get<IConnectionLifetimeFeature>();
        using var abort = endsWithTurn && connection is not null ? standing.Turn?.Ended.Register(connection.Abort) : null;
        await next(context);
    }
}
