using System.Collections.Concurrent;
using System.Diagnostics;
using MQTTnet;
using NNNMesh.Core.Fleets;
using NNNMesh.Simulation.Relays;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>A modelled relay with some firmware, on a real broker. It keeps every message that it is sent.</summary>
internal sealed class EmulatedRelay : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly SemaphoreSlim turn = new(1);
    private readonly Firmware firmware;
    private IMqttClient? client;

    public EmulatedRelay(string driver, string name, int watts, Firmware? firmware = null)
    {
        this.firmware = firmware ?? Firmware.Of(driver, name);
        Device = new(name, watts / 1000.0, 1) { Driver = driver, Topic = name };
        Model = new(Device.PowerKw, new RelayTroubles(), seed: 1) { OnSwitch = (isOn, atMs) => Changes.Enqueue((isOn, atMs)) };
    }

    public Device Device { get; }

    /// <summary>Its plain properties may be set at any time. Use <see cref="DoAsync"/> for the rest.</summary>
    public ModelRelay Model { get; }

    public bool IsOn => Model.IsOn;

    public ConcurrentQueue<MqttApplicationMessage> Heard { get; } = new();

    public ConcurrentQueue<(bool IsOn, long AtMs)> Changes { get; } = new();

    public IEnumerable<bool> Switches => Changes.Select(change => change.IsOn);

    public int CommandCount => Heard.Count(IsCommand);

    /// <summary>Makes it slow: a command, and all that comes after it, is held up until this is done.</summary>
    public Task CommandsWaitFor { get; set; } = Task.CompletedTask;

    public async Task ConnectAsync(Mosquitto broker)
    {
        Dispose();
        var connection = client = new MqttClientFactory().CreateMqttClient();
        connection.ApplicationMessageReceivedAsync += received => AnswerAsync(received.ApplicationMessage);
        var presence = firmware.Presence;
        await connection.ConnectAsync(broker.ClientOptions().WithWillTopic(presence.Topic).WithWillPayload(presence.Offline).WithWillRetain().Build());
        foreach (var topic in firmware.Hears)
        {
            // The flag then tells whether the sender asked the broker to retain a message.
            await connection.SubscribeAsync(new MqttTopicFilterBuilder().WithTopic(topic).WithRetainAsPublished().Build());
        }

        await connection.PublishStringAsync(presence.Topic, presence.Online, retain: true);
        _ = RunAsync(connection);
    }

    public Task DoAsync(Action<ModelRelay> change) => TakeTurnAsync(() =>
    {
        change(Model);
        return [];
    });

    public async Task RebootAsync(Mosquitto broker, bool comesUpOn)
    {
        Dispose();
        await DoAsync(model => model.LoseMains(forMs: 0, comesUpOn));
        await ConnectAsync(broker);
    }

    /// <summary>Waits until the agent has asked it this many more things, which shows that the agent's time has passed too.</summary>
    public async Task HearMoreAsync(int count)
    {
        var enough = Heard.Count + count;
        await Agents.AgentRig.UntilAsync(() => Heard.Count >= enough, $"{Device.Id} has heard {count} more messages");
    }

    /// <summary>Drops the connection without a goodbye, so that the broker publishes the last will.</summary>
    public void Dispose() => Interlocked.Exchange(ref client, null)?.Dispose();

    private async Task RunAsync(IMqttClient connection)
    {
        while (client == connection)
        {
            await TakeTurnAsync(() => []);
            await Task.Delay(25);
        }
    }

    private bool IsCommand(MqttApplicationMessage message) =>
        firmware.Order(message.Topic, message.ConvertPayloadToString() ?? "") is not null;

    private async Task AnswerAsync(MqttApplicationMessage message)
    {
        Heard.Enqueue(message);
        await (IsCommand(message) ? CommandsWaitFor : Task.CompletedTask);
        await TakeTurnAsync(() =>
            Model.CanTalk ? firmware.Hear(message.Topic, message.ConvertPayloadToString() ?? "", Model) : []);
    }

    /// <summary>One at a time, so that its messages leave in the order of its states.</summary>
    private async Task TakeTurnAsync(Func<IEnumerable<(string Topic, string Payload)>> act)
    {
        await turn.WaitAsync();
        try
        {
            List<(string Topic, string Payload)> messages = [.. Advance(), .. act(), .. Advance()];
            foreach (var (topic, payload) in messages)
            {
                await (client?.PublishStringAsync(topic, payload) ?? Task.CompletedTask);
            }
        }
        catch (Exception error) when (error is MQTTnet.Exceptions.MqttCommunicationException or ObjectDisposedException or OperationCanceledException)
        {
            // The test has cut its connection, or killed the broker.
        }
        finally
        {
            turn.Release();
        }
    }

    private IEnumerable<(string Topic, string Payload)> Advance() =>
        Model.AdvanceTo(clock.ElapsedMilliseconds) != ModelEvents.None && Model.CanTalk ? firmware.Announce(Model) : [];
}
