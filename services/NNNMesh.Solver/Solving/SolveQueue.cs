using System.Threading.RateLimiting;
using Grpc.Core;

namespace NNNMesh.Solver.Solving;

/// <summary>Bounds the solves that run and those that wait. First come, first served.</summary>
internal sealed class SolveQueue(SolverSettings settings) : IDisposable
{
    private readonly ConcurrencyLimiter places = new(new ConcurrencyLimiterOptions { PermitLimit = settings.MaxSolves, QueueLimit = settings.MaxQueue });

    /// <summary>Waits for a place, which is given up by disposing of the result.</summary>
    public async Task<IDisposable> EnterAsync(CancellationToken cancellation)
    {
        var place = await places.AcquireAsync(1, cancellation);
        return place.IsAcquired
            ? place
            : throw new RpcException(new Status(
                StatusCode.ResourceExhausted, $"The solver is busy, with {settings.MaxSolves} running and {settings.MaxQueue} waiting. Try again later."));
    }

    public void Dispose() => places.Dispose();
}
