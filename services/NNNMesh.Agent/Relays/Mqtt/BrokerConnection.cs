using System.Buffers;
using Microsoft.Extensions.Logging;
using MQTTnet;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh.Agents;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>Hears from a <see cref="BrokerConnection"/>, on the agent's loop.</summary>
internal interface IBrokerListener
{
    void SetConnected(bool connected, AgentNode node, AgentTime now);

    void Hear(string topic, Payload payload, bool retained, AgentNode node, AgentTime now);
}

/// <summary>
/// Keeps a connection to the broker. Messages go at most once, unretained, in a clean session: neither we nor the
/// broker keep a command to deliver later, when it would be a stray switch. Relays confirm for themselves.
/// </summary>
internal sealed class BrokerConnection(
    MqttSettings settings, string[] topics, int relayCount, IBrokerListener listener, Mailbox mailbox, ILogger logger)
{
    private const int QueuePerRelay = 64;

    private volatile Outbox<Publication>? current;
    private int unsent;

    public bool HasUnsent => current is { Closed.IsCompleted: false } && Volatile.Read(ref unsent) > 0;

    public void Send(Publication message)
    {
        if (current is { } outbox)
        {
            Interlocked.Increment(ref unsent);
            outbox.Send(message);
        }
    }

    public Redialler Start() =>
        new Redialler("broker", reason => logger.NoBroker(settings.Url, reason)).Start(ServeAsync);

    private async Task<string> ServeAsync(Redialler redialler, CancellationToken stopping)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        using var aborted = new CancellationTokenSource();
        var outbox = new Outbox<Publication>(QueuePerRelay * relayCount);
        client.ApplicationMessageReceivedAsync += received => HearAsync(received.ApplicationMessage, stopping);
        var reason = await outbox.RunAsync(
            () => ListenAsync(client, outbox, redialler, aborted.Token, stopping),
            message => PublishAsync(client, message, aborted.Token),
            aborted.Cancel,
            stopping);
        current = null;
        await TellAsync((node, now) => listener.SetConnected(false, node, now), stopping);
        return reason;
    }

    private async Task ListenAsync(
        IMqttClient client, Outbox<Publication> outbox, Redialler redialler, CancellationToken aborted, CancellationToken stopping)
    {
        await client.ConnectAndSubscribeAsync(settings, topics, aborted);
        client.DisconnectedAsync += _ => Task.Run(() => outbox.Close("The connection was lost."), CancellationToken.None);
        unsent = 0;
        current = outbox;
        redialler.Succeed();
        logger.BrokerConnected(settings.Url);
        await TellAsync((node, now) => listener.SetConnected(true, node, now), stopping);
        await (client.IsConnected ? outbox.Closed : Task.CompletedTask);
    }

    private async Task PublishAsync(IMqttClient client, Publication message, CancellationToken aborted)
    {
        await client.PublishStringAsync(message.Topic, message.Payload, cancellationToken: aborted);
        Interlocked.Decrement(ref unsent);
    }

    private async Task HearAsync(MqttApplicationMessage received, CancellationToken stopping)
    {
        if (received.Payload.Length > Payload.MaxBytes || Payload.Of(received.Payload.ToArray()) is not { } payload)
        {
            AgentMetrics.RefusedPayloads.Add(1);
            return;
        }

        var topic = received.Topic;
        var retained = received.Retain;
        await TellAsync((node, now) => listener.Hear(topic, payload, retained, node, now), stopping);
    }

    /// <summary>A connection that has been replaced says nothing more.</summary>
    private ValueTask TellAsync(Work tell, CancellationToken stopping) => mailbox.PostAsync((node, now) =>
    {
        if (!stopping.IsCancellationRequested)
        {
            tell(node, now);
        }
    });
}
