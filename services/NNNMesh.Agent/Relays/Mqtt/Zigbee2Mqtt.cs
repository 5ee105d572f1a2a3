using System.Text.Json;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>A switch behind Zigbee2MQTT, by its friendly name.</summary>
/// <param name="endpoint">Which of several switches in one device, such as l1.</param>
internal sealed class Zigbee2Mqtt(string baseTopic, string name, string? endpoint) : RelayProtocol
{
    private readonly string deviceTopic = $"{baseTopic}/{name}";
    private readonly string bridgeTopic = $"{baseTopic}/bridge/state";
    private readonly string stateKey = endpoint is null ? "state" : $"state_{endpoint}";
    private readonly string powerKey = endpoint is null ? "power" : $"power_{endpoint}";
    private bool hasMeter;
    private bool isBridgeDown;

    // With "output: attribute" each value has a topic of its own.
    public override IEnumerable<string> Topics =>
        [deviceTopic, $"{deviceTopic}/{stateKey}", $"{deviceTopic}/{powerKey}", $"{deviceTopic}/availability", bridgeTopic];

    public override string Address => endpoint is null ? $"{deviceTopic}/set" : $"{deviceTopic}/{endpoint}/set";

    public override bool IsCutOff => isBridgeDown;

    public override RelayTraits Traits(RelayTiming timing) => new(timing)
    {
        IsCached = true,
        SilenceAdvice = "check its friendly name, its endpoint and --mqtt-zigbee-base; "
            + "if it cannot be asked for its state, enable 'availability' in Zigbee2MQTT",
    };

    public override IEnumerable<Publication> Write(RelayRequest request) => request.Action switch
    {
        RelayAction.SwitchOn => [new($"{deviceTopic}/set", $$"""{"{{stateKey}}":"ON"}""")],
        RelayAction.SwitchOff => [new($"{deviceTopic}/set", $$"""{"{{stateKey}}":"OFF"}""")],

        // Asking a switch without a meter for its power would fill the bridge's log with errors.
        RelayAction.Ask when hasMeter => [new($"{deviceTopic}/get", $$"""{"{{stateKey}}":"","{{powerKey}}":""}""")],
        RelayAction.Ask => [new($"{deviceTopic}/get", $$"""{"{{stateKey}}":""}""")],
        _ => [],
    };

    public override RelayNews Read(string topic, Payload payload, bool retained)
    {
        if (topic == bridgeTopic)
        {
            var isUp = Presence(payload);
            isBridgeDown = !isUp ?? isBridgeDown;
            return new() { IsReachable = isUp };
        }

        var attribute = topic == deviceTopic ? null : topic[(deviceTopic.Length + 1)..];
        var news = attribute == "availability" ? new RelayNews(IsOnline: Presence(payload))
            : retained ? default
            : attribute == stateKey ? new RelayNews(payload.Text.Choice("ON", "OFF"))
            : attribute == powerKey ? new RelayNews(PowerKw: payload.Field().PowerKw())
            : ReadAll(payload.Field());
        hasMeter |= news.PowerKw is not null;
        return news;
    }

    private static bool HasEndpoints(JsonElement values) => values.ValueKind == JsonValueKind.Object
        && values.EnumerateObject().Any(value =>
            value.Name.StartsWith("state_", StringComparison.Ordinal) && value.Value.Text().Choice("ON", "OFF") is not null);

    private RelayNews ReadAll(JsonElement values) => !values.Field(stateKey).Exists() && HasEndpoints(values)
        ? new() { Advice = "it names its switches, as in state_l1; name this one in the driver, as in zigbee2mqtt:l1" }
        : new(values.Field(stateKey).Text().Choice("ON", "OFF"), values.Field(powerKey).PowerKw());
}
