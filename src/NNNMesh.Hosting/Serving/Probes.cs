using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace NNNMesh.Hosting;

/// <summary>The plaintext port, for those who hold no certificate: container health checks, kubelets and Prometheus.</summary>
internal static class Probes
{
    private static readonly TimeSpan CheckTimeout = TimeSpan.FromSeconds(5);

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
                "/readyz" => await IsReadyAsync(app, context.RequestAborted) ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable,
                _ => StatusCodes.Status404NotFound,
            });
        });

    /// <summary>Asks the service on this machine whether it is ready. Returns what is wrong, or null.</summary>
    public static async Task<string?> CheckAsync(int port)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = CheckTimeout };
        try
        {
            using var response = await client.GetAsync(new Uri($"http://127.0.0.1:{port}/readyz"));
            return response.StatusCode == HttpStatusCode.OK ? null : "The service is not ready.";
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return $"Nothing answers on probe port {port}.";
        }
    }

    private static async Task<bool> IsReadyAsync(WebApplication app, CancellationToken cancellation) =>
        app.Lifetime is { ApplicationStarted.IsCancellationRequested: true, ApplicationStopping.IsCancellationRequested: false }
        && (await app.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync(cancellation)).Status != HealthStatus.Unhealthy;
}
