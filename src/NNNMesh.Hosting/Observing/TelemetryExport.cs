using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace NNNMesh.Hosting.Observing;

/// <summary>
/// Sets up OpenTelemetry from the standard OTEL_ variables. A signal is exported only when it has an endpoint. Each part
/// of the SDK is touched in a method of its own, so that a process loads only the parts that it uses.
/// </summary>
internal static class TelemetryExport
{
    public static void AddTo(WebApplicationBuilder builder, HostSettings settings)
    {
        var signals = OtlpSignals.FromEnvironment();
        if (signals.Any || settings.ProbePort is not null)
        {
            AddSdk(builder, settings, signals);
        }

        if (!signals.Traces)
        {
            // Spans that go nowhere still give the logs their trace ids.
            ActivitySource.AddActivityListener(new ActivityListener
            {
                ShouldListenTo = source => source.Name == Telemetry.Name,
                Sample = (ref _) => ActivitySamplingResult.PropagationData,
            });
        }
    }

    /// <summary>Exports the tool's spans and metrics until disposed. Null when no endpoint is set.</summary>
    /// <exception cref="InputException">An endpoint is no address.</exception>
    public static IDisposable? StartForTool() => OtlpSignals.FromEnvironment() is { Any: true } signals ? StartSdk(signals with { Logs = false }) : null;

    private static OpenTelemetrySdk StartSdk(OtlpSignals signals) => OpenTelemetrySdk.Create(sdk =>
    {
        Describe(sdk, "nnnmesh", instance: null);
        OtlpExport.Add(sdk, signals);
    });

    private static void AddSdk(WebApplicationBuilder builder, HostSettings settings, OtlpSignals signals)
    {
        // The SDK reads its variables through the host's configuration, which starts empty.
        builder.Configuration.AddInMemoryCollection(Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal))
            .Select(name => KeyValuePair.Create(name, Environment.GetEnvironmentVariable(name))));

        var sdk = builder.Services.AddOpenTelemetry();
        Describe(sdk, $"nnnmesh-{settings.Name.ToLowerInvariant()}", settings.Credentials?.Identity.Name);
        if (settings.ProbePort is not null)
        {
            sdk.WithMetrics(metrics => metrics.AddMeter(Telemetry.Name).AddPrometheusExporter());
        }

        if (signals.Any)
        {
            OtlpExport.Add(sdk, signals);
        }
    }

    // The variables come last, so that OTEL_SERVICE_NAME and OTEL_RESOURCE_ATTRIBUTES win.
    private static void Describe(IOpenTelemetryBuilder sdk, string service, string? instance) =>
        sdk.ConfigureResource(resource =>
            resource.AddService(service, serviceVersion: Telemetry.Version, serviceInstanceId: instance).AddEnvironmentVariableDetector());
}
