using System.Text.Json;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>Tasmota with its default full topic, %prefix%/%topic%/. Channels count from 1.</summary>
internal sealed record Tasmota(string Topic, int Channel) : RelayProtocol
{
    public override IEnumerable<string> Topics =>
        [$"stat/{Topic}/POWER{Channel}", .. Channel == 1 ? [$"stat/{Topic}/POWER"] : Array.Empty<string>(), StatusTopic, SensorTopic, PresenceTopic];

    private string CommandTopic => Channel == 1 ? $"cmnd/{Topic}/POWER" : $"cmnd/{Topic}/POWER{Channel}";

    private string StatusTopic => $"stat/{Topic}/STATUS10";

    private string SensorTopic => $"tele/{Topic}/SENSOR";

    private string PresenceTopic => $"tele/{Topic}/LWT";

    public override Publication Command(bool isOn) => new(CommandTopic, isOn ? "ON" : "OFF");

    // A command without a payload is a question. Status 10 reads the sensors, which otherwise speak every five minutes.
    public override IEnumerable<Publication> Queries(bool hasMeter) => [new(CommandTopic, ""), new($"cmnd/{Topic}/STATUS", "10")];

    public override RelayNews Read(string topic, string payload) =>
        topic == PresenceTopic ? new(IsOnline: Choice(payload, "Online", "Offline"))
        : topic == StatusTopic ? new(Watts: Watts(Field(payload, "StatusSNS", "ENERGY", "Power")))
        : topic == SensorTopic ? new(Watts: Watts(Field(payload, "ENERGY", "Power")))
        : new(IsOn: Choice(payload, "ON", "OFF"));

    /// <summary>A device that meters each channel sends a list.</summary>
    private double? Watts(JsonElement power) =>
        power.ValueKind == JsonValueKind.Array ? Number(power.EnumerateArray().ElementAtOrDefault(Channel - 1)) : Channel == 1 ? Number(power) : null;
}
