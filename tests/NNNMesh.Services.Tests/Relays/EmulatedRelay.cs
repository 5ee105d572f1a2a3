using System.Collections.Concurrent;
using MQTTnet;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>A relay with a meter, on a real broker. It keeps every message that it is sent.</summary>
internal sealed class EmulatedRelay(string driver, string name, int watts) : IDisposable
{
    private readonly Firmware firmware = Firmware.Of(driver, name);
    private IMqttClient? client;

    public Device Device { get; } = new(name, watts / 1000.0, 1) { Driver = driver, Topic = name };

    public bool IsOn { get; set; }

    /// <summary>It answers questions, but ignores commands.</summary>
    public bool IsJammed { get; set; }

    public int LoadWatts { get; set; } = watts;

    public ConcurrentQueue<MqttApplicationMessage> Heard { get; } = new();

    /// <summary>Each change of state that a message caused.</summary>
    public ConcurrentQueue<bool> Switches { get; } = new();

    public bool WasCommanded => Heard.Any(message => firmware.Order(message.Topic, message.ConvertPayloadToString() ?? "") is not null);

    public async Task ConnectAsync(Mosquitto broker)
    {
        Dispose();
        var connection = client = new MqttClientFactory().CreateMqttClient();
        connection.ApplicationMessageReceivedAsync += received => AnswerAsync(connection, received.ApplicationMessage);
        var options = broker.ClientOptions();
        if (firmware.Presence is var (willTopic, _, offline))
        {
            options.WithWillTopic(willTopic).WithWillPayload(offline).WithWillRetain();
        }

        await connection.ConnectAsync(options.Build());
        foreach (var topic in firmware.Hears)
        {
            // The flag then tells whether the sender asked the broker to retain a message.
            await connection.SubscribeAsync(new MqttTopicFilterBuilder().WithTopic(topic).WithRetainAsPublished().Build());
        }

        if (firmware.Presence is var (presenceTopic, online, _))
        {
            await connection.PublishStringAsync(presenceTopic, online, retain: true);
        }
    }

    /// <summary>Drops the connection without a goodbye, so that the broker publishes the last will.</summary>
    public void Dispose() => client?.Dispose();

    private async Task AnswerAsync(IMqttClient connection, MqttApplicationMessage message)
    {
        Heard.Enqueue(message);
        var payload = message.ConvertPayloadToString() ?? "";
        if (firmware.Order(message.Topic, payload) is { } on && on != IsOn && !IsJammed)
        {
            Switches.Enqueue(IsOn = on);
        }

        foreach (var (topic, reply) in firmware.Replies(message.Topic, payload, IsOn, IsOn ? LoadWatts : 0))
        {
            await connection.PublishStringAsync(topic, reply);
        }
    }
}
