using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using NNNMesh.Client.Transport;
using NNNMesh.Dispatcher.Circuits;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.Leading;
using NNNMesh.Dispatcher.Needs;
using NNNMesh.Dispatcher.Operations;
using NNNMesh.Dispatcher.Rpc;
using NNNMesh.Dispatcher.WebConsole;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Dispatcher;

/// <summary>Puts the dispatcher together, as a program of its own or inside the tool.</summary>
internal static class DispatcherHost
{
    public static WebApplication Build(HostSettings host, DispatcherSettings settings)
    {
        var builder = ServiceHost.CreateBuilder(host);
        if (settings.Database is not null)
        {
            // It stops after the loop, which stores its last words under the lease.
            builder.Services.AddHostedService<Campaign>().AddSingleton<LeaderGate>();
            builder.Services.AddHealthChecks().AddCheck<LeaderCheck>("leads", tags: [Probes.LeaderTag]);
        }

        builder.Services
            .AddSingleton(settings)
            .AddSingleton<Leadership>()
            .AddSingleton<LoopInbox>()
            .AddHostedService<DispatcherLoop>()
            .AddHostedService<CircuitWatch>()
            .AddHostedService<NeedWatch>()
            .AddSingleton<TrackingNotes>()
            .AddSingleton<FleetOperations>()
            .AddSingleton<NeedOperations>()
            .AddSingleton<DispatchOperations>()
            .AddSingleton<SolverForwarder>();
        if (settings.Console is { } console)
        {
            ConsoleHost.AddTo(builder, host, console);
        }

        var app = builder.BuildService();
        if (app.Services.GetService<LeaderGate>() is { } gate)
        {
            app.Use(gate.InvokeAsync);
        }

        app.MapGrpcService<LeaderRpc>().Allow([Role.Agent, Role.Operator, Role.Viewer]);
        app.MapGrpcService<ControlRpc>().Allow([Role.Agent]);
        app.MapGrpcService<CarryRpc>().Allow([Role.Agent]);
        app.MapGrpcService<DispatchRpc>().Allow([Role.Operator]).Allow([Role.Viewer], DispatchRpc.ReadOnlyMethods);
        app.MapGrpcService<SolverForwarder>().Allow([Role.Operator]);
        ConsoleHost.Map(app);
        return app;
    }
}
