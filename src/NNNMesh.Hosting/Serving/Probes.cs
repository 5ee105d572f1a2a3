using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Hosting.Serving;

/// <summary>The plaintext port, for those who hold no certificate: container health checks, kubelets and Prometheus.</summary>
internal static class Probes
{
    /// <summary>Marks the check that only a leader passes. <c>/readyz?standby</c> leaves it out.</summary>
    public const string LeaderTag = "leader";

    private const int CheckTimeoutMilliseconds = 5000;

    public static void Serve(WebApplication app, HostSettings settings) =>
        app.MapWhen(context => context.Connection.LocalPort == settings.ProbePort, probes =>
        {
            if (settings.OwnsProcess)
            {
                probes.UseOpenTelemetryPrometheusScrapingEndpoint("/metrics");
            }

            probes.Run(async context => context.Response.StatusCode = context.Request.Path.Value switch
            {
                "/healthz" => StatusCodes.Status200OK,
                "/readyz" => await IsReadyAsync(app, context) ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable,
                _ => StatusCodes.Status404NotFound,
            });
        });

    /// <summary>
    /// Asks the service on this machine whether it is ready or stands by, and returns what is wrong or null. It runs as a new process
    /// every few seconds in every container, so it does without an HTTP client, whose start-up would be most of its cost.
    /// </summary>
    public static string? Check(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { ReceiveTimeout = CheckTimeoutMilliseconds };
        try
        {
            socket.Connect(IPAddress.Loopback, port);
            socket.Send("GET /readyz?standby HTTP/1.0\r\n\r\n"u8);
            var status = new byte["HTTP/1.1 200".Length];
            using var reply = new NetworkStream(socket);
            reply.ReadExactly(status);
            return status.AsSpan().EndsWith(" 200"u8) ? null : "The service is not ready.";
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            return $"Nothing answers on probe port {port}.";
        }
    }

    private static async Task<bool> IsReadyAsync(WebApplication app, HttpContext context)
    {
        var mayStandBy = context.Request.Query.ContainsKey("standby");
        var checks = app.Services.GetRequiredService<HealthCheckService>();
        return app.Lifetime is { ApplicationStarted.IsCancellationRequested: true, ApplicationStopping.IsCancellationRequested: false }
            && (await checks.CheckHealthAsync(Applies, context.RequestAborted)).Status != HealthStatus.Unhealthy;

        bool Applies(HealthCheckRegistration check) => !mayStandBy || !check.Tags.Contains(LeaderTag);
    }
}
