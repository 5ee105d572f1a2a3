using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;

namespace NNNMesh.Cli.Embedding;

/// <summary>Deals an edited fleet file out to running agents. A device stays where it is, since its timers live there.</summary>
internal sealed class FleetEdits
{
    private readonly Dictionary<string, string> hostOfDevice;
    private readonly HashSet<string> hosts;
    private readonly string lastHost;
    private readonly Lock gate = new();

    public FleetEdits(IReadOnlyList<FleetPart> shares)
    {
        hostOfDevice = shares.SelectMany(share => share.Devices.Select(device => (device.Id, share.Name))).ToDictionary();
        (hosts, lastHost) = ([.. shares.Select(share => share.Name)], shares[^1].Name);
    }

    /// <summary>A new device joins the host that it names if that one runs, and else the last host.</summary>
    public FleetFile ShareOf(string host, FleetFile edited)
    {
        var parts = PartsOf(edited.Devices);
        var dealt = edited.Circuits.Count > 0 ? CircuitSplit.Deal(parts, edited.Circuits) : parts;
        var own = dealt.FirstOrDefault(part => part.Name == host);
        return edited with { Devices = own?.Devices ?? [], Circuits = own?.Circuits ?? CircuitTree.Empty };
    }

    /// <summary>In order of name, as at the start, so that a branch without devices stays with its agent.</summary>
    private FleetPart[] PartsOf(IReadOnlyList<Device> edited)
    {
        lock (gate)
        {
            foreach (var device in edited)
            {
                hostOfDevice.TryAdd(device.Id, device.Host is { } named && hosts.Contains(named) ? named : lastHost);
            }

            var parts = Enumerable.Range(0, edited.Count)
                .GroupBy(row => hostOfDevice[edited[row].Id])
                .Select(rows => new FleetPart(rows.Key, [.. rows.Select(row => edited[row])], [.. rows]));
            return [.. parts.OrderBy(part => part.Name, StringComparer.Ordinal)];
        }
    }
}
