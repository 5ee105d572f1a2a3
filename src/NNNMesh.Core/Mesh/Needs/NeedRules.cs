using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>What a need would have of a device that it does not force. A commit overrules it.</summary>
internal enum NeedWish : byte
{
    None,

    /// <summary>No dispatcher chooses its time, so it runs now.</summary>
    Run,

    /// <summary>The need that started it is met.</summary>
    Stop,

    /// <summary>A store inside its band goes on as a thermostat would, whatever its fallback.</summary>
    Stay,
}

/// <param name="ReviewInMs">The verdict holds for this long, unless there is news of the device.</param>
internal readonly record struct NeedVerdict(DeviceFlags Flags, NeedWish Wish, double ReviewInMs);

/// <summary>What a need or a store demands of its device.</summary>
internal static class NeedRules
{
    private const double NoReview = double.PositiveInfinity;
    private const double LatenessReviewMs = 60_000;

    /// <summary>For a device whose windows are all over.</summary>
    public static NeedVerdict OfPast(NeedKind kind, in NeedSlot slot) => Resting(kind, slot, DeviceFlags.None, NoReview);

    /// <param name="isAlone">No commit says when the device is to run.</param>
    /// <param name="clockStepMs">The next look may come this much later.</param>
    public static NeedVerdict OfWindow(
        in Need need, in NeedPlan plan, ref NeedSlot slot, in DeviceSlot device, bool isAlone, long clockStepMs)
    {
        var endsInMs = (double)plan.Window.ByMs - plan.NowMs;
        if (plan.IsMet)
        {
            // A window with nothing to deliver is one that was cleared.
            return Resting(need.Kind, slot, need.Amount > 0 ? DeviceFlags.NeedMet : DeviceFlags.None, endsInMs);
        }

        // A device that runs may be stopped only while there is time for it to rest, and then to start again.
        var flags = DeviceFlags.NeedPending | (plan.IsShort ? DeviceFlags.NeedShort : 0);
        var restMs = device.IsOn ? 1000 * device.Device.MinOffSeconds : 0;
        var forcedInMs = plan.LaxityMs - plan.ReserveMs(need, device) - clockStepMs - restMs;
        if (!plan.IsOpen)
        {
            return BeforeWindow(need, plan, slot, device, flags, forcedInMs);
        }

        // A load that draws nothing would hold a circuit's room to no purpose. It is tried again after its rest.
        slot.IsForced |= forcedInMs <= 0;
        var yields = device.IsOnCircuit && device.Relay?.Flags.HasAny(DeviceFlags.RelayNoDraw) == true;
        var runsEarly = (isAlone || slot.WasStarted) && device.Device.Fallback != Fallback.Off && !yields;

        // Running at less than the full rate, it loses laxity in proportion.
        var loss = 1 - (plan.FullRate > 0 ? Math.Min(1, slot.Rate / plan.FullRate) : 0);
        var metInMs = slot.Rate > 0 ? (need.Amount - plan.Done) / slot.Rate : NoReview;
        var changesInMs = !slot.IsForced ? forcedInMs : !plan.IsShort ? Math.Max(0, plan.LaxityMs) + 2 : NoReview;
        var reviewInMs = Math.Min(Math.Min(endsInMs, metInMs), loss > 0 ? changesInMs / loss : NoReview);
        var forced = slot.IsForced && !yields ? DeviceFlags.NeedOn | LatenessOf(plan.LostMs, plan.NeededMs, device) : 0;
        return new NeedVerdict(
            flags | forced | DeviceFlags.HasNeed,
            runsEarly ? NeedWish.Run : slot.WasStarted && !slot.IsForced ? NeedWish.Stop : NeedWish.None,
            slot.IsForced && device.IsOnCircuit ? Math.Min(LatenessReviewMs, reviewInMs) : reviewInMs);
    }

    public static NeedVerdict OfStore(StoreLevel level, in DeviceSlot device, long sensorTimeoutMs, long deviceMs)
    {
        const DeviceFlags Flags = DeviceFlags.HasNeed | DeviceFlags.HasStore;
        var asItIs = device.IsOn ? DeviceFlags.NeedOn : DeviceFlags.NeedOff;
        var staleInMs = level.HeardAtMs + sensorTimeoutMs - deviceMs;
        if (staleInMs <= 0)
        {
            var fallback = device.Device.Fallback switch
            {
                Fallback.On => DeviceFlags.NeedOn,
                Fallback.Off => DeviceFlags.NeedOff,
                _ => asItIs,
            };
            return new NeedVerdict(Flags | DeviceFlags.SensorStale | fallback, NeedWish.None, NoReview);
        }

        var forced = level.Fill switch
        {
            null => asItIs,
            <= 0 => DeviceFlags.NeedOn | DeviceFlags.NeedPending | LatenessOf(lostMs: 0, neededMs: Need.HourMs, device),
            >= 1 => DeviceFlags.NeedOff | DeviceFlags.NeedMet,
            _ => DeviceFlags.NeedPending,
        };
        return new NeedVerdict(Flags | forced, device.Order == StandingOrder.Fallback ? NeedWish.Stay : NeedWish.None, staleInMs);
    }

    /// <summary>
    /// One that runs counts as later by an hour, or forced needs would swap at every step. Near its end that shrinks to the
    /// time that it still needs, since another has far more to lose.
    /// </summary>
    private static DeviceFlags LatenessOf(double lostMs, double neededMs, in DeviceSlot device) => device.IsOnCircuit
        ? DeviceFlagsExtensions.OfLateness(lostMs + (device.IsOn ? Math.Min(Need.HourMs, neededMs) : 0))
        : DeviceFlags.None;

    private static NeedVerdict BeforeWindow(
        in Need need, in NeedPlan plan, in NeedSlot slot, in DeviceSlot device, DeviceFlags flags, double forcedInMs)
    {
        var opensInMs = (double)plan.Window.FromMs - plan.NowMs;
        var restEndsLateInMs = Math.Max(forcedInMs, opensInMs - (1000 * device.Device.MinOffSeconds));
        if (need.Kind == NeedKind.Session || !device.IsOn)
        {
            return Resting(need.Kind, slot, flags, opensInMs);
        }

        return restEndsLateInMs > 0
            ? Resting(need.Kind, slot, flags, Math.Min(opensInMs, restEndsLateInMs))
            : new NeedVerdict(flags | DeviceFlags.HasNeed | DeviceFlags.NeedOn, NeedWish.None, opensInMs);
    }

    private static NeedVerdict Resting(NeedKind kind, in NeedSlot slot, DeviceFlags flags, double reviewInMs) => new(
        flags | DeviceFlags.HasNeed | (kind == NeedKind.Session ? DeviceFlags.NeedOff : 0),
        slot.WasStarted ? NeedWish.Stop : NeedWish.None,
        reviewInMs);
}
