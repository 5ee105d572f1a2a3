using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using NNNMesh.Client.Transport;
using NNNMesh.Dispatcher.Circuits;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Dispatcher.History;
using NNNMesh.Dispatcher.History.Sqlite;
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
        builder.Services
            .AddSingleton(settings)
            .AddSingleton<IHistory>(services => settings.DataFolder is { } folder
                ? new SqliteHistory(folder, settings.Retention, services.GetRequiredService<TimeProvider>())
                : new MemoryHistory())
            .AddSingleton<LoopInbox>()
            .AddSingleton<CoordinatorHost>()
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
        app.MapGrpcService<ControlRpc>().Allow([Role.Agent]);
        app.MapGrpcService<DispatchRpc>().Allow([Role.Operator]).Allow([Role.Viewer], DispatchRpc.ReadOnlyMethods);
        app.MapGrpcService<SolverForwarder>().Allow([Role.Operator]);
        ConsoleHost.Map(app);
        return app;
    }
}
