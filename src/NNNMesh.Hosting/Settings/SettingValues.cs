using System.Globalization;
using NNNMesh.Core.Input;

namespace NNNMesh.Hosting.Settings;

/// <summary>
/// The settings a service was started with. A wrong one is noted and read as a stand-in, so that
/// <see cref="ThrowIfWrong"/> can name them all at once.
/// </summary>
internal sealed class SettingValues
{
    // The tool's own variables may well be set in the shell that starts a service.
    private static readonly string[] ToolVariables = ["NNNMESH_SERVER", "NNNMESH_DEBUG", "NNNMESH_CLIENT_SECRET"];

    private readonly Dictionary<Setting, string> given = [];
    private readonly HashSet<Setting> flags = [];
    private readonly List<string> faults = [];

    public SettingValues(IReadOnlyList<Setting> known, IReadOnlyList<string> arguments, IReadOnlyDictionary<string, string> environment)
    {
        ReadVariables(known, environment);
        ReadFlags(known, arguments);
    }

    public string? Text(Setting setting) => given.GetValueOrDefault(setting) ?? setting.Default;

    /// <summary>Whether it is on the command line, and not only a variable.</summary>
    public bool IsFlag(Setting setting) => flags.Contains(setting);

    public string RequiredText(Setting setting) => Text(setting) ?? Reject(setting, "is required", "");

    public bool Switch(Setting setting) => Text(setting)?.ToUpperInvariant() switch
    {
        null or "FALSE" or "0" => false,
        "TRUE" or "1" => true,
        _ => RejectValue(setting, "true or false", false),
    };

    public int? WholeNumber(Setting setting, int least, int most) =>
        Text(setting) is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value
        : RejectValue(setting, $"a whole number from {least} to {most}", least);

    public double? Number(Setting setting, double least, double most) =>
        Text(setting) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value
        : RejectValue(setting, $"a number from {least} to {most}", least);

    /// <summary>A duration, given in seconds.</summary>
    public TimeSpan? Seconds(Setting setting, double least, double most) =>
        Number(setting, least, most) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    public string? Choice(Setting setting, params string[] choices) =>
        Text(setting) is not { } text ? null
        : choices.FirstOrDefault(choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? RejectValue(setting, $"one of {string.Join(", ", choices)}", choices[0]);

    /// <summary>A service's address. Its scheme is https exactly when certificates are in use, and may be left out.</summary>
    public Uri? Address(Setting setting) => Text(setting) is { } text ? AddressOf(setting, text) : null;

    /// <summary>One address or several, with commas between.</summary>
    public Uri[] Addresses(Setting setting) => ServiceAddress.Split(RequiredText(setting)) is { } parts
        ? [.. parts.Select(part => AddressOf(setting, part)).Distinct()]
        : RejectValue(setting, $"at most {ServiceAddress.MaxCount} addresses", (Uri[])[new("http://127.0.0.1:0")]);

    public Uri RequiredAddress(Setting setting) => Address(setting) ?? Reject(setting, "is required", new Uri("http://127.0.0.1:0"));

    /// <summary>Notes a fault that only the service can see. <paramref name="fault"/> follows the setting's name in the sentence.</summary>
    public void Reject(Setting setting, string fault) => faults.Add($"{setting} {fault.TrimEnd('.')}.");

    public void ThrowIfWrong()
    {
        if (faults.Count > 0)
        {
            throw new InputException(string.Join(Environment.NewLine, faults.Distinct().Select(Secrets.Hidden)));
        }
    }

    private Uri AddressOf(Setting setting, string text)
    {
        var secure = Text(HostSettings.CertsSetting) is not null;
        var scheme = secure ? Uri.UriSchemeHttps : Uri.UriSchemeHttp;
        var standIn = new Uri($"{scheme}://127.0.0.1:0");
        return ServiceAddress.Parse(text, scheme) is not { } address ? RejectValue(setting, $"an address such as {scheme}://host:7400", standIn)
            : address.Scheme != scheme ? RejectValue(setting, $"an {scheme}:// address, since --certs is {(secure ? "set" : "not set")}", standIn)
            : address;
    }

    private T Reject<T>(Setting setting, string fault, T standIn)
    {
        Reject(setting, fault);
        return standIn;
    }

    private T RejectValue<T>(Setting setting, string expected, T standIn) => Reject(setting, $"must be {expected}, but is '{Text(setting)}'", standIn);

    private void ReadVariables(IReadOnlyList<Setting> known, IReadOnlyDictionary<string, string> environment)
    {
        foreach (var (name, value) in environment.OrderBy(variable => variable.Key, StringComparer.Ordinal))
        {
            // Compose passes an unset variable on as an empty one.
            if (!name.StartsWith(Setting.VariablePrefix, StringComparison.Ordinal) || value.Length == 0)
            {
                continue;
            }

            if (known.FirstOrDefault(setting => setting.Variable == name) is { } found)
            {
                given[found] = value;
            }
            else if (!ToolVariables.Contains(name))
            {
                faults.Add($"The variable {name} is not a setting of this service. --help lists them.");
            }
        }
    }

    private void ReadFlags(IReadOnlyList<Setting> known, IReadOnlyList<string> arguments)
    {
        for (var index = 0; index < arguments.Count; index++)
        {
            var parts = arguments[index].Split('=', 2);
            var setting = known.FirstOrDefault(candidate => candidate.Flag == parts[0]);
            var valueFollows = parts.Length == 1 && index + 1 < arguments.Count && !arguments[index + 1].StartsWith("--", StringComparison.Ordinal);
            var value = parts.Length == 2 ? parts[1] : valueFollows ? arguments[++index] : setting?.Placeholder is null ? "true" : "";
            if (setting is null)
            {
                faults.Add($"{parts[0]} is not a setting of this service. --help lists them.");
            }
            else if (value.Length == 0)
            {
                Reject(setting, "needs a value");
            }
            else
            {
                given[setting] = value;
                flags.Add(setting);
            }
        }
    }
}
