using System.Security.Cryptography.X509Certificates;
using NNNMesh.Files.Text;
using NNNMesh.Hosting.Settings;
using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr;

internal enum Protocol
{
    V30,
    V31,
}

/// <param name="Type">Only version 3.0 has one.</param>
internal sealed record EventTarget(string? Type, string Value);

/// <summary>The client's settings. Not a record, so that printing it cannot show the secret.</summary>
internal sealed class VenSettings(Uri vtn, string program)
{
    private const int MaxNameLength = 128;

    public static readonly Setting VtnSetting =
        new("vtn", "URL", "The OpenADR server, up to where /programs follows. Plain http only on loopback.");

    public static readonly Setting ServerSetting =
        new("server", "URL", "The dispatcher, or several with commas between.", $"127.0.0.1:{Ports.Dispatcher}");

    public static readonly Setting ProgramSetting = new("program", "NAME", "The programme to follow.");

    private static readonly Setting ProtocolSetting = new("protocol", "3.0|3.1", "The server's version of OpenADR.", "3.1");

    private static readonly Setting ClientIdSetting = new("client-id", "ID", "The OAuth client. Without one no token is sent.");

    private static readonly Setting SecretSetting =
        new("client-secret", "TEXT", "Its secret. Other users can see a flag, so prefer NNNMESH_CLIENT_SECRET or the file.");

    private static readonly Setting SecretFileSetting = new("client-secret-file", "FILE", "A file that holds the secret.");

    private static readonly Setting TokenUrlSetting = new("token-url", "URL", "Where to sign in. Default: where the server says.");

    private static readonly Setting ScopeSetting = new("scope", "TEXT", "The OAuth scopes to ask for. Default: none.");

    private static readonly Setting AuthoritySetting =
        new("vtn-ca", "FILE", "The PEM certificates to trust for the server. Default: this machine's.");

    private static readonly Setting ClientNameSetting =
        new("client-name", "NAME", "The name on reports. Default: the client's id, or else this machine's name.");

    private static readonly Setting TargetsSetting =
        new("targets", "LIST", "The targets that this client belongs to, with commas between. In 3.0 each is TYPE=VALUE.");

    private static readonly Setting PollSetting = new("poll", "S", "The seconds between two polls.", "30");

    private static readonly Setting LevelsSetting = new(
        "levels", "LIST", "What each SIMPLE level means, as in 1=max:80kW,2=40kW,3=0: a ceiling, a target, or release.", "0=release");

    private static readonly Setting PowerUnitSetting =
        new("power-unit", "UNIT", "The unit of a setpoint or a limit that states none. Default: it is not followed.");

    private static readonly Setting DataSetting =
        new("data", "DIR", "The client's own folder, which keeps events and readings across restarts.");

    public static Setting[] All { get; } =
    [
        VtnSetting, ProgramSetting, ProtocolSetting, ClientIdSetting, SecretSetting, SecretFileSetting, TokenUrlSetting, ScopeSetting,
        AuthoritySetting, ClientNameSetting, TargetsSetting, PollSetting, LevelsSetting, PowerUnitSetting, DataSetting,
    ];

    /// <summary>It ends with a slash.</summary>
    public Uri Vtn { get; } = new(vtn.AbsoluteUri.TrimEnd('/') + "/");

    public string Program => program;

    public Protocol Protocol { get; init; } = Protocol.V31;

    public string? ClientId { get; init; }

    public string? Secret { get; init; }

    public Uri? TokenUrl { get; init; }

    public string? Scope { get; init; }

    /// <summary>Null to trust what this machine trusts.</summary>
    public X509Certificate2Collection? Authorities { get; init; }

    public string ClientName { get; init; } = Environment.MachineName;

    public IReadOnlyList<EventTarget> Targets { get; init; } = [];

    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(30);

    public IReadOnlyDictionary<int, Goal> Levels { get; init; } = new Dictionary<int, Goal> { [0] = Goal.None };

    public PowerUnit? PowerUnit { get; init; }

    public string? DataFolder { get; init; }

    /// <summary>An event with targets is followed only if it has one of these.</summary>
    public IEnumerable<string> OwnNames => [.. Targets.Select(target => target.Value), ClientName, Program];

