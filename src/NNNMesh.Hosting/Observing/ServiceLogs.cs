using System.Net;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Hosting.Observing;

internal static partial class ServiceLogs
{
    public static void AddServiceLogs(this ILoggingBuilder logging, HostSettings settings)
    {
        var libraryLevel = settings.LogLevel > LogLevel.Warning ? settings.LogLevel : LogLevel.Warning;
        logging.SetMinimumLevel(libraryLevel).AddFilter("NNNMesh", settings.LogLevel);

        // The first would open a span of its own for each request. The second prints a stack trace for a wrong setting.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None).AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.None);

        // It would log an error each time that a standby is found not to be ready.
        logging.AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None);
        if (settings.OwnsProcess)
        {
            logging.AddConsole(console =>
            {
                console.FormatterName = settings.JsonLogs ? LogLineFormatter.Json : LogLineFormatter.Text;
                console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
            });
            LogLineFormatter.Register(logging.Services);
        }
        else if (settings.Logs is { } logs)
        {
            logging.AddProvider(logs);
        }
    }

    [LoggerMessage(LogLevel.Information, "Listening on {Address}")]
    public static partial void Listening(this ILogger logger, string address);

    [LoggerMessage(LogLevel.Information, "Stopped.")]
    public static partial void Stopped(this ILogger logger);

    [LoggerMessage(LogLevel.Critical, "The service failed.")]
    public static partial void Crashed(this ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Warning, "Running with --insecure: nothing is encrypted, and anyone who can connect may do anything.")]
    public static partial void Insecure(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Peer}. {Reason}")]
    public static partial void Refused(this ILogger logger, string method, IPAddress? peer, string reason);

    [LoggerMessage(LogLevel.Information, "Loaded renewed certificates, valid until {ExpiresUtc:u}.")]
    public static partial void CertificateRenewed(this ILogger logger, DateTime expiresUtc);

    [LoggerMessage(LogLevel.Warning, "Keeping the certificates in use. {Reason}")]
    public static partial void RenewalFailed(this ILogger logger, string reason);
}
