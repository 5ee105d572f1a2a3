using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>Listens to some topics, and publishes nothing. Only the loop uses it.</summary>
/// <remarks>It has a connection of its own, so that a change of its topics loses no relay's message.</remarks>
internal sealed class Subscription(MqttSettings? broker, Mailbox mailbox, ILogger logger)
{
    private Redialler? redialler;
    private Task stopped = Task.CompletedTask;

    /// <summary>Says why a topic cannot be heard, or null when it can. A dry run needs no broker.</summary>
    public static string? Fault(string topic, AgentOptions options) =>
        RelayProtocols.TopicFault(topic)
        ?? (options is { Broker: null, DryRun: false } ? $"needs a broker: set {MqttSettings.UrlSetting}" : null);

    /// <summary>Connects anew, for these topics and no others.</summary>
    public void Listen(string[] topics, IBrokerListener listener)
    {
        StopAsync();
        if (topics.Length > 0 && broker is not null)
        {
            redialler = new BrokerConnection(broker, topics, relayCount: 1, listener, mailbox, logger).Start();
        }
    }

    public Task StopAsync()
    {
        if (redialler is not null)
        {
            stopped = Task.WhenAll(stopped, redialler.DisposeAsync().AsTask());
        }

        redialler = null;
        return stopped;
    }
}
