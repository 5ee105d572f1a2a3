using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>Describes an agent's needs and stores to the dispatcher. It changes nothing.</summary>
internal static class NeedSurvey
{
    private const double Always = OutlookBuilder.Always;

    /// <summary>One window that has begun, as met or else as open.</summary>
    public static NeedTotals TotalsOf(in Need need, double done, double powerKw)
    {
        var isMet = NeedPlan.Meets(done, need);
        var askedKwh = need.KwhOf(need.Amount, powerKw);
        return new NeedTotals(isMet ? 1 : 0, Missed: 0, isMet ? 0 : 1, askedKwh, isMet ? askedKwh : need.KwhOf(done, powerKw));
    }

    /// <summary>Takes time in proportion to the devices.</summary>
    public static NeedSummary Summary(DeviceSet devices, long nowMs)
    {
        var book = devices.Needs;
        var totals = book.Closed;
        var outlook = new OutlookBuilder();
        for (var i = 0; i < devices.Count && !book.IsEmpty; i++)
        {
            ref readonly var device = ref devices.SlotOf(i);
            var source = book.SlotOf(i).Source;
            if (source == NeedSource.None)
            {
                continue;
            }

            var isInHand = !AddIfOutOfHand(outlook, device, nowMs);
            if (source == NeedSource.Store)
            {
                AddStore(isInHand ? outlook : null, book.LevelOf(device.Device.Id), device);
                continue;
            }

            var need = book.NeedOf(i, device);
            NeedPlan? plan = source == NeedSource.Past ? null : book.PlanOf(i, need, device, nowMs);
            totals += plan is { IsOpen: true } open && need.Amount > 0 ? TotalsOf(need, open.Done, device.PowerKw) : default;
            if (isInHand)
            {
                AddWindow(outlook, need.Kind, plan, device.PowerKw);
            }
        }

        return new NeedSummary(totals, outlook.Build());
    }

    public static NeedView View(DeviceSet devices, int index, long nowMs)
    {
        var book = devices.Needs;
        ref readonly var device = ref devices.SlotOf(index);
        var view = new NeedView(device.Device.Id, device.FlagsAt(nowMs), Window: null, Store: null);
        var source = book.IsEmpty ? NeedSource.None : book.SlotOf(index).Source;
        if (source == NeedSource.Store)
        {
            var level = book.LevelOf(view.DeviceId);
            return view with { Store = new StoreView(level.Store, level.Reading, nowMs - level.HeardAtMs) };
        }

        if (source is NeedSource.None or NeedSource.Past)
        {
            return view;
        }

        var need = book.NeedOf(index, device);
        var plan = book.PlanOf(index, need, device, nowMs);
        var done = Math.Max(0, plan.Done);
        var window = new WindowView(
            need with { FromMs = plan.Window.FromMs, ByMs = plan.Window.ByMs },
            done,
            ReachableAmount: plan.IsShort ? done + (plan.FullRate * plan.RunnableMs) : Math.Max(done, need.Amount),
            (long)Math.Max(plan.Window.FromMs, plan.LatestStartMs),
            IsAsked: source == NeedSource.Asked);
        return view with { Window = window };
    }

    /// <summary>A device that its owner holds, or that is faulty or without its sensor, stays as it is.</summary>
    private static bool AddIfOutOfHand(OutlookBuilder outlook, in DeviceSlot device, long nowMs)
    {
        const DeviceFlags OutOfHand = DeviceFlags.Unavailable | DeviceFlags.RelayFault | DeviceFlags.SensorStale;
        var flags = device.FlagsAt(nowMs);
        if (!flags.HasAny(OutOfHand) && DeviceRules.Mode(device, nowMs) == DeviceMode.Auto)
        {
            return false;
        }

        if (flags.HasAny(DeviceFlags.On) && !flags.HasAny(DeviceFlags.Powerless))
        {
            outlook.AddLatest(device.PowerKw, 0, Always);
            AddUnbounded(outlook, device.PowerKw);
        }

        return true;
    }

    private static void AddUnbounded(OutlookBuilder outlook, double powerKw)
    {
        outlook.AddEarliest(powerKw, 0, Always);
        outlook.AddAllowed(powerKw, 0, Always);
    }

    private static void AddWindow(OutlookBuilder outlook, NeedKind kind, NeedPlan? window, double powerKw)
    {
        if (kind == NeedKind.Minimum)
        {
            AddUnbounded(outlook, powerKw);
        }

        if (window is not { IsMet: false } plan)
        {
            return;
        }

        var fromSeconds = Math.Max(0, plan.Window.FromMs - plan.NowMs) / 1000.0;
        var bySeconds = (plan.Window.ByMs - plan.NowMs) / 1000.0;
        var runSeconds = Math.Min(plan.NeededMs / 1000, bySeconds - fromSeconds);
        outlook.AddLatest(powerKw, bySeconds - runSeconds, bySeconds);
        if (kind == NeedKind.Session)
        {
            outlook.AddEarliest(powerKw, fromSeconds, fromSeconds + runSeconds);
            outlook.AddAllowed(powerKw, fromSeconds, bySeconds);
        }
    }

    /// <summary>At either mark it can only make up for its losses. Until both rates are known it counts as a plain device.</summary>
    private static void AddStore(OutlookBuilder? outlook, StoreLevel level, in DeviceSlot device)
    {
        if (outlook is null)
        {
            return;
        }

        var powerKw = device.PowerKw;
        if (level is not { Fill: { } fill, RisePerSecond: { } rise, FallPerSecond: { } fall })
        {
            AddUnbounded(outlook, powerKw);
            return;
        }

        var meanKw = powerKw * fall / (fall + rise);
        var fullInSeconds = Math.Max(0, 1 - fill) / rise;
        outlook.AddLatest(meanKw, Math.Max(0, fill) / fall, Always);
        outlook.AddEarliest(powerKw, 0, fullInSeconds);
        outlook.AddEarliest(meanKw, fullInSeconds, Always);
        outlook.AddAllowed(powerKw, 0, Always);
    }
}
