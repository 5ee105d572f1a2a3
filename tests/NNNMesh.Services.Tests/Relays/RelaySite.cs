using MQTTnet;
using NNNMesh.Agent;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;
using RelayTiming = NNNMesh.Core.Mesh.Devices.RelayTiming;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>Mosquitto, emulated relays, a dispatcher, and agents with data folders: "a", and any other host.</summary>
internal sealed class RelaySite : IAsyncDisposable
{
    /// <summary>Asks often, and blames no relay for a busy machine.</summary>
    public static readonly RelayTiming Patient = new(ConfirmMs: 60_000, SettleMs: 0, PollMs: 200);

    public static readonly CustomTopics HomeTopics =
        new("home/{topic}/set", "home/{topic}/state", "home/{topic}/watts", On: "1", Off: "0", Availability: "home/{topic}/status");

    private readonly ScratchFolder folder = new();
    private readonly List<EmulatedRelay> relays = [];
    private readonly List<EmulatedMeter> meters = [];
    private readonly List<Device> devices = [];
    private AgentRig? rig;

    public Mosquitto Broker { get; } = new(Installed("mosquitto"));

    public AgentRig Rig => rig!;

    public RelayTiming Timing { get; set; } = Patient;

    public IReadOnlyList<Circuit> Circuits { get; set; } = [];

    public Func<AgentOptions, AgentOptions> Configure { get; set; } = options => options;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    /// <summary>Skips the test when the program is not installed.</summary>
    public static string Installed(string program)
    {
        var path = Mosquitto.Locate(program);
        Assert.SkipWhen(path is null, $"{program} is not installed (Debian: apt-get install mosquitto).");
        return path;
    }

    public EmulatedRelay Add(string driver, string name, int watts, Func<Device, Device>? rules = null, Firmware? firmware = null)
    {
        var relay = new EmulatedRelay(driver, name, watts, firmware);
        relays.Add(relay);
        devices.Add(rules?.Invoke(relay.Device) ?? relay.Device);
        return relay;
    }

    public void AddSimulated(Device device) => devices.Add(device);

    public EmulatedMeter AddMeter(string topic)
    {
        meters.Add(new EmulatedMeter(topic));
        return meters[^1];
    }

    /// <param name="waitsForRelays">False where a relay is not meant to be read.</param>
    public async Task StartAsync(bool waitsForRelays = true)
    {
        await Broker.StartAsync();
        await Task.WhenAll(relays.Select(relay => relay.ConnectAsync(Broker)));
        await Task.WhenAll(meters.Select(meter => meter.ConnectAsync(Broker)));
        rig = await AgentRig.StartAsync(new() { Timing = new MeshTiming(AgentTimeoutMs: 60_000, LeaseMs: 600_000, StaggerMs: 0) });
        await StartAgentAsync();
        foreach (var relay in waitsForRelays ? relays : [])
        {
            await Rig.UntilAsync(relay.Device.Id, device => device.RelayFault != RelayFault.Offline, "is read");
        }
    }

    public Task StartAgentAsync() => Rig.JoinAsync(Agents());

    public IEnumerable<AgentOptions> Agents() => FleetSplit
        .Split([.. devices.Select(device => device with { Host = device.Host ?? "a" })], circuits: CircuitTree.Of(Circuits))
        .Select(part => Configure(Rig.Options(part.Name, [.. part.Devices]) with
        {
            Circuits = part.Circuits,
            DataFolder = folder.PathOf(part.Name),
            Broker = new(Broker.Url) { Timing = Timing, Custom = HomeTopics },
        }));

    public async Task RestartAgentAsync()
    {
        await Rig.LeaveAsync("a");
        await StartAgentAsync();
    }

    public async Task OverrideAsync(EmulatedRelay relay, Protos.Type.V1.DeviceMode mode, double? seconds = null)
    {
        var request = new OverrideDeviceRequest { Id = relay.Device.Id, Mode = mode };
        if (seconds is { } duration)
        {
            request.DurationSeconds = duration;
        }

        await Rig.Client.OverrideDeviceAsync(request, cancellationToken: Cancellation);
    }

    public async Task ReleaseAsync() => await Rig.Client.ReleaseFleetAsync(new(), cancellationToken: Cancellation);

    /// <summary>Waits until the relay is in this state, and the dispatcher knows it.</summary>
    public Task UntilAsync(EmulatedRelay relay, bool isOn) => Rig.UntilAsync(
        relay.Device.Id,
        device => relay.IsOn == isOn && device.On == isOn && device.HasConfirmedOn && device.ConfirmedOn == isOn,
        isOn ? "is on" : "is off");

    public Task UntilAsync(EmulatedRelay relay, RelayFault fault) =>
        Rig.UntilAsync(relay.Device.Id, device => device.RelayFault == fault, $"has the fault {fault}");

    /// <summary>Publishes as some other client of the broker. The broker has them all once this returns.</summary>
    public async Task PublishAsync(params IEnumerable<(string Topic, byte[] Payload)> messages)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        await client.ConnectAsync(Broker.ClientOptions().Build(), Cancellation);
        foreach (var (topic, payload) in messages)
        {
            await client.PublishBinaryAsync(topic, payload, MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: Cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await (rig?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
        finally
        {
            await Task.WhenAll(meters.Select(meter => meter.DisposeAsync().AsTask()));
            relays.ForEach(relay => relay.Dispose());
            Broker.Dispose();
            folder.Dispose();
        }
    }
}
