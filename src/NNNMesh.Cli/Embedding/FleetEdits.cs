using NNNMesh.Core.Fleets;

namespace NNNMesh.Cli.Embedding;

/// <summary>Deals an edited fleet file out to running agents. A device stays where it is, since its timers live there.</summary>
internal sealed class FleetEdits
{
    private readonly Dictionary<string, string> hostOfDevice;
    private readonly HashSet<string> hosts;
    private readonly string lastHost;
    private readonly Lock gate = new();

    public FleetEdits(IReadOnlyList<Device> fleet, int? hostCount)
    {
        var shares = FleetSplit.Split(fleet, hostCount);
        hostOfDevice = shares.SelectMany(share => share.Devices.Select(device => (device.Id, share.Name))).ToDictionary();
        (hosts, lastHost) = ([.. shares.Select(share => share.Name)], shares[^1].Name);
    }

    /// <summary>A new device joins the host that it names if that one runs, and else the last host.</summary>
    public IReadOnlyList<Device> ShareOf(string host, IReadOnlyList<Device> edited)
    {
        lock (gate)
        {
            foreach (var device in edited)
            {
                hostOfDevice.TryAdd(device.Id, device.Host is { } named && hosts.Contains(named) ? named : lastHost);
            }

            return [.. edited.Where(device => hostOfDevice[device.Id] == host)];
        }
    }
}
