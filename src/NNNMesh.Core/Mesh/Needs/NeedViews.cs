using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>The windows that have begun since an agent started.</summary>
/// <param name="Open">Those that are neither met nor over.</param>
/// <param name="DeliveredKwh">It counts no more than each need asked for.</param>
internal readonly record struct NeedTotals(long Met, long Missed, long Open, double AskedKwh, double DeliveredKwh)
{
    public bool IsSound => Met >= 0 && Missed >= 0 && Open >= 0 && double.IsFinite(AskedKwh + DeliveredKwh);

    public static NeedTotals operator +(NeedTotals left, NeedTotals right) => new(
        left.Met + right.Met,
        left.Missed + right.Missed,
        left.Open + right.Open,
        left.AskedKwh + right.AskedKwh,
        left.DeliveredKwh + right.DeliveredKwh);
}

/// <summary>What an agent tells the dispatcher of all its needs and stores together.</summary>
/// <param name="Outlook">Of the devices that have any.</param>
internal sealed record NeedSummary(NeedTotals Totals, Outlook Outlook)
{
    public bool IsSound => Totals.IsSound && Outlook.IsSound;
}

/// <summary>A device's present or next window. Times are Unix time.</summary>
/// <param name="Need">With this window's own times, also when it is daily.</param>
/// <param name="ReachableAmount">The most that it can have by the window's end, if it runs as soon as it may.</param>
/// <param name="LatestStartMs">When it must run at the latest.</param>
/// <param name="IsAsked">An order set it, and not the file.</param>
internal sealed record WindowView(Need Need, double Done, double ReachableAmount, long LatestStartMs, bool IsAsked);

/// <param name="ReadingAgeMs">How long its sensor has been silent.</param>
internal sealed record StoreView(Store Store, double? Reading, long ReadingAgeMs);

/// <summary>One device's need or store, as its agent sees it now. A device that has neither, or no window left, has no part.</summary>
internal sealed record NeedView(string DeviceId, Devices.DeviceFlags Flags, WindowView? Window, StoreView? Store);
