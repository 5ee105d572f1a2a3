using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>
/// The topics and payloads that the user chose. In a topic, {topic} stands for the device's topic column.
/// </summary>
internal sealed record CustomTopics(
    string Command = "{topic}",
    string? State = null,
    string? Power = null,
    string On = "ON",
    string Off = "OFF",
    string ZigbeeBase = "zigbee2mqtt",
    string? Availability = null)
{
    private static readonly CustomTopics Defaults = new();

    private static readonly Setting CommandSetting = new(
        "mqtt-command-topic", "TOPIC", "Where the custom driver sends commands. {topic} is the device's topic.", Defaults.Command);

    private static readonly Setting StateSetting = new(
        "mqtt-state-topic", "TOPIC", "Where such a relay repeats the payload to confirm it. Default: it does not.");

    private static readonly Setting PowerSetting = new(
        "mqtt-power-topic", "TOPIC", "Where it tells its power, as a number of watts. Default: it does not.");

    private static readonly Setting AvailabilitySetting = new(
        "mqtt-availability-topic", "TOPIC", "Where it says online, and its last will says offline. Default: it does not.");

    private static readonly Setting OnSetting = new("mqtt-on", "TEXT", "Its payload for on.", Defaults.On);
    private static readonly Setting OffSetting = new("mqtt-off", "TEXT", "Its payload for off.", Defaults.Off);
    private static readonly Setting ZigbeeSetting = new("mqtt-zigbee-base", "TOPIC", "Zigbee2MQTT's base topic.", Defaults.ZigbeeBase);

    public static Setting[] All { get; } =
        [CommandSetting, StateSetting, PowerSetting, AvailabilitySetting, OnSetting, OffSetting, ZigbeeSetting];

    public static CustomTopics Read(SettingValues values)
    {
        foreach (var setting in (Setting[])[CommandSetting, StateSetting, PowerSetting, AvailabilitySetting, ZigbeeSetting])
        {
            if (values.Text(setting) is { } topic && RelayProtocols.TopicFault(topic) is { } fault)
            {
                values.Reject(setting, fault);
            }
        }

        var topics = new CustomTopics(
            values.RequiredText(CommandSetting),
            values.Text(StateSetting),
            values.Text(PowerSetting),
            values.RequiredText(OnSetting),
            values.RequiredText(OffSetting),
            values.RequiredText(ZigbeeSetting),
            values.Text(AvailabilitySetting));
        if (topics.On.Equals(topics.Off, StringComparison.OrdinalIgnoreCase))
        {
            values.Reject(OffSetting, $"must differ from {OnSetting.Flag}, since a command must name a state and never toggle");
        }

        if (topics.State == topics.Command)
        {
            values.Reject(
                StateSetting,
                $"must differ from {CommandSetting.Flag}, or the agent would take its own command for a confirmation");
        }

        if (topics.Availability is not null && (topics.Availability == topics.Command || topics.Availability == topics.Power))
        {
            values.Reject(AvailabilitySetting, $"must differ from {CommandSetting.Flag} and {PowerSetting.Flag}");
        }

        return topics;
    }
}
