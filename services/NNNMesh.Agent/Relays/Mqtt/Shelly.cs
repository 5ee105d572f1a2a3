namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>A Shelly of the second generation or later, with "MQTT control" enabled. Channels count from 0.</summary>
internal sealed record Shelly(string Prefix, int Channel) : RelayProtocol
{
    public override IEnumerable<string> Topics => [$"{Prefix}/status/switch:{Channel}", PresenceTopic];

    private string CommandTopic => $"{Prefix}/command/switch:{Channel}";

    private string PresenceTopic => $"{Prefix}/online";

    public override Publication Command(bool isOn) => new(CommandTopic, isOn ? "on" : "off");

    public override IEnumerable<Publication> Queries(bool hasMeter) => [new(CommandTopic, "status_update")];

    public override RelayNews Read(string topic, string payload) => topic == PresenceTopic
        ? new(IsOnline: Choice(payload, "true", "false"))
        : new(Choice(Field(payload, "output"), "true", "false"), Number(Field(payload, "apower")));
}
