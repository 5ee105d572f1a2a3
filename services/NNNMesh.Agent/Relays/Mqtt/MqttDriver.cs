using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>The relays behind one MQTT broker.</summary>
internal sealed class MqttDriver(MqttSettings settings, Mailbox mailbox, ILogger logger) : IRelayDriver, IBrokerListener
{
    private Dictionary<string, Attached> relays = [];
    private ILookup<string, Attached> relaysByTopic = Array.Empty<Attached>().ToLookup(_ => "");
    private BrokerConnection? connection;
    private Redialler? redialler;
    private Task stopped = Task.CompletedTask;

    public static DriverKind Kind { get; } =
        new(RelayProtocols.Names, Check, (options, mailbox, logger) => new MqttDriver(options.Broker!, mailbox, logger));

    public bool HasUnsent => connection?.HasUnsent == true;

    public void Attach(IReadOnlyList<Device> devices)
    {
        var before = relays;
        relays = devices.ToDictionary(device => device.Id, device =>
            before.GetValueOrDefault(device.Id) is { } old && old.Driver == device.Driver && old.Topic == device.Topic
                ? old
                : new Attached(device.Id, device.Driver, device.Topic, RelayProtocols.Of(device, settings.Custom)));
        if (relays.Count != before.Count || relays.Values.Except(before.Values).Any())
        {
            Resubscribe();
        }
    }

    public RelayTraits TraitsOf(Device device) => relays[device.Id].Protocol.Traits(settings.Timing);

    public void Send(Device device, RelayRequest request)
    {
        foreach (var message in relays[device.Id].Protocol.Write(request))
        {
            connection?.Send(message);
        }
    }

    public Task StopAsync()
    {
        if (redialler is not null)
        {
            stopped = Task.WhenAll(stopped, redialler.DisposeAsync().AsTask());
        }

        connection = null;
        redialler = null;
        return stopped;
    }

    void IBrokerListener.SetConnected(bool connected, AgentNode node, AgentTime now)
    {
        foreach (var relay in relays.Values)
        {
            node.HearRelay(relay.Id, new RelayNews { IsReachable = connected && !relay.Protocol.IsCutOff }, now);
        }
    }

    void IBrokerListener.Hear(string topic, Payload payload, bool retained, AgentNode node, AgentTime now)
    {
        foreach (var relay in relaysByTopic[topic])
        {
            if (relay.Protocol.Read(topic, payload, retained) is var news && news != default)
            {
                node.HearRelay(relay.Id, news, now);
            }
        }
    }

    /// <summary>A dry run needs no broker.</summary>
    private static void Check(IReadOnlyList<Device> devices, AgentOptions options)
    {
        RelayProtocols.Check(devices, options.Broker?.Custom ?? new CustomTopics());
        if (options is { Broker: null, DryRun: false })
        {
            throw new InputException(
                $"Device {SafeText.Quote(devices[0].Id)} has the driver {devices[0].Driver}, which needs a broker: "
                + $"set {MqttSettings.UrlSetting}, or --dry-run to reach no relay.");
        }
    }

    /// <summary>A command that is lost between the two connections is repeated like any other.</summary>
    private void Resubscribe()
    {
        StopAsync();
        relaysByTopic = relays.Values
            .SelectMany(relay => relay.Protocol.Topics.Distinct(), (relay, topic) => (Topic: topic, Relay: relay))
            .ToLookup(pair => pair.Topic, pair => pair.Relay);
        if (relays.Count > 0)
        {
            string[] topics = [.. relaysByTopic.Select(group => group.Key)];
            connection = new BrokerConnection(settings, topics, relays.Count, this, mailbox, logger);
            redialler = connection.Start();
        }
    }

    private sealed record Attached(string Id, string? Driver, string? Topic, RelayProtocol Protocol);
}
