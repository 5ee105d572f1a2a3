using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays;

/// <summary>Gives each device to its driver. Only the loop uses it.</summary>
internal sealed class RelayDrivers(AgentOptions options, Mailbox mailbox, ILogger logger)
{
    private readonly SimulatedRelays simulated = new();
    private readonly IRelayDriver real = options is { Broker: { } broker, DryRun: false } ? new MqttRelays(broker, mailbox, logger) : new SimulatedRelays();

    public bool AreRead => real.AreRead;

    public bool AwaitConfirmation => real.AwaitConfirmation;

    public static bool IsReal(Device device) => device.Driver is not (null or "simulated");

    /// <summary>Throws unless every relay can be driven. A dry run needs no broker.</summary>
    public static void Check(IReadOnlyList<Device> devices, AgentOptions options)
    {
        RelayProtocols.Check(devices.Where(IsReal), options.Broker?.Custom ?? new CustomTopics());
        if (options is { Broker: null, DryRun: false } && devices.FirstOrDefault(IsReal) is { } device)
        {
            throw new InputException(
                $"Device {SafeText.Quote(device.Id)} has the driver {device.Driver}, which needs a broker: set {MqttSettings.UrlSetting}, or --dry-run to reach no relay.");
        }
    }

    public void Attach(IReadOnlyList<Device> devices, AgentNode node, AgentTime now)
    {
        AttachDrivers(devices, now);
        Report(node, now);
    }

    /// <summary>Hands new definitions to the drivers and then to the state machine, which may switch at once.</summary>
    public void Replace(IReadOnlyList<Device> devices, AgentNode node, AgentTime now)
    {
        AttachDrivers(devices, now);
        node.ReplaceDevices(devices, now);
        Report(node, now);
    }

    public void Switch(IReadOnlyList<SwitchAction> actions, AgentTime now)
    {
        foreach (var action in actions)
        {
            (IsReal(action.Device) ? real : simulated).Switch(action.Device, action.IsOn, now);
        }
    }

    public void Report(AgentNode node, AgentTime now)
    {
        simulated.Report(node, now);
        real.Report(node, now);
    }

    public Task StopAsync() => real.StopAsync();

    private void AttachDrivers(IReadOnlyList<Device> devices, AgentTime now)
    {
        simulated.Attach([.. devices.Where(device => !IsReal(device))], now);
        real.Attach([.. devices.Where(IsReal)], now);
    }
}
