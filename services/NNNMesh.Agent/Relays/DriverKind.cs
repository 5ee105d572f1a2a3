using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Relays.Modbus;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays;

/// <summary>A driver as the fleet file names it. A new one is one more entry of <see cref="All"/>.</summary>
/// <param name="Names">
/// The words of the driver column that it serves. What follows a colon there is its own business.
/// </param>
/// <param name="Check">Throws an InputException unless it could drive all these devices. It reaches none.</param>
internal sealed record DriverKind(
    IReadOnlyList<string> Names,
    Action<IReadOnlyList<Device>, AgentOptions> Check,
    Func<AgentOptions, Mailbox, ILogger, IRelayDriver> Create)
{
    public const string Simulated = "simulated";

    public static IReadOnlyList<DriverKind> All { get; } = [MqttDriver.Kind, OcppDriver.Kind, ModbusDriver.Kind];

    /// <summary>The driver of a real device.</summary>
    public static DriverKind Of(Device device)
    {
        var name = device.Driver!.Split(':')[0];
        return All.FirstOrDefault(kind => kind.Names.Contains(name)) ?? throw Unknown(device);
    }

    public static InputException Unknown(Device device)
    {
        var names = string.Join(", ", All.SelectMany(kind => kind.Names).Prepend(Simulated));
        return new InputException(
            $"Device {SafeText.Quote(device.Id)} has the unknown driver {SafeText.Quote(device.Driver!)}. "
            + $"The drivers are {names}; tasmota:2, shelly:1, zigbee2mqtt:l2 or ocpp:2 picks a second channel.",
            "driver");
    }
}
