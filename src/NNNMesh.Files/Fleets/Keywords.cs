using NNNMesh.Core.Fleets;

namespace NNNMesh.Files.Fleets;

/// <summary>The words of a fleet file's optional columns, in any letter case. Null is a word that is not known.</summary>
internal static class Keywords
{
    public const string Simulated = "simulated";
    public const string Ocpp = "ocpp";
    public const string Modbus = "modbus";

    private const int MostChannels = 32;
    private const int LongestEndpoint = 32;

    private static readonly string[] On = ["on", "yes", "true", "1", "y", "1.0", "1,0", "ja", "wahr", "ein", "oui", "vrai"];
    private static readonly string[] Off = ["off", "no", "false", "0", "n", "0.0", "0,0", "nein", "falsch", "aus", "non", "faux"];
    private static readonly string[] Automatic = ["auto", "automatic"];
    private static readonly string[] Hold = ["hold", "keep"];

    public static string[] Drivers { get; } = [Simulated, "tasmota", "shelly", "zigbee2mqtt", "custom", Ocpp, Modbus];

    public static bool IsOcpp(string? driver) => driver?.StartsWith(Ocpp, StringComparison.Ordinal) == true;

    public static bool IsMqtt(string? driver) => driver is not (null or Simulated or Modbus) && !IsOcpp(driver);

    public static bool? State(ReadOnlySpan<char> word) => Find(On, word) is not null ? true : Find(Off, word) is not null ? false : null;

    // An "override" of no, or a "fallback" of false, more likely means none than off, so only on and off are taken for these two.
    public static DeviceMode? Mode(ReadOnlySpan<char> word) =>
        Find(Automatic, word) is not null ? DeviceMode.Auto : Find(On, word) == "on" ? DeviceMode.On : Find(Off, word) == "off" ? DeviceMode.Off : null;

    public static Fallback? FallbackOf(ReadOnlySpan<char> word) =>
        Find(Hold, word) is not null ? Fallback.Hold : Find(On, word) == "on" ? Fallback.On : Find(Off, word) == "off" ? Fallback.Off : null;

    /// <summary>A relay with several channels has one topic, so its driver names the channel: tasmota:2 or shelly:0.</summary>
    public static string? Driver(ReadOnlySpan<char> word)
    {
        var colon = word.IndexOf(':');
        var driver = Find(Drivers, colon < 0 ? word : word[..colon].TrimEnd());
        if (colon < 0)
        {
            return driver;
        }

        var suffix = word[(colon + 1)..].Trim();
        if (driver == "zigbee2mqtt")
        {
            return suffix.ToString().ToLowerInvariant() is var endpoint && IsEndpoint(endpoint) ? $"{driver}:{endpoint}" : null;
        }

        var isChannel = byte.TryParse(suffix, out var channel) && channel <= MostChannels;
        return isChannel && (driver == "shelly" || (driver is "tasmota" or Ocpp && channel > 0)) ? $"{driver}:{channel}" : null;
    }

    /// <summary>Zigbee2MQTT's name for one of a device's switches, such as l1 or bottom_left.</summary>
    public static bool IsEndpoint(string name) =>
        name.Length is > 0 and <= LongestEndpoint && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');

    /// <summary>A driver that names no channel switches the first.</summary>
    public static string WithChannel(string driver) => driver switch
    {
        "tasmota" => "tasmota:1",
        "shelly" => "shelly:0",
        Ocpp => "ocpp:1",
        _ => driver,
    };

    private static string? Find(string[] words, ReadOnlySpan<char> wanted)
    {
        foreach (var word in words)
        {
            if (wanted.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return word;
            }
        }

        return null;
    }
}
