using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using NNNMesh.Core.Input;
using NNNMesh.Protos.Mapping;
using NNNMesh.Protos.Solver.V1;
using NNNMesh.Solvers;

namespace NNNMesh.Solver.Solving;

internal sealed class SolverRpc(SolverSettings settings, SolveQueue queue, SolveRunner runner, TimeProvider time, IHostApplicationLifetime lifetime)
    : SolverService.SolverServiceBase
{
    /// <summary>Before a deadline, the search leaves a fifth of the time, this much at most, and some for each device's id.</summary>
    private const double MaxReserveSeconds = 1;

    private const double ReserveSecondsPerDevice = 1e-6;

    public override async Task Solve(IAsyncStreamReader<SolveRequest> requestStream, IServerStreamWriter<SolveResponse> responseStream, ServerCallContext context)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        try
        {
            await SolveAsync(requestStream, responseStream, context.Deadline, ended);
        }
        catch (OperationCanceledException) when (!context.CancellationToken.IsCancellationRequested && !lifetime.ApplicationStopping.IsCancellationRequested)
        {
            throw new RpcException(new Status(StatusCode.DeadlineExceeded, $"Sending the fleet or reading the answer took more than {settings.TransferLimit.TotalSeconds} s."));
        }
        catch (InputException error) when (SolveSettings.Descriptor.FindFieldByName(error.Field?.Split('.')[0] ?? "") is not null)
        {
            throw new InputException(error.Message, $"settings.{error.Field}");
        }
        catch (OutOfMemoryException)
        {
            throw new RpcException(new Status(StatusCode.ResourceExhausted, "The solver has too little memory for this fleet."));
        }
    }

    private async Task SolveAsync(IAsyncStreamReader<SolveRequest> requests, IServerStreamWriter<SolveResponse> responses, DateTime deadline, CancellationTokenSource ended)
    {
        var token = ended.Token;
        ended.CancelAfter(settings.TransferLimit);
        var options = await SolveRequestReader.ReadOptionsAsync(requests, token);

        // The fleet is read only with a place in hand, so callers that wait take no memory.
        ended.CancelAfter(Timeout.InfiniteTimeSpan);
        using var place = await queue.EnterAsync(token);
        ended.CancelAfter(settings.TransferLimit);
        var (devices, circuits) = await SolveRequestReader.ReadFleetAsync(requests, options, settings.MaxDevices, token);

        options = WithinLimits(options with { Circuits = circuits }, deadline, devices.Count);
        ended.CancelAfter(options.TimeLimit + settings.TransferLimit);
        var result = await runner.RunAsync(
            devices, options, progress => ReplyAsync(new SolveResponse { Progress = progress.ToWire() }), token);

        ended.CancelAfter(settings.TransferLimit);
        foreach (var ids in Batches.Of(result.On, CodedOutputStream.ComputeStringSize))
        {
            await ReplyAsync(new SolveResponse { On = new DeviceIds { Ids = { ids } } });
        }

        foreach (var uses in Batches.Of(result.Circuits.Select(use => use.ToWire()), use => use.CalculateSize()))
        {
            await ReplyAsync(new SolveResponse { Circuits = new CircuitUses { Uses = { uses } } });
        }

        await ReplyAsync(new SolveResponse { Outcome = result.Outcome.ToWire() });

        Task ReplyAsync(SolveResponse response)
        {
            response.CircuitCount = circuits.Count;
            return responses.WriteAsync(response, token);
        }
    }

    private SolveOptions WithinLimits(SolveOptions options, DateTime deadline, int deviceCount)
    {
        var leftSeconds = (deadline - time.GetUtcNow().UtcDateTime).TotalSeconds;
        var searchSeconds = leftSeconds - Math.Min(leftSeconds / 5, MaxReserveSeconds) - (ReserveSecondsPerDevice * deviceCount);
        var allowedSeconds = Math.Min(settings.TimeLimit.TotalSeconds, Math.Max(searchSeconds, 0.001));
        return options with
        {
            TimeLimit = options.TimeLimit.TotalSeconds <= allowedSeconds ? options.TimeLimit : TimeSpan.FromSeconds(allowedSeconds),
            MemoryLimitBytes = Math.Min(options.MemoryLimitBytes, settings.MemoryLimitBytes),
        };
    }
}
