using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>The phrases for a running mesh's circuits.</summary>
internal static class CircuitWords
{
    /// <summary>The share of its limit that a circuit carries. Empty for a limit of 0, or one on the other side.</summary>
    public static string Used(CircuitStatus status) =>
        status.LoadKw / status.LimitKw is >= 0 and < double.PositiveInfinity and var share ? $"{Math.Abs(share):0%}" : "";

    public static IEnumerable<string> Remarks(CircuitStatus status) => new[]
    {
        status.Overloaded ? "OVERLOADED" : null,
        status.MeterStale ? "its meter is stale" : null,
        status.WaitingCount > 0 ? $"{Words.Count(status.WaitingCount, "device")} waiting" : null,
        MayCarryMore(status) ? $"may carry {Words.Power(status.MaxLoadKw)}" : null,
    }.OfType<string>();

    /// <summary>Why a device is not in its wanted state, or null when no circuit holds it back.</summary>
    public static string? Wait(DeviceStatus device) => device.CircuitWait switch
    {
        CircuitWait.Queued => $"waits for room on circuit {device.Circuit} or one above it",
        CircuitWait.Barred => $"kept {Words.State(device.On)}: no room on circuit {device.Circuit} or one above it",
        _ => null,
    };

    /// <summary>How many circuits a dispatch exceeds and how many bind it, where there are any.</summary>
    public static IEnumerable<string> Remarks(DispatchRecord record) => record.Circuits
        .CountBy(circuit => circuit.Exceeded ? "exceeded" : "binding")
        .Select(kind => $"{Words.Count(kind.Value, "circuit")} {kind.Key}");

    /// <summary>The rows of the status.</summary>
    public static IEnumerable<string[]> Rows(CircuitTotals totals)
    {
        var overloads = totals.OverloadedCount > 0 ? $"{totals.OverloadedCount:N0} overloaded" : "none overloaded";
        var stale = totals.StaleMeterCount > 0 ? $", {Words.Count(totals.StaleMeterCount, "stale meter")}" : "";
        yield return ["Circuits", totals.Count > 0 ? $"{totals.Count:N0}, {overloads}{stale}" : "unknown"];

        var groups = Group("Fault", totals.Fault.Length > 0 ? [totals.Fault] : [], count: 0)
            .Concat(Group("Overload", [.. totals.Overloaded.Select(Load)], totals.OverloadedCount))
            .Concat(Group("Stale", [.. totals.StaleMeters.Select(StaleMeter)], totals.StaleMeterCount))
            .Concat(Group("Fullest", [.. totals.Fullest.Select(Load)], count: 0));
        foreach (var row in groups)
        {
            yield return row;
        }
    }

    private static bool MayCarryMore(CircuitStatus status) =>
        status.MaxLoadKw > status.LoadKw + 1e-6 && Words.Power(status.MaxLoadKw) != Words.Power(status.LoadKw);

    private static string Load(CircuitStatus status) =>
        $"{status.Circuit.Id}: {Words.Power(status.LoadKw)} against a limit of {Words.Power(status.LimitKw)}";

    private static string StaleMeter(CircuitStatus status) =>
        $"{status.Circuit.Id}: no reading on {status.Circuit.Meter}, "
        + $"so its stated {Words.Power(status.Circuit.BaseKw)} applies";

    /// <param name="count">How many there are, named or not.</param>
    private static IEnumerable<string[]> Group(string label, List<string> lines, int count)
    {
        if (count > lines.Count)
        {
            lines.Add($"and {count - lines.Count:N0} more: nnnmesh circuits --attention");
        }

        return lines.Select((line, index) => new[] { index == 0 ? label : "", line });
    }
}
