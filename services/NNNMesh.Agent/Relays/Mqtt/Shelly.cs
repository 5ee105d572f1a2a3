using System.Text.Json;
using System.Text.Json.Nodes;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>A Shelly of the second generation or later, with "MQTT control" enabled. Channels count from 0.</summary>
internal sealed class Shelly(string prefix, int channel) : RelayProtocol
{
    private static readonly string[] Protections = ["overpower", "overcurrent", "overtemp", "overvoltage", "undervoltage"];

    private readonly string presenceTopic = $"{prefix}/online";

    public override IEnumerable<string> Topics => [$"{prefix}/status/switch:{channel}", presenceTopic];

    public override string Address { get; } = $"{prefix}/command/switch:{channel}";

    public override RelayTraits Traits(RelayTiming timing) => new(timing)
    {
        HasTimer = true,
        SilenceAdvice = "check its MQTT prefix, and enable 'MQTT control' and 'Generic status update' on it",
    };

    // Closing it without a timer ends the one that runs.
    public override IEnumerable<Publication> Write(RelayRequest request) => request switch
    {
        { Action: RelayAction.Ask } => [new(Address, "status_update")],
        { Action: RelayAction.SwitchOff } => [new(Address, "off")],
        { TimerSeconds: > 0 and var seconds } => [new($"{prefix}/rpc", OnFor(seconds))],
        _ => [new(Address, "on")],
    };

    public override RelayNews Read(string topic, Payload payload, bool retained)
    {
        if (topic == presenceTopic)
        {
            return new(IsOnline: payload.Text.Choice("true", "false"));
        }

        if (retained)
        {
            return default;
        }

        var isOn = payload.Field("output").Boolean();
        return new(isOn, payload.Field("apower").PowerKw())
        {
            IsTripped = isOn is null ? null : isOn == false && NamesProtection(payload.Field("errors")),
            IsAutomatic = isOn is not null && payload.Field("source").Text() == "init",
        };
    }

    private static bool NamesProtection(JsonElement errors) =>
        errors.ValueKind == JsonValueKind.Array && errors.EnumerateArray().Any(error => Protections.Contains(error.Text()));

    private string OnFor(int seconds) => new JsonObject
    {
        ["id"] = 1,
        ["src"] = $"{prefix}/nnnmesh",
        ["method"] = "Switch.Set",
        ["params"] = new JsonObject { ["id"] = channel, ["on"] = true, ["toggle_after"] = seconds },
    }.ToJsonString();
}
