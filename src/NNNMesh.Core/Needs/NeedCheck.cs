namespace NNNMesh.Core.Needs;

/// <summary>What is wrong with a row of needs.</summary>
/// <param name="OtherRow">The earlier row that it contradicts, if any.</param>
internal sealed record NeedFault(string DeviceId, int Row, string Message, int? OtherRow = null);

/// <summary>Finds what is wrong with needs and stores. Rows count the needs as they were given, and then the stores.</summary>
internal static class NeedCheck
{
    /// <summary>One for every five minutes. Each is tried whenever the device's window moves on.</summary>
    public const int MaxDailyOfDevice = 288;

    private const string Overlap = "The window overlaps another of the same device.";

    /// <param name="order">The needs' rows in the order of a <see cref="NeedTable"/>.</param>
    public static NeedFault? FirstFault(IReadOnlyList<Need> needs, int[] order, IReadOnlyList<Store> stores, ITimeZone zone) =>
        FaultOfOneRow(needs, stores) ?? FaultOfStores(needs, stores) ?? FaultOfWindows(needs, order, zone);

    private static NeedFault? FaultOfOneRow(IReadOnlyList<Need> needs, IReadOnlyList<Store> stores)
    {
        var rows = needs.Select(need => (need.DeviceId, need.Fault)).Concat(stores.Select(store => (store.DeviceId, store.Fault)));
        foreach (var (row, (deviceId, fault)) in rows.Index())
        {
            if (fault is not null)
            {
                return new NeedFault(deviceId, row, fault);
            }
        }

        return null;
    }

    private static NeedFault? FaultOfStores(IReadOnlyList<Need> needs, IReadOnlyList<Store> stores)
    {
        var rowOfStore = new Dictionary<string, int>(StringComparer.Ordinal);
        foreach (var (place, store) in stores.Index())
        {
            if (!rowOfStore.TryAdd(store.DeviceId, needs.Count + place))
            {
                return new NeedFault(store.DeviceId, needs.Count + place, "A device has only one store.", rowOfStore[store.DeviceId]);
            }
        }

        for (var row = 0; row < needs.Count && stores.Count > 0; row++)
        {
            if (rowOfStore.TryGetValue(needs[row].DeviceId, out var storeRow))
            {
                return new NeedFault(needs[row].DeviceId, storeRow, "A device has a store or windows, not both.", row);
            }
        }

        return null;
    }

    private static NeedFault? FaultOfWindows(IReadOnlyList<Need> needs, int[] order, ITimeZone zone)
    {
        var daily = new List<int>();
        for (var place = 0; place < order.Length; place++)
        {
            var row = order[place];
            var need = needs[row];
            int? before = place > 0 && needs[order[place - 1]].DeviceId == need.DeviceId ? order[place - 1] : null;
            if (before is not { } last)
            {
                daily.Clear();
            }
            else if (needs[last].Kind != need.Kind)
            {
                return Between(row, last, "A device's needs are all sessions or all minimums.");
            }
            else if (!needs[last].IsDaily && needs[last].ByMs > need.FromMs)
            {
                return Between(row, last, Overlap);
            }

            foreach (var other in daily)
            {
                if (OverlapsDaily(need, needs[other], zone))
                {
                    return Between(row, other, Overlap);
                }
            }

            if (need.IsDaily)
            {
                daily.Add(row);
            }

            if (daily.Count > MaxDailyOfDevice)
            {
                return new NeedFault(need.DeviceId, row, $"A device has at most {MaxDailyOfDevice} daily windows.");
            }
        }

        return null;

        NeedFault Between(int one, int other, string message) =>
            new(needs[one].DeviceId, Math.Max(one, other), message, Math.Min(one, other));
    }

    private static bool OverlapsDaily(in Need need, in Need daily, ITimeZone zone)
    {
        // Two daily windows are compared on the clock's face, which any day in UTC shows.
        var own = new NeedWindow(need.FromMs, need.FromMs + need.LengthMs);
        return NeedWindow.After(daily, need.IsDaily ? UtcZone.Instance : zone, own.FromMs)?.Overlaps(own) == true;
    }
}
