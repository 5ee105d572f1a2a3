using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Observing;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Hosting.Serving;

/// <summary>The host that every service shares. It starts from an empty builder, so that one process can afford many.</summary>
internal static class ServiceHost
{
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(5);

    /// <summary>Its services include the <see cref="HostSettings"/>, a <see cref="ChannelFactory"/> and a <see cref="TimeProvider"/>.</summary>
    public static WebApplicationBuilder CreateBuilder(HostSettings settings)
    {
        if (settings.ListenFault(settings.Listen) is { } fault)
        {
            throw new InputException($"The address to listen on {fault}.");
        }

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        var rpcListener = new RpcListener();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => ConfigureKestrel(kestrel, settings, rpcListener));
        builder.Logging.AddServiceLogs(settings);

        var services = builder.Services;
        services.AddSingleton(settings).AddSingleton(rpcListener).AddSingleton(TimeProvider.System).AddSingleton(new ChannelFactory(settings.Credentials));
        services.AddSingleton<RpcGate>().AddSingleton<FaultInterceptor>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout);
        services.AddRoutingCore().AddGrpc(grpc => grpc.Interceptors.Add<FaultInterceptor>());
        services.AddGrpcReflection();

        // Health answers Unknown until there is a check.
        services.AddGrpcHealthChecks().AddCheck("started", () => HealthCheckResult.Healthy());
        if (settings.OwnsProcess)
        {
            TelemetryExport.AddTo(builder, settings);
        }
        else
        {
            services.AddSingleton<IHostLifetime, GuestLifetime>();
        }

        if (settings is { ServesRpc: false, ProbePort: null })
        {
            services.AddSingleton<IServer, NoServer>();
        }

        return builder;
    }

    /// <summary>For a second server inside a service, which leaves signals, logs and telemetry to that.</summary>
    public static WebApplicationBuilder CreateGuestBuilder()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, GuestLifetime>();
        return builder;
    }

    /// <summary>Builds the host with health, reflection and the probes. The service then maps its own RPCs, with <see cref="Access.Allow"/>.</summary>
    public static WebApplication BuildService(this WebApplicationBuilder builder)
    {
        var app = builder.Build();
        var settings = app.Services.GetRequiredService<HostSettings>();
        if (settings.ProbePort is not null)
        {
            Probes.Serve(app, settings);
        }

        app.UseRouting();
        app.Use(app.Services.GetRequiredService<RpcGate>().InvokeAsync);
        app.MapGrpcHealthChecksService().Allow(Enum.GetValues<Role>());
        app.MapGrpcReflectionService().Allow(Enum.GetValues<Role>());
        return app;
    }

    /// <summary>Where the gRPC port listens. With port 0 this is known only once the host has started.</summary>
    public static Uri Address(this IHost host) => host.Services.ListenAddress();

    /// <inheritdoc cref="Address"/>
    public static Uri ListenAddress(this IServiceProvider services)
    {
        var listen = services.GetRequiredService<HostSettings>().Listen;
        return new UriBuilder(listen) { Port = services.GetRequiredService<RpcListener>().Options?.IPEndPoint?.Port ?? listen.Port }.Uri;
    }

    /// <summary><c>[::]</c> takes both families, and IPv4 alone on a machine that has no IPv6.</summary>
    public static void ListenOn(this KestrelServerOptions kestrel, IPAddress network, int port, Action<ListenOptions> configure)
    {
        if (network.Equals(IPAddress.IPv6Any))
        {
            kestrel.ListenAnyIP(port, configure);
        }
        else
        {
            kestrel.Listen(network, port, configure);
        }
    }

    private static void ConfigureKestrel(KestrelServerOptions kestrel, HostSettings settings, RpcListener rpcListener)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxConcurrentConnections = 20_000;
        kestrel.Limits.Http2.KeepAlivePingDelay = ChannelFactory.PingDelay;
        kestrel.Limits.Http2.KeepAlivePingTimeout = ChannelFactory.PingTimeout;

        var network = ServiceAddress.Interface(settings.Listen)!;
        if (settings.ServesRpc)
        {
            kestrel.ListenOn(network, settings.Listen.Port, listener =>
            {
                rpcListener.Options = listener;
                RpcConnection.Configure(listener, settings.Credentials);
            });
        }

        if (settings.ProbePort is { } probePort)
        {
            kestrel.ListenOn(network, probePort, listener => listener.Protocols = HttpProtocols.Http1);
        }
    }

    private sealed class RpcListener
    {
        public ListenOptions? Options { get; set; }
    }

    /// <summary>With no port of its own Kestrel would open one.</summary>
    private sealed class NoServer : IServer
    {
        public IFeatureCollection Features { get; } = new FeatureCollection();

        public Task StartAsync<TContext>(IHttpApplication<TContext> application, CancellationToken cancellationToken)
            where TContext : notnull => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public void Dispose()
        {
        }
    }

    /// <summary>Leaves signals to the program that the host runs in.</summary>
    private sealed class GuestLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
