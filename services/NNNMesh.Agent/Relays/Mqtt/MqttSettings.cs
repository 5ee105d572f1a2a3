using System.Security.Cryptography.X509Certificates;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>
/// The broker, and how to treat the relays behind it. Not a record, so that printing it cannot show the password.
/// </summary>
internal sealed class MqttSettings(Uri url)
{
    public static readonly Setting UrlSetting =
        new("mqtt-url", "URL", "The relays' broker: mqtt://host[:1883], or mqtts://host[:8883] for TLS.");

    private static readonly Setting UserSetting = new("mqtt-user", "NAME", "The user name at the broker.");

    private static readonly Setting PasswordSetting =
        new("mqtt-password", "TEXT", "Its password. Other users can see a flag, so prefer the variable or the file.");

    private static readonly Setting PasswordFileSetting = new("mqtt-password-file", "FILE", "A file that holds the password.");

    private static readonly Setting AuthoritySetting =
        new("mqtt-ca", "FILE", "The PEM certificates to trust for mqtts. Default: this machine's.");

    private static readonly TimingSettings Timers = new("mqtt", "relay", new RelayTiming());

    private static readonly Setting FailsafeSetting = new(
        "mqtt-failsafe",
        "SECONDS",
        "A Tasmota or Shelly whose fallback is off switches itself off this long after its agent dies. 0 for never.",
        "0");

    public static Setting[] All { get; } =
    [
        UrlSetting, UserSetting, PasswordSetting, PasswordFileSetting, AuthoritySetting, .. Timers.All, FailsafeSetting,
        .. CustomTopics.All,
    ];

    public Uri Url => url;

    public bool UsesTls => url.Scheme == "mqtts";

    public int Port => url.Port > 0 ? url.Port : UsesTls ? 8883 : 1883;

    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>Null to trust what this machine trusts.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    public RelayTiming Timing { get; init; } = new();

    public CustomTopics Custom { get; init; } = new();

    /// <summary>Null when no broker is set.</summary>
    public static MqttSettings? Read(SettingValues values)
    {
        if (values.Text(UrlSetting) is not { } text)
        {
            return null;
        }

        // The text is not quoted, as it may hold a password.
        if (!Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"mqtt://{text}", UriKind.Absolute, out var url)
            || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, UserInfo: "", PathAndQuery: "/", Fragment: "" })
        {
            values.Reject(
                UrlSetting,
                "must be an address such as mqtt://host:1883 or mqtts://host:8883. "
                + $"A user and a password go in {UserSetting.Flag} and {PasswordFileSetting.Flag}");
            return null;
        }

        var settings = new MqttSettings(url)
        {
            User = values.Text(UserSetting),
            Password = values.FileText(PasswordFileSetting) ?? values.Text(PasswordSetting),
            Authorities = values.Authorities(AuthoritySetting),
            Timing = Timers.Read(values) with { FailsafeMs = ReadFailsafeMs(values) },
            Custom = CustomTopics.Read(values),
        };
        if (settings is { Password: not null, User: null })
        {
            values.Reject(UserSetting, "is required with a password");
        }

        if (settings is { Authorities: not null, UsesTls: false })
        {
            values.Reject(AuthoritySetting, "needs an address that starts with mqtts://");
        }

        return settings;
    }

    private static long ReadFailsafeMs(SettingValues values)
    {
        // A shorter timer could run out between two windings.
        const double ShortestSeconds = 3;
        var seconds = values.Number(FailsafeSetting, 0, RelayFailsafe.LongestSeconds)!.Value;
        if (seconds is > 0 and < ShortestSeconds)
        {
            values.Reject(FailsafeSetting, $"must be 0, or at least {ShortestSeconds} seconds");
        }

        return (long)(1000 * seconds);
    }
}
