using System.Net.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Dispatcher.WebConsole.Security;
using NNNMesh.Dispatcher.WebConsole.Views;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Dispatcher.WebConsole;

/// <summary>Adds the console to a dispatcher, on a port of its own.</summary>
internal static class ConsoleHost
{
    public static void AddTo(WebApplicationBuilder builder, HostSettings host, ConsoleSettings settings)
    {
        if (settings.Fault(secured: host.Credentials is not null) is { } fault)
        {
            throw new InputException($"The console's address {fault}.");
        }

        var listener = new Listener(new UriBuilder(settings.Listen) { Scheme = host.Credentials is null ? "http" : "https" }.Uri);
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.ListenOn(ServiceAddress.Interface(settings.Listen)!, settings.Listen.Port, options =>
        {
            listener.Options = options;
            options.Protocols = HttpProtocols.Http1;
            if (host.Credentials is { } credentials)
            {
                // Chosen for each connection, so that a renewed certificate is used at once.
                options.UseHttps(new TlsHandshakeCallbackOptions
                {
                    OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = credentials.Current.Context }),
                });
            }
        }));

        builder.Services.AddSingleton(listener).AddSingleton<RequestGuard>();
        builder.Services.AddSingleton<SignInCodes>().AddSingleton<FailedTries>().AddSingleton<SessionCookies>();
        builder.Services.AddSingleton<Trend>().AddSingleton<LiveReader>().AddHostedService<TrendRecorder>();
        builder.Services.ConfigureHttpJsonOptions(json => WireJson.Configure(json.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
    }

    /// <summary>Maps the sign-in RPC, and the console's routes if it was added.</summary>
    public static void Map(WebApplication app)
    {
        app.MapGrpcService<ConsoleRpc>().Allow([Role.Viewer, Role.Operator]);
        if (app.Services.GetService<Listener>() is not { } listener)
        {
            return;
        }

        // All that is not gRPC, so that no route can be reached past the guard.
        app.UseWhen(context => context.Features.Get<RpcConnection>() is null, console =>
            console.Use(app.Services.GetRequiredService<RequestGuard>().InvokeAsync).Use(ErrorReplies.InvokeAsync));
        PageFiles.Map(app);
        SessionRoutes.Map(app.MapGroup("/api/session"));
        FleetRoutes.Map(app.MapGroup("/api"));
        app.Lifetime.ApplicationStarted.Register(() => app.Services.GetRequiredService<ILogger<RequestGuard>>().ConsoleListening(listener.Address));
    }

    /// <summary>Where the console listens, or null when there is none. With port 0 this is known only once the host has started.</summary>
    public static Uri? Address(IServiceProvider services) => services.GetService<Listener>()?.Address;

    private sealed class Listener(Uri asked)
    {
        public ListenOptions? Options { get; set; }

        public Uri Address => new UriBuilder(asked) { Port = Options?.IPEndPoint?.Port ?? asked.Port }.Uri;
    }
}
