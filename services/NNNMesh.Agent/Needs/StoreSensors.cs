using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Needs;

/// <summary>Hands the readings on the stores' topics to the state machine. Only the loop uses it.</summary>
internal sealed class StoreSensors(AgentOptions options, Mailbox mailbox, ILogger logger) : IBrokerListener
{
    /// <summary>Long enough for a retained reading. A sensor's next one may be minutes away.</summary>
    private const long FirstReadingPatienceMs = 2000;

    private readonly Subscription subscription = new(options.Broker, mailbox, logger);
    private readonly HashSet<string> namedUnreadable = [];
    private readonly LogQuota unreadableQuota = new();
    private Dictionary<string, string[]> devicesByTopic = [];
    private HashSet<string> unheard = [];
    private long? patientUntilMs;

    /// <summary>Throws unless every sensor can be heard.</summary>
    public static void Check(NeedTable needs, AgentOptions options)
    {
        foreach (var store in needs.Stores)
        {
            if (store.Sensor is { } topic && Subscription.Fault(topic, options) is { } fault)
            {
                throw new InputException(
                    $"The sensor of {SafeText.Quote(store.DeviceId)}, in the needs file, {fault}.", "sensor");
            }
        }
    }

    /// <summary>Listens to these stores' sensors, and to no others. Call it when the state machine gets the stores.</summary>
    public void Attach(NeedTable needs)
    {
        var before = devicesByTopic;
        devicesByTopic = needs.Stores
            .Where(store => store.Sensor is not null)
            .GroupBy(store => store.Sensor!, store => store.DeviceId)
            .ToDictionary(ids => ids.Key, ids => ids.ToArray());
        var isSame = before.Count == devicesByTopic.Count
            && before.All(pair => devicesByTopic.GetValueOrDefault(pair.Key)?.SequenceEqual(pair.Value) == true);
        if (!isSame)
        {
            namedUnreadable.IntersectWith(devicesByTopic.Keys);
            unheard = options.Broker is null ? [] : [.. devicesByTopic.Keys];
            subscription.Listen([.. devicesByTopic.Keys], this);
        }
    }

    /// <summary>Every sensor has spoken, or has had its time to since this was first asked.</summary>
    public bool AreRead(AgentTime now)
    {
        patientUntilMs ??= now.NetworkMs + FirstReadingPatienceMs;
        return unheard.Count == 0 || now.NetworkMs >= patientUntilMs;
    }

    public Task StopAsync() => subscription.StopAsync();

    void IBrokerListener.SetConnected(bool connected, AgentNode node, AgentTime now)
    {
        // A reading holds for its time, whatever becomes of the connection.
    }

    void IBrokerListener.Hear(string topic, Payload payload, bool retained, AgentNode node, AgentTime now)
    {
        if (!devicesByTopic.TryGetValue(topic, out var deviceIds))
        {
            return;
        }

        unheard.Remove(topic);
        if (SensorFormat.Read(payload) is { } reading)
        {
            foreach (var id in deviceIds.Where(id => !retained || AwaitsFirstReading(id, node, now)))
            {
                node.HearSensor(id, reading, now);
            }
        }
        else if (!namedUnreadable.Contains(topic) && unreadableQuota.Take(now))
        {
            namedUnreadable.Add(topic);
            logger.SensorUnreadable(topic);
        }
    }

    /// <summary>A retained reading may be of any age, and comes with every connection. So it counts only as the first.</summary>
    private static bool AwaitsFirstReading(string deviceId, AgentNode node, AgentTime now) =>
        node.NeedOf(deviceId, now) is { Store.Reading: null } view && !view.Flags.HasAny(DeviceFlags.SensorStale);
}
