using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Modbus;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays.Modbus;

/// <summary>One agent's coils and registers. Each is written, and then read back.</summary>
internal sealed class ModbusDriver(ModbusSettings settings, Mailbox mailbox, ILogger logger) : IRelayDriver
{
    private const int MaxServers = 1000;

    private Dictionary<string, Attached> devices = [];
    private Task stopped = Task.CompletedTask;

    public static DriverKind Kind { get; } =
        new([Keywords.Modbus], Check, (options, mailbox, logger) => new ModbusDriver(options.Modbus, mailbox, logger));

    public bool HasUnsent => devices.Values.Any(device => device.Gateway.HasUnsent);

    public void Attach(IReadOnlyList<Device> wanted)
    {
        var before = devices;
        devices = [];
        lock (settings.Gateways)
        {
            foreach (var device in wanted)
            {
                var isSame = before.GetValueOrDefault(device.Id)?.Topic == device.Topic;
                devices[device.Id] = isSame && before.Remove(device.Id, out var old) ? old : Join(device);
            }

            foreach (var gone in before.Values)
            {
                Leave(gone);
            }
        }
    }

    public RelayTraits TraitsOf(Device device) => new(settings.Timing);

    public void Send(Device device, RelayRequest request)
    {
        var attached = devices[device.Id];
        bool? isOn = request.Action == RelayAction.Ask ? null : request.Action == RelayAction.SwitchOn;
        attached.Gateway.Send(new ModbusJob(attached.Point, isOn));
    }

    public Task StopAsync()
    {
        Attach([]);
        return stopped;
    }

    private static ModbusAddress AddressOf(Device device, ModbusSettings settings)
    {
        try
        {
            var address = ModbusTopic.Parse(device.Topic ?? "");
            return address with { Server = address.Server ?? settings.Server };
        }
        catch (InputException error)
        {
            throw new InputException($"The topic of device {SafeText.Quote(device.Id)} {error.Message}", "topic");
        }
    }

    /// <summary>A dry run needs no server.</summary>
    private static void Check(IReadOnlyList<Device> devices, AgentOptions options)
    {
        var owners = new Dictionary<string, string>();
        var servers = new HashSet<ModbusServer?>();
        foreach (var device in devices)
        {
            var address = AddressOf(device, options.Modbus);
            servers.Add(address.Server);
            var fault = address.Server is null && !options.DryRun
                ? $"names no Modbus server. Put one in its topic, as in 10.0.0.7/1/coil/0, or set {ModbusSettings.ServerSetting}."
                : !owners.TryAdd(address.Key, device.Id) ? $"has the same Modbus address as {SafeText.Quote(owners[address.Key])}."
                : servers.Count > MaxServers ? $"is on one Modbus server more than the {MaxServers} that an agent takes."
                : null;
            if (fault is not null)
            {
                throw new InputException($"Device {SafeText.Quote(device.Id)} {fault}", "topic");
            }
        }
    }

    private Attached Join(Device device)
    {
        var address = AddressOf(device, settings);
        ModbusPoint? point = null;
        point = new ModbusPoint(address, news => mailbox.PostAsync((node, now) =>
        {
            if (devices.GetValueOrDefault(device.Id)?.Point == point)
            {
                node.HearRelay(device.Id, news, now);
            }
        }));
        var server = address.Server!;
        var gateway = settings.Gateways[server] = settings.Gateways.GetValueOrDefault(server) ?? new(server, settings, logger);
        gateway.Add(point);
        return new Attached(device.Topic, point, gateway);
    }

    private void Leave(Attached device)
    {
        device.Gateway.Remove(device.Point);
        if (device.Gateway.IsUnused && settings.Gateways.Remove(device.Point.Address.Server!))
        {
            stopped = Task.WhenAll(stopped, Task.Run(device.Gateway.StopAsync));
        }
    }

    private sealed record Attached(string? Topic, ModbusPoint Point, ModbusGateway Gateway);
}
