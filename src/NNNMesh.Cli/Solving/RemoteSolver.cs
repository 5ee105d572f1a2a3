using System.CommandLine;
using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;
using NNNMesh.Protos.Mapping;
using NNNMesh.Solver.Solving;
using NNNMesh.Solvers;
using Wire = NNNMesh.Protos.Solver.V1;

namespace NNNMesh.Cli.Solving;

/// <summary>A solve on a service. It is a class apart so that a solve in process never loads gRPC.</summary>
internal static class RemoteSolver
{
    public static SolveResult Solve(
        ServerOptions server, ParseResult parse, IReadOnlyList<Device> devices, SolveOptions options, Action<SolveProgress> progress, CancellationToken cancellation)
    {
        using var channel = server.Connect(parse, Role.Dispatcher, Role.Solver);
        return SolveAsync(channel, devices, options, progress, new CallOptions(cancellationToken: cancellation)).GetAwaiter().GetResult();
    }

    public static async Task<SolveResult> SolveAsync(
        ChannelBase channel, IReadOnlyList<Device> devices, SolveOptions options, Action<SolveProgress>? progress, CallOptions callOptions)
    {
        using var call = new Wire.SolverService.SolverServiceClient(channel).Solve(callOptions);
        await SendAsync(call.RequestStream, devices, options);

        var on = new List<string>();
        var uses = new List<CircuitUse>();
        Outcome? outcome = null;
        await foreach (var response in call.ResponseStream.ReadAllAsync())
        {
            if (response.CircuitCount != options.Circuits.Count)
            {
                throw new CommandException("The solver is too old to keep to circuits. Upgrade it, or leave out --server.");
            }

            on.AddRange(response.On?.Ids ?? []);
            uses.AddRange(response.Circuits?.Uses.Select(use => use.ToCore()) ?? []);
            outcome ??= response.Outcome?.ToCore();
            if (response.Progress is { } step)
            {
                progress?.Invoke(step.ToCore());
            }
        }

        return outcome is null
            ? throw new CommandException("The server ended the solve without an answer.", ExitCode.Failed)
            : new SolveResult(outcome, on) { Circuits = uses };
    }

    private static async Task SendAsync(IClientStreamWriter<Wire.SolveRequest> requests, IReadOnlyList<Device> devices, SolveOptions options)
    {
        try
        {
            await requests.WriteAsync(new Wire.SolveRequest { Settings = options.ToWire() });
            foreach (var batch in Batches.Of(devices.Select(DeviceMapping.ToWire), device => device.CalculateSize()))
            {
                await requests.WriteAsync(new Wire.SolveRequest { Devices = { batch } });
            }

            foreach (var batch in Batches.Of(options.Circuits.Select(CircuitMapping.ToWire), wire => wire.CalculateSize()))
            {
                await requests.WriteAsync(new Wire.SolveRequest { Circuits = { batch } });
            }

            await requests.CompleteAsync();
        }
        catch (Exception error) when (error is RpcException or IOException or OperationCanceledException)
        {
            // The call has ended, and reading its replies tells why.
        }
    }
}
