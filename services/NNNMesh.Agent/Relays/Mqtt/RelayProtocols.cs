using System.Globalization;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>From a device's driver and topic columns to its protocol.</summary>
internal static class RelayProtocols
{
    private const int MaxTopicLength = 1024;
    private const int MaxChannel = 32;

    public static IReadOnlyList<string> Names { get; } = ["tasmota", "shelly", "zigbee2mqtt", "custom"];

    public static RelayProtocol Of(Device device, CustomTopics custom) => device.Driver!.Split(':', 2) switch
    {
        ["tasmota"] => new Tasmota(TopicOf(device), 1),
        ["tasmota", var text] when Channel(text) is >= 1 and var channel => new Tasmota(TopicOf(device), channel),
        ["shelly"] => new Shelly(TopicOf(device), 0),
        ["shelly", var text] when Channel(text) is { } channel => new Shelly(TopicOf(device), channel),
        ["zigbee2mqtt"] => new Zigbee2Mqtt(custom.ZigbeeBase, TopicOf(device), endpoint: null),
        ["zigbee2mqtt", var text] when Keywords.IsEndpoint(text) => new Zigbee2Mqtt(custom.ZigbeeBase, TopicOf(device), text),
        ["custom"] => new CustomRelay(TopicOf(device), custom),
        _ => throw DriverKind.Unknown(device),
    };

    /// <summary>Throws unless each device has a protocol, and a relay of its own.</summary>
    public static void Check(IEnumerable<Device> devices, CustomTopics custom)
    {
        var owners = new Dictionary<string, string>();
        foreach (var device in devices)
        {
            var protocol = Of(device, custom);
            Claim(owners, protocol.Address, device, "switch the relay at");
            foreach (var topic in (protocol as CustomRelay)?.OwnTopics ?? [])
            {
                Claim(owners, topic, device, "use the topic");
            }
        }
    }

    /// <summary>Says what is wrong with a topic, or null when it is fine.</summary>
    public static string? TopicFault(string topic) =>
        topic.AsSpan().ContainsAny('+', '#') ? "must not hold the MQTT wildcards + and #"
        : topic.StartsWith('$') ? "must not start with $, which brokers reserve"
        : topic.Any(char.IsControl) ? "must not hold control characters"
        : topic.Length > MaxTopicLength ? $"must be at most {MaxTopicLength} characters long"
        : null;

    private static int? Channel(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number <= MaxChannel ? number : null;

    private static void Claim(Dictionary<string, string> owners, string topic, Device device, string use)
    {
        if (owners.TryAdd(topic, device.Id))
        {
            return;
        }

        var id = SafeText.Quote(device.Id);
        var fault = owners[topic] == device.Id
            ? $"Device {id} would take its own command on {SafeText.Quote(topic)} for the relay's answer."
            : $"Devices {SafeText.Quote(owners[topic])} and {id} would both {use} {SafeText.Quote(topic)}.";
        throw new InputException(fault, "topic");
    }

    private static string TopicOf(Device device)
    {
        if (device.Topic is not { Length: > 0 } topic)
        {
            throw new InputException(
                $"Device {SafeText.Quote(device.Id)} has the driver {device.Driver}, which needs a topic.", "topic");
        }

        return TopicFault(topic) is { } fault
            ? throw new InputException(
                $"The topic of device {SafeText.Quote(device.Id)} {fault}, but is {SafeText.Quote(topic)}.", "topic")
            : topic;
    }
}
