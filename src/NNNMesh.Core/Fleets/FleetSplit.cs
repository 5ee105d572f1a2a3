using NNNMesh.Core.Input;

namespace NNNMesh.Core.Fleets;

/// <summary>One agent's share of a fleet. <paramref name="Rows"/> are its devices' places in the whole.</summary>
internal sealed record FleetPart(string Name, IReadOnlyList<Device> Devices, IReadOnlyList<int> Rows);

/// <summary>Deals a fleet out to agents. Every mesh uses this, so that one seed gives one answer on all of them.</summary>
internal static class FleetSplit
{
    public const int MaxAgents = 10_000;

    private const int SmallFleetDevices = 64;
    private const int LargeFleetHosts = 4;

    /// <summary>Follows the host column unless <paramref name="hostCount"/> is given. The shares are in order of name.</summary>
    public static IReadOnlyList<FleetPart> Split(IReadOnlyList<Device> fleet, int? hostCount = null)
    {
        if (fleet.Count == 0)
        {
            throw new InputException("The fleet has no devices.", "devices");
        }

        if (hostCount is < 1 or > MaxAgents)
        {
            throw new InputException($"The number of hosts must be from 1 to {MaxAgents}, but is {hostCount}.", "hosts");
        }

        var shares = hostCount is null && fleet.Any(device => device.Host is not null)
            ? ByColumn(fleet)
            : Evenly(fleet, Math.Min(fleet.Count, hostCount ?? (fleet.Count <= SmallFleetDevices ? fleet.Count : LargeFleetHosts)));
        return [.. shares.OrderBy(share => share.Name, StringComparer.Ordinal)];
    }

    /// <summary>Puts one value for each row into the order in which the dispatcher hands them out. Any other list is returned as it is.</summary>
    public static IReadOnlyList<double> InAgentOrder(IReadOnlyList<double> values, IReadOnlyList<FleetPart> shares) =>
        values.Count == shares.Sum(share => share.Rows.Count) ? [.. shares.SelectMany(share => share.Rows).Select(row => values[row])] : values;

    private static IEnumerable<FleetPart> ByColumn(IReadOnlyList<Device> fleet) =>
        Enumerable.Range(0, fleet.Count)
            .GroupBy(row => fleet[row].Host ?? throw new InputException($"Device '{fleet[row].Id}' has no host, though others have one.", "host"))
            .Select(rows => Share(fleet, rows.Key, [.. rows]));

    private static IEnumerable<FleetPart> Evenly(IReadOnlyList<Device> fleet, int hostCount)
    {
        int FirstRow(int host) => (int)((long)host * fleet.Count / hostCount);
        return Enumerable.Range(0, hostCount)
            .Select(host => Share(fleet, $"agent-{host}", [.. Enumerable.Range(FirstRow(host), FirstRow(host + 1) - FirstRow(host))]));
    }

    private static FleetPart Share(IReadOnlyList<Device> fleet, string name, int[] rows) => new(name, Array.ConvertAll(rows, row => fleet[row]), rows);
}
