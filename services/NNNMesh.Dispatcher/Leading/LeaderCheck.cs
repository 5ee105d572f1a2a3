using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace NNNMesh.Dispatcher.Leading;

/// <summary>Makes a standby unready, so that a load balancer sends callers only to the leader.</summary>
internal sealed class LeaderCheck(Leadership leadership) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(leadership.Standing is { Turn: null } standby ? HealthCheckResult.Unhealthy(standby.Reason) : HealthCheckResult.Healthy());
}
