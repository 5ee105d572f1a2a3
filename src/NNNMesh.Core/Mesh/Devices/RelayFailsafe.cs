using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// Keeps a relay's own timer wound, so that a device whose fallback is off goes off even when its agent is dead.
/// The timer is wound only on a fresh report that the relay is on: on some relays winding it would close an open one.
/// </summary>
internal sealed class RelayFailsafe(RelayTraits traits)
{
    /// <summary>The longest that Tasmota's timer runs.</summary>
    public const int LongestSeconds = 64_800;

    private int? seconds;
    private long runsOutAtMs = DeviceSlot.Never;

    /// <summary>When to wind it next. That is three times in its run, so that one lost message does no harm.</summary>
    public long DueAtMs { get; private set; } = DeviceSlot.Never;

    /// <summary>
    /// When to ask for the report that lets it be wound. An overdue one is asked for several times before it runs out.
    /// </summary>
    public long NextQuestionMs(long nowMs) =>
        DueAtMs > nowMs ? DueAtMs : nowMs + Math.Min(traits.Timing.ConfirmMs / 2, traits.Timing.FailsafeMs / 9);

    public bool MayHaveRunOut(long nowMs) => nowMs >= runsOutAtMs;

    /// <summary>Works out the timer's length. The owner outranks a fallback, and so does a minimum time.</summary>
    public void Plan(in DeviceSlot slot, long deviceMs)
    {
        var device = slot.Device;
        int? planned = null;
        if (traits is { HasTimer: true, Timing.FailsafeMs: > 0 } && slot.Order != StandingOrder.None)
        {
            var isNeeded = device.Fallback == Fallback.Off && !slot.Unavailable && DeviceRules.Mode(slot, deviceMs) != DeviceMode.On;
            var length = Math.Ceiling(Math.Max(traits.Timing.FailsafeMs / 1000.0, device.MinOnSeconds));
            var hasHadTimer = seconds is not null || device.Fallback == Fallback.Off;
            planned = isNeeded && length <= LongestSeconds ? (int)length : hasHadTimer ? 0 : null;
        }

        if (planned != seconds)
        {
            seconds = planned;
            DueAtMs = planned is null ? DeviceSlot.Never : 0;
        }
    }

    /// <summary>The length to send now. Null where the relay's timer is not ours.</summary>
    public int? Wind(long nowMs)
    {
        if (seconds is { } length)
        {
            DueAtMs = nowMs + (traits.Timing.FailsafeMs / 3);
            runsOutAtMs = length == 0 ? DeviceSlot.Never : nowMs + (1000L * length);
        }

        return seconds;
    }
}
