using MQTTnet;
using NNNMesh.Core.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

/// <summary>Tasmota relays of 1 kW that obey at once. Each has a connection of its own to the broker, as real ones do.</summary>
internal sealed class PromptRelays(int count) : IDisposable
{
    private readonly List<IMqttClient> clients = [];
    private readonly bool[] states = new bool[count];

    public IReadOnlyList<Device> Devices { get; } =
        [.. Enumerable.Range(0, count).Select(i => new Device($"relay{i}", 1, 1 + (i * 0.001)) { Driver = "tasmota", Topic = $"relay{i}" })];

    public int OnCount => states.Count(isOn => isOn);

    public async Task ConnectAsync(Mosquitto broker, CancellationToken cancellation)
    {
        foreach (var (index, device) in Devices.Index())
        {
            var client = new MqttClientFactory().CreateMqttClient();
            clients.Add(client);
            client.ApplicationMessageReceivedAsync += received => AnswerAsync(client, index, received.ApplicationMessage);
            await client.ConnectAsync(broker.ClientOptions().WithKeepAlivePeriod(TimeSpan.FromMinutes(10)).Build(), cancellation);
            await client.SubscribeAsync($"cmnd/{device.Topic}/#", cancellationToken: cancellation);
        }
    }

    public void Dispose() => clients.ForEach(client => client.Dispose());

    private async Task AnswerAsync(IMqttClient client, int index, MqttApplicationMessage message)
    {
        var payload = message.ConvertPayloadToString();
        states[index] = payload is "ON" or "OFF" ? payload == "ON" : states[index];
        var word = states[index] ? "ON" : "OFF";
        var watts = states[index] ? 1000 : 0;
        (string Topic, string Payload)[] replies = payload switch
        {
            "10" => [("STATUS10", $$$$"""{"StatusSNS":{"ENERGY":{"Power":{{{{watts}}}},"Voltage":230}}}""")],
            "11" => [("STATUS11", $$$"""{"StatusSTS":{"POWER":"{{{word}}}"}}""")],
            _ => [("RESULT", $$"""{"POWER":"{{word}}"}"""), ("POWER", word)],
        };
        foreach (var reply in replies)
        {
            await client.PublishStringAsync($"stat/{Devices[index].Topic}/{reply.Topic}", reply.Payload);
        }
    }
}
