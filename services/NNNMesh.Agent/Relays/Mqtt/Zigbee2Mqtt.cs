namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>A switch behind Zigbee2MQTT, by its friendly name.</summary>
internal sealed record Zigbee2Mqtt(string BaseTopic, string Name) : RelayProtocol
{
    public override IEnumerable<string> Topics => [StateTopic, $"{StateTopic}/availability", $"{BaseTopic}/bridge/state"];

    private string StateTopic => $"{BaseTopic}/{Name}";

    public override Publication Command(bool isOn) => new($"{StateTopic}/set", isOn ? """{"state":"ON"}""" : """{"state":"OFF"}""");

    // Asking a switch without a meter for its power would fill the bridge's log with errors.
    public override IEnumerable<Publication> Queries(bool hasMeter) => [new($"{StateTopic}/get", hasMeter ? """{"state":"","power":""}""" : """{"state":""}""")];

    // Version 1 tells presence as a bare word, and version 2 as JSON.
    public override RelayNews Read(string topic, string payload) => topic == StateTopic
        ? new(Choice(Field(payload, "state"), "ON", "OFF"), Number(Field(payload, "power")))
        : new(IsOnline: Choice(payload, "online", "offline") ?? Choice(Field(payload, "state"), "online", "offline"));
}
