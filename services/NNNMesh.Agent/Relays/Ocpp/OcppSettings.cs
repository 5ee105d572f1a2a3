using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Chargers;
using NNNMesh.Files.Needs;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>The central system's settings. The agents of one process share the object, and through it one port.</summary>
internal sealed class OcppSettings
{
    private const double UsualEnergyKwh = 30;
    private const long UsualDepartureMs = 7 * 3_600_000;

    /// <summary>A car takes some seconds to follow a new limit.</summary>
    private static readonly RelayTiming UsualTiming = new(ConfirmMs: 10_000, SettleMs: 20_000) { ButtonMs = 0 };

    private static readonly TimingSettings Timers = new("ocpp", "charger", UsualTiming, hasButtons: false);

    private static readonly Setting ListenSetting =
        new("ocpp-listen", "HOST:PORT", "Where chargers connect, with their identity as the path.", $"127.0.0.1:{Ports.Ocpp}");

    private static readonly Setting CertificateSetting =
        new("ocpp-cert", "FILE", "The PEM certificate, with its chain, that chargers are shown. Turns on TLS.");

    private static readonly Setting KeySetting = new("ocpp-key", "FILE", "Its PEM key. Default: in the certificate's file.");

    private static readonly Setting EnergySetting = new(
        "ocpp-energy", "ENERGY", "The need that a car opens by plugging in, such as 12kWh. 0 opens none.", $"{UsualEnergyKwh}kWh");

    private static readonly Setting DepartureSetting = new("ocpp-departure", "TIME", "When that need is due.", "07:00");

    public OcppSettings() => Listener = new OcppListener(this);

    public static Setting ChargersSetting { get; } =
        new("ocpp-chargers", "FILE", "A table of the chargers' identities, passwords, default needs and quirks.");

    public static Setting InsecureSetting { get; } =
        new("ocpp-insecure", null, "Take chargers from beyond loopback without TLS or without passwords.");

    public static Setting[] All { get; } =
    [
        ListenSetting, ChargersSetting, CertificateSetting, KeySetting, InsecureSetting, EnergySetting, DepartureSetting,
        .. Timers.All,
    ];

    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, Ports.Ocpp);

    public RereadFile<Dictionary<string, ChargerEntry>>? Chargers { get; init; }

    /// <summary>Null without TLS.</summary>
    public RereadFile<SslStreamCertificateContext>? Certificate { get; init; }

    public bool IsInsecure { get; init; }

    public double EnergyKwh { get; init; } = UsualEnergyKwh;

    public long DepartureMs { get; init; } = UsualDepartureMs;

    /// <summary>That of the departures. Null for this machine's.</summary>
    public string? ZoneName { get; init; }

    public RelayTiming Timing { get; init; } = UsualTiming;

    public OcppListener Listener { get; }

    public bool NeedsPasswords => !IsInsecure && !IPAddress.IsLoopback(Listen.Address);

    public string Url => $"{(Certificate is null ? "ws" : "wss")}://{Listen}";

    /// <param name="isInsecure">The whole service has been told so.</param>
    public static OcppSettings Read(SettingValues values, string? zoneName, bool isInsecure = false)
    {
        var settings = new OcppSettings
        {
            Listen = ReadListen(values),
            Chargers = Try(values, ChargersSetting, path => new RereadFile<Dictionary<string, ChargerEntry>>(
                () => ChargersReader.Read(path), path)),
            Certificate = Try(values, CertificateSetting, path => new RereadFile<SslStreamCertificateContext>(
                () => ReadCertificate(path, values.Text(KeySetting)), path, values.Text(KeySetting) ?? path)),
            IsInsecure = isInsecure || values.Switch(InsecureSetting),
            EnergyKwh = Try<double?>(values, EnergySetting, text => NeedText.ParseKwh(text, "It")) ?? 0,
            DepartureMs = Try<long?>(values, DepartureSetting, text =>
                ChargersReader.ParseDepartureMs(text) ?? throw new InputException("It must be a time of day, such as 07:00.")) ?? 0,
            ZoneName = zoneName,
            Timing = Timers.Read(values),
        };
        var asksForTls = values.Text(KeySetting) is not null
            || values.Text(ListenSetting)!.StartsWith("wss:", StringComparison.Ordinal);
        if (values.Text(CertificateSetting) is null && asksForTls)
        {
            values.Reject(CertificateSetting, "is required for TLS");
        }
        else if (settings.NeedsPasswords && (values.Text(CertificateSetting) is null || values.Text(ChargersSetting) is null))
        {
            values.Reject(
                ListenSetting,
                $"reaches beyond loopback, which needs TLS and passwords: set {CertificateSetting.Flag} and {ChargersSetting.Flag}, "
                + $"or {InsecureSetting.Flag} to let anyone pose as a charger");
        }

        return settings;
    }

    public ChargerEntry EntryOf(string identity, Action<string> warn) =>
        Chargers?.Current(warn).GetValueOrDefault(identity) ?? ChargerEntry.Plain;

    private static IPEndPoint ReadListen(SettingValues values)
    {
        var text = values.Text(ListenSetting)!;
        var whole = text.Contains("://", StringComparison.Ordinal) ? text : $"ws://{text}";
        if (Uri.TryCreate(whole, UriKind.Absolute, out var url)
            && url is { Scheme: "ws" or "wss", Port: > 0, UserInfo: "", PathAndQuery: "/" }
            && ServiceAddress.Interface(url) is { } network)
        {
            return new IPEndPoint(network, url.Port);
        }

        values.Reject(ListenSetting, $"must be an IP address and a port, such as 0.0.0.0:{Ports.Ocpp} for every interface");
        return new IPEndPoint(IPAddress.Loopback, Ports.Ocpp);
    }

    private static SslStreamCertificateContext ReadCertificate(string path, string? keyPath)
    {
        var chain = new X509Certificate2Collection();
        chain.ImportFromPemFile(path);

        // Windows serves only a key that has been through PKCS #12.
        using var read = X509Certificate2.CreateFromPemFile(path, keyPath);
        var own = X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), password: null);
        return SslStreamCertificateContext.Create(own, chain, offline: true);
    }

    private static T? Try<T>(SettingValues values, Setting setting, Func<string, T> read)
    {
        try
        {
            return values.Text(setting) is { } text ? read(text) : default;
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            values.Reject(setting, $"cannot be used. {error.Message}");
            return default;
        }
    }
}
