using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Needs;

/// <summary>
/// The needs and stores of some devices, as a needs file gives them. Nothing in it changes. The needs are in order of device;
/// a device's daily ones come first, and the others in order of time.
/// </summary>
internal sealed class NeedTable
{
    public const int MaxRows = 5_000_000;

    private readonly Need[] needs;
    private readonly Store[] stores;

    private NeedTable(Need[] needs, Store[] stores, ITimeZone zone)
    {
        this.needs = needs;
        this.stores = stores;
        Zone = zone;
    }

    public static NeedTable Empty { get; } = new([], [], UtcZone.Instance);

    /// <summary>The zone of the daily needs.</summary>
    public ITimeZone Zone { get; }

    public IReadOnlyList<Need> Needs => needs;

    /// <summary>In order of device.</summary>
    public IReadOnlyList<Store> Stores => stores;

    public bool IsEmpty => needs.Length + stores.Length == 0;

    public ref readonly Need this[int row] => ref needs[row];

    /// <param name="refuse">
    /// Makes the error for a fault. Its rows count the needs as they were given, and then the stores.
    /// </param>
    /// <exception cref="InputException">A row is unsound, or two contradict each other.</exception>
    public static NeedTable Of(
        IReadOnlyList<Need> needs, IReadOnlyList<Store> stores, ITimeZone zone, Func<NeedFault, Exception>? refuse = null)
    {
        int[] order = [.. Enumerable.Range(0, needs.Count)];
        Array.Sort(order, (one, other) => Compare(needs[one], needs[other]) is not 0 and var sign ? sign : one - other);
        if (NeedCheck.FirstFault(needs, order, stores, zone) is { } fault)
        {
            throw refuse?.Invoke(fault) ?? new InputException($"Device '{fault.DeviceId}': {fault.Message}", "needs");
        }

        Store[] storesInOrder = [.. stores.OrderBy(store => store.DeviceId, StringComparer.Ordinal)];
        return new NeedTable(Array.ConvertAll(order, row => needs[row]), storesInOrder, zone);
    }

    /// <summary>The rows of some devices only. They share the devices' ids, which saves a string for each.</summary>
    public NeedTable For(IReadOnlyList<Device> devices)
    {
        if (IsEmpty)
        {
            return this;
        }

        var ownNeeds = new List<Need>();
        var ownStores = new List<Store>();
        foreach (var id in devices.Select(device => device.Id).Order(StringComparer.Ordinal))
        {
            foreach (var need in needs.AsSpan(RowsOf(id)))
            {
                ownNeeds.Add(need with { DeviceId = id });
            }

            if (StoreOf(id) is { } store)
            {
                ownStores.Add(store);
            }
        }

        return new NeedTable([.. ownNeeds], [.. ownStores], Zone);
    }

    public Range RowsOf(string deviceId)
    {
        var first = FirstWhere(0, needs.Length, row => string.CompareOrdinal(needs[row].DeviceId, deviceId) >= 0);
        return first..FirstWhere(first, needs.Length, row => needs[row].DeviceId != deviceId);
    }

    public Store? StoreOf(string deviceId)
    {
        var first = FirstWhere(0, stores.Length, row => string.CompareOrdinal(stores[row].DeviceId, deviceId) >= 0);
        return first < stores.Length && stores[first].DeviceId == deviceId ? stores[first] : null;
    }

    /// <summary>Of one device's rows, the one whose window is the first to end after a time.</summary>
    public (int Row, NeedWindow Window)? Next(Range rows, long unixMs)
    {
        var end = rows.End.Value;
        var firstDated = FirstWhere(rows.Start.Value, end, row => !needs[row].IsDaily);
        var dated = FirstWhere(firstDated, end, row => needs[row].ByMs > unixMs);
        (int Row, NeedWindow Window)? next = dated < end ? (dated, new NeedWindow(needs[dated].FromMs, needs[dated].ByMs)) : null;
        for (var row = rows.Start.Value; row < firstDated; row++)
        {
            if (NeedWindow.After(needs[row], Zone, unixMs) is { } window && !(next?.Window.ByMs <= window.ByMs))
            {
                next = (row, window);
            }
        }

        return next;
    }

    private static int Compare(in Need one, in Need other) =>
        string.CompareOrdinal(one.DeviceId, other.DeviceId) is not 0 and var byDevice
            ? byDevice
            : (!one.IsDaily, one.FromMs).CompareTo((!other.IsDaily, other.FromMs));

    /// <summary>A binary search, for a test that holds from some row on.</summary>
    private static int FirstWhere(int start, int end, Func<int, bool> holds)
    {
        while (start < end)
        {
            var middle = start + ((end - start) / 2);
            if (holds(middle))
            {
                end = middle;
            }
            else
            {
                start = middle + 1;
            }
        }

        return start;
    }
}
