using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Relays;

/// <summary>Relays that do as they are told at once, and have no meter.</summary>
internal sealed class SimulatedRelays : IRelayDriver
{
    private readonly Queue<Device> unreported = [];

    public bool AreRead => true;

    public bool AwaitConfirmation => false;

    public void Attach(IReadOnlyList<Device> devices, AgentTime now)
    {
        unreported.Clear();
        foreach (var device in devices)
        {
            unreported.Enqueue(device);
        }
    }

    public void Switch(Device device, bool isOn, AgentTime now) => unreported.Enqueue(device);

    public void Report(AgentNode node, AgentTime now)
    {
        while (unreported.TryDequeue(out var device))
        {
            node.ObserveRelay(device.Id, new RelayReading(node.FlagsOf(device.Id, now).HasAny(DeviceFlags.On), null, RelayFault.None));
        }
    }

    public Task StopAsync() => Task.CompletedTask;
}
