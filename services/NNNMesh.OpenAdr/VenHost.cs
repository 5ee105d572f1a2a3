using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.OpenAdr;

/// <summary>The client as a service of its own. It serves nothing but its probes.</summary>
internal static class VenHost
{
    public static WebApplication Build(HostSettings host, VenSettings settings, Uri[] dispatchers)
    {
        var builder = ServiceHost.CreateBuilder(host);
        builder.Services
            .AddSingleton(services => Connect(services.GetRequiredService<ChannelFactory>(), dispatchers))
            .AddSingleton(services => new Ven(
                settings,
                services.GetRequiredService<GrpcChannel>(),
                services.GetRequiredService<TimeProvider>(),
                services.GetRequiredService<ILoggerFactory>().CreateLogger("NNNMesh.OpenAdr")))
            .AddHostedService<VenService>();
        var app = builder.BuildService();

        // A data folder that cannot be used is a wrong setting, and no crash.
        app.Services.GetRequiredService<Ven>();
        return app;
    }

    private static GrpcChannel Connect(ChannelFactory channels, Uri[] dispatchers) => dispatchers is [var only]
        ? channels.Create(only, Role.Dispatcher)
        : channels.Create(channels.Watch(dispatchers, [Role.Dispatcher]), [Role.Dispatcher], ownsWatch: true);

    private sealed class VenService(Ven ven) : BackgroundService
    {
        protected override Task ExecuteAsync(CancellationToken stoppingToken) => ven.RunAsync(stoppingToken);
    }
}
