using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Agent.Relays;

/// <summary>
/// Gives each real device to its driver, and logs what the agent finds of the relays. Only the loop uses it.
/// </summary>
internal sealed class RelayDrivers(AgentOptions options, Mailbox mailbox, ILogger logger) : IRelayOutput
{
    private readonly Dictionary<DriverKind, IRelayDriver> drivers = [];
    private Dictionary<string, IRelayDriver> driversByDevice = [];

    public bool HasUnsent => drivers.Values.Any(driver => driver.HasUnsent);

    public static bool IsReal(Device device) => device.Driver is not (null or DriverKind.Simulated);

    /// <summary>Throws unless every relay can be driven.</summary>
    public static void Check(IReadOnlyList<Device> devices, AgentOptions options)
    {
        foreach (var group in devices.Where(IsReal).GroupBy(DriverKind.Of))
        {
            group.Key.Check([.. group], options);
        }
    }

    /// <summary>Call it before the state machine gets these devices. A driver is started by its first device.</summary>
    public void Attach(IReadOnlyList<Device> devices)
    {
        var byKind = devices.Where(device => IsReal(device) && !options.DryRun).ToLookup(DriverKind.Of);
        driversByDevice = [];
        foreach (var kind in DriverKind.All.Where(kind => byKind.Contains(kind) || drivers.ContainsKey(kind)))
        {
            var driver = drivers[kind] = drivers.GetValueOrDefault(kind) ?? kind.Create(options, mailbox, logger);
            driver.Attach([.. byKind[kind]]);
            foreach (var device in byKind[kind])
            {
                driversByDevice[device.Id] = driver;
            }
        }
    }

    /// <summary>Hands new definitions to the drivers and then to the state machine, which may switch at once.</summary>
    /// <param name="circuits">Null keeps the present ones.</param>
    /// <param name="needs">Null keeps the present ones.</param>
    public void Replace(
        IReadOnlyList<Device> devices, AgentNode node, AgentTime now, CircuitTree? circuits = null, NeedTable? needs = null)
    {
        Attach(devices);
        node.ReplaceDevices(devices, now, circuits, needs);
    }

    public Task StopAsync() => Task.WhenAll(drivers.Values.Select(driver => driver.StopAsync()));

    public RelayTraits? TraitsOf(Device device) => driversByDevice.GetValueOrDefault(device.Id)?.TraitsOf(device);

    public void Send(Device device, RelayRequest request)
    {
        driversByDevice[device.Id].Send(device, request);
        if (request.IsRepeat)
        {
            AgentMetrics.RepeatedCommands.Add(1);
        }
    }

    public void FaultChanged(Device device, RelayFault before, RelayFault? fault, string? advice)
    {
        var isFaulty = fault is not (null or RelayFault.None);
        AgentMetrics.FaultyRelays.Add((isFaulty ? 1 : 0) - (before == RelayFault.None ? 0 : 1));
        if (isFaulty)
        {
            logger.RelayFaulty(device.Id, advice is null ? Describe(fault!.Value) : $"{Describe(fault!.Value)}: {advice.TrimEnd('.')}");
        }
        else if (before == RelayFault.None && advice is not null)
        {
            logger.RelayComplains(device.Id, advice);
        }
        else if (fault is not null)
        {
            logger.RelayRecovered(device.Id);
        }
    }

    public void StateChanged(Device device, bool isOn, RelayChange change)
    {
        var state = isOn ? "on" : "off";
        AgentMetrics.CountUncommanded(change);
        switch (change)
        {
            case RelayChange.Found:
                logger.RelayAdopted(device.Id, state);
                break;
            case RelayChange.Button:
                logger.ButtonPressed(device.Id, state);
                break;
            default:
                logger.RelayDrifted(device.Id, state);
                break;
        }
    }

    public void PowerDiffers(Device device, double drawKw) => logger.PowerDiffers(device.Id, drawKw, device.PowerKw);

    public static string Describe(RelayFault fault) => fault switch
    {
        RelayFault.Offline => "is offline",
        RelayFault.Unconfirmed => "did not confirm a command",
        RelayFault.NoDraw => "is on, but draws nothing",
        RelayFault.Tripped => "has tripped, and stays open until its fault is cleared",
        RelayFault.Welded => "is off, but power flows: its contact may be welded",
        _ => "is faulty",
    };
}
