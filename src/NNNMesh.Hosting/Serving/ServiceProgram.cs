using System.Collections;
using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Observing;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Hosting.Serving;

/// <summary>A service as a program of its own: help, settings, health check, signals and exit codes.</summary>
internal static class ServiceProgram
{
    private const int Failed = 1;
    private const int BadInput = 2;

    /// <param name="ownSettings">The service's settings besides those that all share.</param>
    /// <param name="read">Reads them. It must do nothing else, as it also runs when a setting is wrong.</param>
    /// <param name="build">Builds the host, once all settings are right.</param>
    /// <param name="name">The program's name after "NNNMesh.", where that is not its role.</param>
    public static async Task<int> RunAsync<TSettings>(
        string[] arguments,
        Role role,
        string summary,
        IEnumerable<Setting> ownSettings,
        Func<SettingValues, TSettings> read,
        Func<HostSettings, TSettings, WebApplication> build,
        string? name = null)
    {
        name ??= role.ToString();
        Setting[] known = [.. ownSettings, .. HostSettings.Describe(role)];
        if (arguments.Any(argument => argument is "--help" or "-h" or "--version"))
        {
            Console.WriteLine(arguments.Contains("--version") ? Telemetry.Version : Help(name, summary, known));
            return 0;
        }

        try
        {
            if (arguments is ["healthcheck", .. var rest])
            {
                return CheckHealth(new SettingValues(known, rest, Variables()));
            }

            var values = new SettingValues(known, arguments, Variables());
            var host = HostSettings.Read(role, values) with { Name = name };
            var own = read(values);
            values.ThrowIfWrong();

            await using var app = build(host, own);
            return await ServeAsync(app, host);
        }
        catch (Exception error) when (error is InputException or IOException or SocketException or UnauthorizedAccessException)
        {
            var service = role == Role.Operator ? "service" : Identity.NameOf(role);
            await Console.Error.WriteLineAsync($"The {service} cannot start.{Environment.NewLine}{error.Message}");
            return error is InputException ? BadInput : Failed;
        }
    }

    private static async Task<int> ServeAsync(WebApplication app, HostSettings host)
    {
        try
        {
            await app.StartAsync();
        }
        catch (OperationCanceledException) when (app.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return 0;
        }
        catch (SocketException error)
        {
            throw new InputException($"--listen (NNNMESH_LISTEN) is {host.Listen}, where this machine cannot listen: {error.Message}.");
        }

        var logger = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("NNNMesh.Hosting");
        Announce(logger, app.Address(), host);
        await app.WaitForShutdownAsync();

        // A loop that crashed has stopped the host, and a supervisor should see that as a failure.
        var crashes = app.Services.GetServices<IHostedService>().OfType<BackgroundService>().Select(loop => loop.ExecuteTask?.Exception).OfType<Exception>().ToList();
        crashes.ForEach(logger.Crashed);
        logger.Stopped();
        return crashes.Count == 0 ? 0 : Failed;
    }

    private static void Announce(ILogger logger, Uri address, HostSettings host)
    {
        if (host.ServesRpc && address.GetLeftPart(UriPartial.Authority) is var authority)
        {
            logger.Listening(authority);
        }

        if (host.Insecure)
        {
            logger.Insecure();
        }

        if (host.Credentials is { } credentials)
        {
            credentials.Renewed += renewed => logger.CertificateRenewed(renewed.ExpiresUtc);
            credentials.RenewalFailed += logger.RenewalFailed;
            Telemetry.Meter.CreateObservableGauge(
                "nnnmesh.certificate.remaining", () => (credentials.Current.ExpiresUtc - DateTime.UtcNow).TotalSeconds, "s", "Time until this service's certificate expires.");
        }
    }

    private static int CheckHealth(SettingValues values)
    {
        var fault = Probes.Check(values.WholeNumber(HostSettings.ProbePortSetting, 1, IPEndPoint.MaxPort) ?? Ports.Probe);
        Console.WriteLine(fault ?? "Ready.");
        return fault is null ? 0 : Failed;
    }

    private static Dictionary<string, string> Variables() =>
        Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().ToDictionary(variable => (string)variable.Key, variable => variable.Value as string ?? "");

    private static string Help(string name, string summary, Setting[] known)
    {
        var width = known.Max(setting => $"{setting.Flag} {setting.Placeholder}".Length);
        var lines = known.Select(setting =>
            $"  {$"{setting.Flag} {setting.Placeholder}".PadRight(width)}  {setting.Help}{(setting.Default is null ? "" : $" Default: {setting.Default}.")}");
        return $"""
            {summary}

            Usage:
              NNNMesh.{name} [settings]
              NNNMesh.{name} healthcheck   Exits with 0 if the service on this machine's probe port is ready.

            Settings:
            {string.Join(Environment.NewLine, lines)}

            Each is also a variable: --probe-port is NNNMESH_PROBE_PORT. The flag wins. Telemetry follows the OTEL_ variables.
            """;
    }
}
