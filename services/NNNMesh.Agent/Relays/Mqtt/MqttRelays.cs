using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays.Mqtt;

/// <summary>The relays behind one MQTT broker.</summary>
internal sealed class MqttRelays(MqttSettings settings, Mailbox mailbox, ILogger logger) : IRelayDriver, IBrokerListener
{
    private Dictionary<string, Relay> relays = [];
    private ILookup<string, Relay> relaysByTopic = Array.Empty<Relay>().ToLookup(_ => "");
    private BrokerConnection? line;
    private Redialler? redialler;
    private Task stopped = Task.CompletedTask;
    private long readByMs;

    public bool AreRead { get; private set; }

    public bool AwaitConfirmation => line?.HasUnsent == true || relays.Values.Any(relay => relay.Watch.AwaitsConfirmation);

    public void Attach(IReadOnlyList<Device> devices, AgentTime now)
    {
        var before = relays;
        relays = devices.ToDictionary(device => device.Id, device =>
        {
            var protocol = RelayProtocols.Of(device, settings.Custom);
            var relay = before.GetValueOrDefault(device.Id) is { } old && old.Watch.Protocol == protocol ? old : new Relay(new RelayWatch(protocol, settings.Timing, Publish));
            relay.Device = device;
            return relay;
        });

        var dropped = before.Values.Except(relays.Values).ToList();
        AgentMetrics.FaultyRelays.Add(-dropped.Count(relay => relay.LoggedFault != RelayFault.None));
        if (dropped.Count > 0 || relays.Count != before.Count)
        {
            Resubscribe(now);
        }
    }

    public void Switch(Device device, bool isOn, AgentTime now)
    {
        var relay = relays[device.Id];
        relay.Watch.Command(isOn, now.NetworkMs);
        relay.Reported = null;
    }

    public void Report(AgentNode node, AgentTime now)
    {
        var allRead = true;
        foreach (var relay in relays.Values)
        {
            var (id, watch) = (relay.Device.Id, relay.Watch);
            watch.Tick(now.NetworkMs);
            if (watch.TrueState is { } isOn && node.FlagsOf(id, now).HasAny(DeviceFlags.On) != isOn)
            {
                node.AdoptRelayState(id, isOn, now);
                logger.RelayAdopted(id, isOn ? "on" : "off");
                relay.Reported = null;
            }

            var reading = watch.Reading(relay.Device.PowerKw, now.NetworkMs);
            if (reading != relay.Reported)
            {
                node.ObserveRelay(id, reading);
                relay.Reported = reading;
            }

            // A relay that has not had the time to answer is left alone, but not yet blamed.
            var isRead = reading.Fault != RelayFault.Offline || watch.SaidGone || now.NetworkMs >= readByMs;
            allRead &= isRead;
            if (isRead)
            {
                LogFault(relay, reading.Fault);
            }
        }

        AreRead = allRead;
    }

    public Task StopAsync()
    {
        foreach (var relay in relays.Values.Where(relay => relay.Watch.AwaitsConfirmation))
        {
            LogFault(relay, RelayFault.Unconfirmed);
        }

        return StopLine();
    }

    void IBrokerListener.SetConnected(bool connected, AgentTime now)
    {
        foreach (var relay in relays.Values)
        {
            relay.Watch.SetConnected(connected, now.NetworkMs);
        }

        readByMs = connected ? now.NetworkMs + settings.Timing.ConfirmMs : 0;
    }

    void IBrokerListener.Hear(Publication message, bool retained, AgentTime now)
    {
        foreach (var relay in relaysByTopic[message.Topic])
        {
            relay.Watch.Hear(relay.Watch.Protocol.Read(message.Topic, message.Payload), retained, now.NetworkMs);
        }
    }

    private void Publish(Publication message) => line?.Send(message);

    private Task StopLine()
    {
        stopped = redialler is null ? stopped : Task.WhenAll(stopped, redialler.DisposeAsync().AsTask());
        (line, redialler) = (null, null);
        return stopped;
    }

    private void Resubscribe(AgentTime now)
    {
        StopLine();
        ((IBrokerListener)this).SetConnected(false, now);
        readByMs = now.NetworkMs + (long)BrokerConnection.ConnectTimeout.TotalMilliseconds;
        relaysByTopic = relays.Values.SelectMany(relay => relay.Watch.Protocol.Topics.Distinct(), (relay, topic) => (topic, relay)).ToLookup(pair => pair.topic, pair => pair.relay);
        line = relays.Count == 0 ? null : new BrokerConnection(settings, [.. relaysByTopic.Select(group => group.Key)], relays.Count, this, mailbox, logger);
        redialler = line?.Start();
    }

    private void LogFault(Relay relay, RelayFault fault)
    {
        if (fault == relay.LoggedFault)
        {
            return;
        }

        AgentMetrics.FaultyRelays.Add(fault == RelayFault.None ? -1 : relay.LoggedFault == RelayFault.None ? 1 : 0);
        relay.LoggedFault = fault;
        if (fault == RelayFault.None)
        {
            logger.RelayRecovered(relay.Device.Id);
            return;
        }

        logger.RelayFaulty(relay.Device.Id, fault == RelayFault.Offline ? "is offline" : fault == RelayFault.NoDraw ? "is on, but draws nothing" : "did not confirm a command");
    }

    private sealed class Relay(RelayWatch watch)
    {
        public RelayWatch Watch => watch;

        public Device Device { get; set; } = null!;

        public RelayReading? Reported { get; set; }

        public RelayFault LoggedFault { get; set; }
    }
}