    /// <summary>Whether a secret may be sent there.</summary>
    public static bool IsSafe(Uri url) =>
        url is { Scheme: "https", UserInfo: "" } or { Scheme: "http", IsLoopback: true, UserInfo: "" };

    public static VenSettings Read(SettingValues values)
    {
        var protocol = values.Choice(ProtocolSetting, "3.0", "3.1") == "3.0" ? Protocol.V30 : Protocol.V31;
        values.RequiredText(VtnSetting);
        var vtn = ReadUrl(values, VtnSetting) ?? new Uri("http://127.0.0.1:0");
        var settings = new VenSettings(vtn, values.RequiredText(ProgramSetting))
        {
            Protocol = protocol,
            ClientId = values.Text(ClientIdSetting),
            Secret = values.FileText(SecretFileSetting) ?? values.Text(SecretSetting),
            TokenUrl = ReadUrl(values, TokenUrlSetting),
            Scope = values.Text(ScopeSetting),
            Authorities = values.Authorities(AuthoritySetting),
            ClientName = values.Text(ClientNameSetting) ?? values.Text(ClientIdSetting) ?? Environment.MachineName,
            Targets = ReadTargets(values, protocol),
            Poll = values.Seconds(PollSetting, 0.1, 86_400)!.Value,
            Levels = ReadLevels(values),
            PowerUnit = values.Text(PowerUnitSetting) is { } unit ? PowerUnit.Find(unit) : null,
            DataFolder = values.Text(DataSetting),
        };
        Require(settings.ClientId is null || settings.Secret is not null, SecretSetting, $"is required with {ClientIdSetting.Flag}");
        Require(settings.Secret is null || settings.ClientId is not null, ClientIdSetting, "is required with a secret");
        Require(settings.ClientName.Length <= MaxNameLength, ClientNameSetting, $"must have at most {MaxNameLength} characters");
        Require(settings.PowerUnit is not null || values.Text(PowerUnitSetting) is null, PowerUnitSetting, "must be W, kW, MW or GW");
        return settings;

        void Require(bool holds, Setting setting, string fault)
        {
            if (!holds)
            {
                values.Reject(setting, fault);
            }
        }
    }

    private static Uri? ReadUrl(SettingValues values, Setting setting)
    {
        var text = values.Text(setting);
        if (Uri.TryCreate(text, UriKind.Absolute, out var url)
            && IsSafe(url)
            && (setting != VtnSetting || url is { Query: "", Fragment: "" }))
        {
            return url;
        }

        // The text is not quoted, as it may hold a password.
        if (text is not null)
        {
            values.Reject(setting, "must be an address such as https://vtn.example.com/openadr3. Plain http is only for loopback");
        }

        return null;
    }

    private static string[] Items(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static EventTarget[] ReadTargets(SettingValues values, Protocol protocol)
    {
        var targets = Array.ConvertAll(Items(values.Text(TargetsSetting)), text =>
            protocol == Protocol.V30 && text.Split('=', 2) is [var type, var value]
                ? new EventTarget(type, value)
                : new EventTarget(null, text));
        if (protocol == Protocol.V30 && Array.Exists(targets, target => target.Type is null))
        {
            values.Reject(TargetsSetting, "must give each target's type in version 3.0, as in GROUP=north");
        }

        return targets;
    }

    private static Dictionary<int, Goal> ReadLevels(SettingValues values)
    {
        const string Ceiling = "max:";
        var levels = new Dictionary<int, Goal>();
        foreach (var item in Items(values.Text(LevelsSetting)))
        {
            var meaning = item is [>= '0' and <= '3', '=', .. var rest] ? rest.Trim() : "";
            var isCeiling = meaning.StartsWith(Ceiling, StringComparison.Ordinal);
            var goal = meaning == "release" ? Goal.None
                : !PowerText.TryParseKw(isCeiling ? meaning[Ceiling.Length..] : meaning, out var powerKw, out _) ? null
                : isCeiling ? new Goal(MaxKw: powerKw)
                : new Goal(powerKw);
            if (goal is null || !levels.TryAdd(item[0] - '0', goal))
            {
                values.Reject(
                    LevelsSetting, $"has {SafeText.Quote(item)}. Give each of 0 to 3 once, as in 1=max:80kW,2=40kW,3=release");
            }
        }

        levels.TryAdd(0, Goal.None);
        return levels;
    }
}
