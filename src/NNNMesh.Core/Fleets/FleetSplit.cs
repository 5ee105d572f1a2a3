using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Fleets;

/// <summary>One agent's part of a fleet. <paramref name="Rows"/> are its devices' places in the whole.</summary>
internal sealed record FleetPart(string Name, IReadOnlyList<Device> Devices, IReadOnlyList<int> Rows)
{
    /// <summary>The circuits that its agent must know.</summary>
    public CircuitTree Circuits { get; init; } = CircuitTree.Empty;

    /// <summary>Those of its own devices.</summary>
    public NeedTable Needs { get; init; } = NeedTable.Empty;
}

/// <summary>Deals a fleet out to agents. Every mesh uses this, so that one seed gives one answer on all of them.</summary>
internal static class FleetSplit
{
    public const int MaxAgents = 10_000;

    private const int SmallFleetDevices = 64;
    private const int LargeFleetAgents = 4;

    /// <summary>Follows the host column unless <paramref name="agentCount"/> is given. The parts are in order of name.</summary>
    public static IReadOnlyList<FleetPart> Split(
        IReadOnlyList<Device> fleet, int? agentCount = null, CircuitTree? circuits = null, NeedTable? needs = null)
    {
        if (fleet.Count == 0)
        {
            throw new InputException("The fleet has no devices.", "devices");
        }

        if (agentCount is < 1 or > MaxAgents)
        {
            throw new InputException($"The number of hosts must be from 1 to {MaxAgents}, but is {agentCount}.", "hosts");
        }

        var usualCount = fleet.Count <= SmallFleetDevices ? fleet.Count : LargeFleetAgents;
        var parts = agentCount is null && fleet.Any(device => device.Host is not null)
            ? ByColumn(fleet)
            : Evenly(fleet, Math.Min(fleet.Count, agentCount ?? usualCount), circuits);
        FleetPart[] inOrder = [.. parts.OrderBy(part => part.Name, StringComparer.Ordinal)];
        inOrder = needs is null ? inOrder : Array.ConvertAll(inOrder, part => part with { Needs = needs.For(part.Devices) });
        return circuits is { Count: > 0 } ? CircuitSplit.Deal(inOrder, circuits) : inOrder;
    }

    /// <summary>
    /// Puts one value for each row into the order in which the dispatcher hands them out. Any other list is returned as it is.
    /// </summary>
    public static IReadOnlyList<double> InAgentOrder(IReadOnlyList<double> values, IReadOnlyList<FleetPart> parts) =>
        values.Count == parts.Sum(part => part.Rows.Count)
            ? [.. parts.SelectMany(part => part.Rows).Select(row => values[row])]
            : values;

    /// <summary>Undoes <see cref="InAgentOrder"/> for the devices' states.</summary>
    /// <param name="isOn">Takes a part's place, and a device's place in that part.</param>
    public static bool[] InRowOrder(IReadOnlyList<FleetPart> parts, Func<int, int, bool> isOn)
    {
        var on = new bool[parts.Sum(part => part.Rows.Count)];
        foreach (var (place, part) in parts.Index())
        {
            foreach (var (index, row) in part.Rows.Index())
            {
                on[row] = isOn(place, index);
            }
        }

        return on;
    }

    private static IEnumerable<FleetPart> ByColumn(IReadOnlyList<Device> fleet) =>
        Enumerable.Range(0, fleet.Count)
            .GroupBy(row => HostOf(fleet[row]))
            .Select(rows => PartOf(fleet, rows.Key, [.. rows]));

    private static string HostOf(Device device) =>
        device.Host ?? throw new InputException($"Device '{device.Id}' has no host, though others have one.", "host");

    private static IEnumerable<FleetPart> Evenly(IReadOnlyList<Device> fleet, int agentCount, CircuitTree? circuits)
    {
        // The tree's order keeps each circuit's devices together, whatever the file's, so that few circuits are shared.
        var numbers = circuits is { Count: > 0 } && agentCount < fleet.Count ? circuits.NumbersOf(fleet) : null;
        int[] rows = [.. Enumerable.Range(0, fleet.Count)];
        rows = numbers is null ? rows : [.. rows.OrderBy(row => (uint)numbers[row])];
        int FirstRow(int agent) => (int)((long)agent * fleet.Count / agentCount);
        int[] RowsOf(int agent) => [.. rows[FirstRow(agent)..FirstRow(agent + 1)].Order()];
        return Enumerable.Range(0, agentCount).Select(agent => PartOf(fleet, $"agent-{agent}", RowsOf(agent)));
    }

    private static FleetPart PartOf(IReadOnlyList<Device> fleet, string name, int[] rows) =>
        new(name, Array.ConvertAll(rows, row => fleet[row]), rows);
}
