using Grpc.Core;
using Grpc.Net.Client;
using NNNMesh.Client.Transport;
using NNNMesh.Protos.Solver.V1;

namespace NNNMesh.Dispatcher.Rpc;

/// <summary>Passes central solves on to the solver a message at a time, so that a client needs one address and no fleet is held here.</summary>
internal sealed class SolverForwarder(DispatcherSettings settings, ChannelFactory channels) : SolverService.SolverServiceBase, IDisposable
{
    private readonly GrpcChannel? channel = settings.Solver is { } address ? channels.Create(address, Role.Solver) : null;

    public override async Task Solve(IAsyncStreamReader<SolveRequest> requestStream, IServerStreamWriter<SolveResponse> responseStream, ServerCallContext context)
    {
        var solver = new SolverService.SolverServiceClient(channel
            ?? throw new RpcException(new Status(StatusCode.FailedPrecondition, "This dispatcher has no solver. Start it with --solver, or call the solver's own address.")));
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        using var call = solver.Solve(deadline: context.Deadline, cancellationToken: ended.Token);
        var circuitsSent = 0;
        var sending = SendAsync(
            requestStream, call.RequestStream, request => Interlocked.Add(ref circuitsSent, request.Circuits.Count), ended);
        try
        {
            await foreach (var response in call.ResponseStream.ReadAllAsync(ended.Token))
            {
                // A solver replies only once it has the whole request, so the count is final.
                if (response.CircuitCount != Volatile.Read(ref circuitsSent))
                {
                    var cause = $"The dispatcher's solver at {settings.Solver} is too old to keep to circuits. Upgrade it.";
                    throw new RpcException(new Status(StatusCode.FailedPrecondition, cause));
                }

                await responseStream.WriteAsync(response, context.CancellationToken);
            }
        }
        catch (RpcException error) when (error.Status.DebugException is not null && !ended.IsCancellationRequested)
        {
            throw new RpcException(new Status(StatusCode.Unavailable, $"The dispatcher cannot reach its solver at {settings.Solver}: {error.Reason()}"));
        }
        catch (RpcException error) when (!ended.IsCancellationRequested)
        {
            // Of the solver's headers and trailers, only the error's details are the client's business.
            var details = new Metadata();
            error.Trailers.GetAll("grpc-status-details-bin").ToList().ForEach(details.Add);
            throw new RpcException(error.Status, details);
        }
        finally
        {
            await ended.CancelAsync();
            await sending;
        }
    }

    public void Dispose() => channel?.Dispose();

    private static async Task SendAsync(
        IAsyncStreamReader<SolveRequest> from,
        IClientStreamWriter<SolveRequest> to,
        Action<SolveRequest> note,
        CancellationTokenSource ended)
    {
        while (await ReadAsync(from, ended) is var request && !ended.IsCancellationRequested)
        {
            if (request is not null)
            {
                note(request);
            }

            try
            {
                await (request is null ? to.CompleteAsync() : to.WriteAsync(request, ended.Token));
            }
            catch (Exception error) when (error is RpcException or InvalidOperationException or OperationCanceledException)
            {
                // The solver has ended the call, and its answer says why.
                return;
            }

            if (request is null)
            {
                return;
            }
        }
    }

    /// <summary>Null at the end. A request that breaks off cancels the solve, which must not run on half a fleet.</summary>
    private static async Task<SolveRequest?> ReadAsync(IAsyncStreamReader<SolveRequest> from, CancellationTokenSource ended)
    {
        try
        {
            return await from.MoveNext(ended.Token) ? from.Current : null;
        }
        catch (OperationCanceledException) when (ended.IsCancellationRequested)
        {
            return null;
        }
        catch
        {
            await ended.CancelAsync();
            throw;
        }
    }
}
