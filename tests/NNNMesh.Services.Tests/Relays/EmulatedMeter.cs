using MQTTnet;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>A circuit's meter on a real broker, which repeats its payload ten times a second.</summary>
internal sealed class EmulatedMeter(string topic) : IAsyncDisposable
{
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly PeriodicTimer timer = new(TimeSpan.FromMilliseconds(100));
    private Task running = Task.CompletedTask;

    /// <summary>Null for silence.</summary>
    public string? Payload { get; set; }

    /// <summary>What the broker holds for the topic before any agent starts.</summary>
    public string? Retained { get; set; }

    public async Task ConnectAsync(Mosquitto broker)
    {
        await client.ConnectAsync(broker.ClientOptions().Build());
        if (Retained is not null)
        {
            await client.PublishStringAsync(
                topic, Retained, MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce, retain: true);
        }

        running = RunAsync();
    }

    public async ValueTask DisposeAsync()
    {
        timer.Dispose();
        await running;
        client.Dispose();
    }

    private async Task RunAsync()
    {
        while (await timer.WaitForNextTickAsync())
        {
            if (Payload is { } payload)
            {
                await client.PublishStringAsync(topic, payload);
            }
        }
    }
}
