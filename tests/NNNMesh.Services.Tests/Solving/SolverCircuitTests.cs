using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using NNNMesh.Cli.Shell;
using NNNMesh.Cli.Solving;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Dispatcher;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Mapping;
using NNNMesh.Solvers;
using Wire = NNNMesh.Protos.Solver.V1;

namespace NNNMesh.Services.Tests.Solving;

public sealed class SolverCircuitTests
{
    private static readonly Device[] Fleet = [new("a", 2, 1) { Circuit = "fuse" }, new("b", 2, 5)];
    private static readonly SolveOptions Options = new() { TargetKw = 2, Circuits = [new("fuse", 1)] };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task More_circuits_than_one_message_holds_go_through_a_dispatcher_and_back()
    {
        await using var solver = await RunningSolver.StartAsync();
        await using var dispatcher = await StartDispatcherAsync(solver.App);
        using var channel = GrpcChannel.ForAddress(dispatcher.Address());
        var overloaded = Enumerable.Range(0, 25_000).Select(k => new Circuit($"{k}".PadLeft(200, 'c'), 1) { BaseKw = 2 });
        var options = Options with { Circuits = [.. overloaded, .. Options.Circuits] };

        var result = await RemoteSolver.SolveAsync(channel, Fleet, options, null, default);

        Assert.Equal(["b"], result.On);
        Assert.InRange(result.Circuits.Sum(use => use.Id.Length), 4 << 20, int.MaxValue);
        Assert.Equal(FleetSolver.Solve(Fleet, options, null, Token).Circuits, result.Circuits);
        await dispatcher.StopAsync(Token);
    }

    [Fact]
    public async Task Bad_circuits_name_their_field()
    {
        await using var solver = await RunningSolver.StartAsync();
        var fuse = Options.Circuits[0];

        Assert.Equal("circuits[0].parent", await FieldAsync(Options with { Circuits = [fuse with { Parent = "fuse" }] }));
        Assert.Equal("circuits[1].id", await FieldAsync(Options with { Circuits = [fuse, new(new string('c', 257), 1)] }));
        Assert.Equal("devices[0].circuit", await FieldAsync(Options with { Circuits = [new("other", 1)] }));
        Assert.Equal("settings.method", await FieldAsync(Options with { Method = Method.Greedy }));

        async Task<string?> FieldAsync(SolveOptions options) =>
            (await Assert.ThrowsAsync<RpcException>(() => solver.SolveAsync(Fleet, options))).ToInputException()?.Field;
    }

    [Fact]
    public async Task A_solver_that_ignores_circuits_is_refused_by_the_tool_and_by_a_dispatcher()
    {
        await using var solver = ServiceHost.CreateBuilder(new HostSettings(Role.Solver)).BuildService();
        solver.MapGrpcService<SolverWithoutCircuits>().Allow([Role.Dispatcher, Role.Operator]);
        await solver.StartAsync(Token);
        await using var dispatcher = await StartDispatcherAsync(solver);
        using var direct = GrpcChannel.ForAddress(solver.Address());
        using var forwarded = GrpcChannel.ForAddress(dispatcher.Address());

        var byTool = await Assert.ThrowsAsync<CommandException>(
            () => RemoteSolver.SolveAsync(direct, Fleet, Options, null, default));
        var byDispatcher = await Assert.ThrowsAsync<RpcException>(
            () => RemoteSolver.SolveAsync(forwarded, Fleet, Options, null, default));

        Assert.Contains("too old", byTool.Message);
        Assert.Equal(StatusCode.FailedPrecondition, byDispatcher.StatusCode);
        Assert.Contains("too old", byDispatcher.Status.Detail);
        Assert.Equal(
            ["a"], (await RemoteSolver.SolveAsync(forwarded, Fleet, Options with { Circuits = [] }, null, default)).On);
        await dispatcher.StopAsync(Token);
        await solver.StopAsync(Token);
    }

    private static async Task<WebApplication> StartDispatcherAsync(WebApplication solver)
    {
        var dispatcher = DispatcherHost.Build(
            new HostSettings(Role.Dispatcher), new DispatcherSettings { Solver = solver.Address() });
        await dispatcher.StartAsync(Token);
        return dispatcher;
    }

    /// <summary>Answers as release 1.0 does, which knows none of the circuits' fields.</summary>
    internal sealed class SolverWithoutCircuits : Wire.SolverService.SolverServiceBase
    {
        public override async Task Solve(
            IAsyncStreamReader<Wire.SolveRequest> requestStream,
            IServerStreamWriter<Wire.SolveResponse> responseStream,
            ServerCallContext context)
        {
            await requestStream.ReadAllAsync(context.CancellationToken).CountAsync(context.CancellationToken);
            var result = FleetSolver.Solve(Fleet, Options with { Circuits = [] }, null, context.CancellationToken);
            await responseStream.WriteAsync(new() { On = new() { Ids = { result.On } } }, context.CancellationToken);
            await responseStream.WriteAsync(new() { Outcome = result.Outcome.ToWire() }, context.CancellationToken);
        }
    }
}
