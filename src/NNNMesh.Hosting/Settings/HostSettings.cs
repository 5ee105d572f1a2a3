using System.Net;
using Microsoft.Extensions.Logging;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Serving;

namespace NNNMesh.Hosting.Settings;

/// <summary>What every service's host needs. As constructed, it describes a quiet host on loopback inside another program.</summary>
internal sealed record HostSettings(Role Role)
{
    public static readonly Setting CertsSetting = new("certs", "DIR", "The folder with ca.crt, tls.crt and tls.key. Turns on mutual TLS.");
    public static readonly Setting InsecureSetting = new("insecure", null, "Listen beyond loopback without certificates. Anyone who can connect can switch devices.");
    public static readonly Setting ProbePortSetting = new("probe-port", "PORT", "A plaintext port for /healthz, /readyz and /metrics.");
    private static readonly Setting LogLevelSetting = new("log-level", "LEVEL", "debug, information, warning or error.", "information");
    private static readonly Setting LogFormatSetting = new("log-format", "FORMAT", "json or text. Default: text on a terminal, otherwise json.");

    /// <summary>The program's name after "NNNMesh.".</summary>
    public string Name { get; init; } = Role.ToString();

    /// <summary>An operator's service only calls others, and listens on nothing but its probe port.</summary>
    public bool ServesRpc => Role != Role.Operator;

    /// <summary>Port 0 takes any free port; <see cref="ServiceHost.Address"/> then tells which.</summary>
    public Uri Listen { get; init; } = new("http://127.0.0.1:0");

    public int? ProbePort { get; init; }

    /// <summary>Null without mutual TLS.</summary>
    public Credentials? Credentials { get; init; }

    public bool Insecure { get; init; }

    /// <summary>Whether the host is the whole process, and so handles signals, writes logs and exports telemetry.</summary>
    public bool OwnsProcess { get; init; }

    /// <summary>Where a host inside another program logs. Null for nowhere.</summary>
    public ILoggerProvider? Logs { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public bool JsonLogs { get; init; }

    public static Setting[] Describe(Role role) => role == Role.Operator
        ? [CertsSetting, ProbePortSetting, LogLevelSetting, LogFormatSetting]
        : [ListenSetting(role), CertsSetting, InsecureSetting, ProbePortSetting, LogLevelSetting, LogFormatSetting];

    public static HostSettings Read(Role role, SettingValues values)
    {
        var listen = role == Role.Operator ? null : ListenSetting(role);

        // As for the others, the probes reach beyond loopback only where there are certificates.
        var probesOnly = new Uri(values.Text(CertsSetting) is null ? "http://127.0.0.1:0" : "https://[::]:0");
        var settings = new HostSettings(role)
        {
            OwnsProcess = true,
            Listen = listen is null ? probesOnly : values.RequiredAddress(listen),
            ProbePort = values.WholeNumber(ProbePortSetting, 1, IPEndPoint.MaxPort),
            Credentials = ReadCredentials(role, values),
            Insecure = values.Switch(InsecureSetting),
            LogLevel = Enum.Parse<LogLevel>(values.Choice(LogLevelSetting, "debug", "information", "warning", "error")!, ignoreCase: true),
            JsonLogs = values.Choice(LogFormatSetting, "json", "text") is { } format ? format == "json" : Console.IsOutputRedirected,
        };

        if (listen is not null && settings.ListenFault(settings.Listen) is { } fault)
        {
            values.Reject(listen, fault);
        }

        if (settings.ProbePort == settings.Listen.Port)
        {
            values.Reject(ProbePortSetting, "must differ from the port in --listen");
        }

        if (settings.Insecure && values.Text(CertsSetting) is not null)
        {
            values.Reject(InsecureSetting, "cannot be combined with --certs");
        }

        return settings;
    }

    /// <summary>Says why the service must not listen on an address, or null when it may.</summary>
    public string? ListenFault(Uri address) =>
        ServiceAddress.Interface(address) is not { } network ? $"must name an IP address or localhost, but names '{address.Host}'; 0.0.0.0 means every interface"
        : IPAddress.IsLoopback(network) || address.Scheme == Uri.UriSchemeHttps || Insecure ? null
        : $"reaches beyond loopback ({address.Host}), which needs certificates: set --certs (nnnmesh certs makes them), or --insecure to let anyone in";

    private static Setting ListenSetting(Role role) => new("listen", "URL", "Where to serve gRPC.", $"127.0.0.1:{Ports.Of(role)}");

    private static Credentials? ReadCredentials(Role role, SettingValues values)
    {
        try
        {
            return values.Text(CertsSetting) is { } folder ? Credentials.Load(folder, role) : null;
        }
        catch (InputException error)
        {
            values.Reject(CertsSetting, $"cannot be used. {error.Message}");
            return null;
        }
    }
}
