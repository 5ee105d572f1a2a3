using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>Where a device's next window comes from.</summary>
internal readonly record struct NextWindow(NeedSource Source, int Row, NeedWindow Window);

/// <summary>
/// An agent's needs: those of its file, and at most one for each device that an order set. A daily one of those replaces
/// the file's rows for the device, and any other the windows that it overlaps.
/// </summary>
internal sealed class NeedSources(Func<string, ITimeZone?> findZone)
{
    /// <summary>An asked window of a year covers this many daily ones, at one an hour.</summary>
    private const int MostCovered = 10_000;

    private readonly Dictionary<string, (Need Need, ITimeZone Zone, bool IsDefault)> asked = new(StringComparer.Ordinal);

    public NeedTable Table { get; set; } = NeedTable.Empty;

    public bool IsEmpty => Table.IsEmpty && asked.Count == 0;

    public IReadOnlyList<AskedNeed> Asked =>
        [.. asked.Values.Select(each => new AskedNeed(each.Need, each.Zone.Id) { IsDefault = each.IsDefault })];

    public bool HasDefault(string deviceId) => asked.Count > 0 && asked.GetValueOrDefault(deviceId).IsDefault;

    public Need NeedOf(int row, string deviceId) => row < 0 ? asked[deviceId].Need : Table[row];

    /// <summary>Says why an order cannot be taken, or null when it can.</summary>
    public string? Objection(AskedNeed order) =>
        order.Need.Fault
        ?? (Table.StoreOf(order.Need.DeviceId) is not null ? "The device keeps a store, so it takes no window."
        : order.Need.IsDaily && findZone(order.Zone) is null ? $"The agent knows no time zone '{order.Zone}'."
        : null);

    public void Ask(AskedNeed order) =>
        asked[order.Need.DeviceId] = (order.Need, order.Need.IsDaily ? findZone(order.Zone)! : UtcZone.Instance, order.IsDefault);

    public bool Forget(string deviceId) => asked.Remove(deviceId);

    /// <summary>Forgets what was asked for devices that are gone, or that now keep a store.</summary>
    public void Prune(Func<string, bool> isDevice)
    {
        foreach (var id in asked.Keys.Where(id => !isDevice(id) || Table.StoreOf(id) is not null).ToList())
        {
            asked.Remove(id);
        }
    }

    /// <summary>The first window of a device that ends after a time. The row is −1 for the asked need.</summary>
    public NextWindow Next(string deviceId, long unixMs)
    {
        var rows = Table.RowsOf(deviceId);
        var hasRows = rows.End.Value > rows.Start.Value;
        var listed = hasRows ? Table.Next(rows, unixMs) : null;
        if (!asked.TryGetValue(deviceId, out var own))
        {
            return listed is { } next ? new NextWindow(NeedSource.File, next.Row, next.Window)
                : new NextWindow(hasRows ? NeedSource.Past : NeedSource.None, rows.Start.Value, default);
        }

        var covered = new NeedWindow(own.Need.FromMs, own.Need.ByMs);
        for (var skipped = 0; listed is { } each && (own.Need.IsDaily || each.Window.Overlaps(covered)); skipped++)
        {
            listed = own.Need.IsDaily || skipped == MostCovered ? null : Table.Next(rows, each.Window.ByMs);
        }

        var window = NeedWindow.After(own.Need, own.Zone, unixMs);
        return listed is { } first && !(window?.ByMs <= first.Window.ByMs) ? new NextWindow(NeedSource.File, first.Row, first.Window)
            : window is { } ownWindow ? new NextWindow(NeedSource.Asked, Row: -1, ownWindow)
            : new NextWindow(NeedSource.Past, hasRows ? rows.Start.Value : -1, default);
    }
}
