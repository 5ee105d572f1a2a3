using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>How one device stands in its window at one moment. Times are Unix time.</summary>
internal readonly struct NeedPlan
{
    /// <summary>A need is met to this share of its amount.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>About 3,000 years: any longer running time means the same, and would overflow.</summary>
    private const double LongestMs = 1e14;

    /// <summary>A forced start comes early by this, and by a share of the running time, which a short outage then uses up.</summary>
    private const long LeastReserveMs = 5 * MeshTiming.TickMs;
    private const double ReserveShare = 0.02;

    /// <summary>A meter's estimate of a load is good to about this.</summary>
    private const double MeteredReserveShare = 0.1;

    /// <param name="offsetMs">How far Unix time is ahead of the device clock.</param>
    public NeedPlan(in Need need, in NeedSlot slot, in DeviceSlot device, long deviceMs, long offsetMs)
    {
        NowMs = deviceMs + offsetMs;
        Window = slot.WindowOf(need);
        Done = slot.DoneAt(need, NowMs);
        FullRate = need.RateAt(device.PowerKw);
        IsMet = Meets(Done, need);
        NeededMs = IsMet ? 0 : Math.Min(LongestMs, (need.Amount - Done) / FullRate);
        var neverFittedMs = Math.Max(0, Math.Min(LongestMs, need.Amount / FullRate) - (Window.ByMs - Window.FromMs));
        LostMs = Math.Max(0, -LaxityMs - neverFittedMs);
        var heldForMs = Math.Min(LongestMs, (double)HeldUntilMs(device, deviceMs) - deviceMs);
        RunnableMs = Math.Max(0, Window.ByMs - Math.Max(Window.FromMs, NowMs + heldForMs));
    }

    public long NowMs { get; }

    public NeedWindow Window { get; }

    public double Done { get; }

    /// <summary>How much of its amount the device gets in a millisecond of running.</summary>
    public double FullRate { get; }

    public bool IsMet { get; }

    /// <summary>The running time still needed.</summary>
    public double NeededMs { get; }

    /// <summary>The part of the window in which neither its owner nor its minimum time keeps the device off.</summary>
    public double RunnableMs { get; }

    public bool IsOpen => NowMs >= Window.FromMs;

    public double LatestStartMs => Window.ByMs - NeededMs;

    public double LaxityMs => LatestStartMs - NowMs;

    /// <summary>The running time that it has lost for good by waiting. What never fitted into its window does not count.</summary>
    public double LostMs { get; }

    /// <summary>It can no longer be met.</summary>
    public bool IsShort => NeededMs > RunnableMs + 1;

    public static bool Meets(double done, in Need need) => need.Amount == 0 || done >= need.Amount * (1 - Tolerance);

    /// <summary>How much of a need's amount a device is getting in a millisecond. A meter's word goes before the relay's.</summary>
    public static double RateOf(in Need need, in DeviceSlot device)
    {
        if (device.Unavailable || device.Relay is not { } relay)
        {
            return device.IsOn && !device.Unavailable ? need.RateAt(device.PowerKw) : 0;
        }

        var isClosed = relay.Traits.Confirms ? relay.Flags.HasAny(DeviceFlags.ConfirmedOn | DeviceFlags.RelayWelded) : relay.IsOn;
        return isClosed && !relay.Flags.HasAny(DeviceFlags.RelayNoDraw)
            ? need.RateAt(device.Device.UseListedPower ? device.PowerKw : relay.Meter.ReadingKw ?? device.PowerKw)
            : 0;
    }

    /// <summary>How much laxity must be left when the device is started.</summary>
    public double ReserveMs(in Need need, in DeviceSlot device)
    {
        if (device.Relay is not { } relay)
        {
            return LeastReserveMs + (ReserveShare * NeededMs);
        }

        // A load that its meter has yet to measure may draw only half of its listed power.
        var isMetered = need.Unit == NeedUnit.Kwh && relay.Meter.IsInUse;
        var share = !isMetered ? ReserveShare : relay.Meter.DrawKw is null ? 1 : MeteredReserveShare;
        var timing = relay.Traits.Timing;
        return LeastReserveMs + timing.ConfirmMs + timing.SettleMs + (share * NeededMs);
    }

    /// <summary>Until when the device is known to stay off, on the device clock.</summary>
    private static long HeldUntilMs(in DeviceSlot device, long deviceMs)
    {
        var mode = DeviceRules.Mode(device, deviceMs);
        if (device.Unavailable || device.Relay?.Flags.HasAny(DeviceFlags.RelayTripped) == true)
        {
            return DeviceSlot.Never;
        }

        var ownerUntilMs = mode == DeviceMode.Off ? DeviceRules.ModeEndsAtMs(device, deviceMs) ?? DeviceSlot.Never : deviceMs;
        var isResting = !device.IsOn && device.UnlocksAtMs != DeviceSlot.Never;
        return Math.Max(ownerUntilMs, isResting ? device.UnlocksAtMs : deviceMs);
    }
}
