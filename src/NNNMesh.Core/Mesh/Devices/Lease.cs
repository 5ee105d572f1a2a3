using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// Keeps the last command while the dispatcher is heard, and hands the devices to their fallbacks when it is not.
/// It is idle, under command, or handing over, which a release or a whole lease of silence begins.
/// <list type="bullet">
/// <item>The handover ends once every device has its fallback as its standing order, and no minimum time delays one.</item>
/// <item>A mode or a fault does not prolong it. The order is saved, so that device follows when the obstacle goes.</item>
/// </list>
/// </summary>
internal sealed class Lease(bool underCommand, bool releasing, long nowMs)
{
    private long renewedAtMs = nowMs;
    private long keptUntilMs = long.MinValue;
    private long? releasedAtMs = releasing ? nowMs : null;

    // How far into the handover the next device is due, and when the last minimum time in its way ends.
    private long nextDelayMs;
    private long unlockedAtMs;

    /// <summary>The devices follow a commit. An agent that has never had one leaves them alone.</summary>
    public bool UnderCommand { get; private set; } = underCommand;

    public bool Releasing => releasedAtMs is not null;

    /// <summary>How long after the lease's end a device takes its fallback. The dispatcher works this out too.</summary>
    public static long DelayMs(string deviceId, MeshTiming timing) =>
        (long)(timing.StaggerMs * SeededRandom.ToUnit(SeededRandom.Hash(0, deviceId)));

    public void Renew(long nowMs) => renewedAtMs = nowMs;

    /// <summary>Silence does not end it before this time, which is a hold's end.</summary>
    public void KeepUntil(long untilMs) => keptUntilMs = untilMs;

    public void Command(long nowMs)
    {
        UnderCommand = true;
        releasedAtMs = null;
        renewedAtMs = nowMs;
        Replan();
    }

    /// <param name="fromMs">When the stagger begins. A second release never puts it off.</param>
    public void Release(long fromMs)
    {
        releasedAtMs = Math.Min(releasedAtMs ?? fromMs, fromMs);
        Replan();
    }

    /// <summary>The devices or the timing have changed, so any device may be due.</summary>
    public void Replan() => nextDelayMs = 0;

    /// <summary>Hands over the devices that are due. Returns whether that changed anything that must be saved.</summary>
    public bool ApplyFallbacks(DeviceSet devices, MeshTiming timing, long networkMs, long deviceMs, List<SwitchAction> actions)
    {
        var endedAtMs = releasedAtMs ?? (UnderCommand ? Math.Max(renewedAtMs + timing.LeaseMs, keptUntilMs) : long.MaxValue);
        if (networkMs < endedAtMs)
        {
            return false;
        }

        var elapsedMs = networkMs - endedAtMs;
        var changed = elapsedMs >= nextDelayMs && HandOver(devices, timing, elapsedMs, deviceMs, actions);
        if (nextDelayMs != DeviceSlot.Never || deviceMs < unlockedAtMs)
        {
            return changed;
        }

        UnderCommand = false;
        releasedAtMs = null;
        devices.MarkChanged();
        return true;
    }

    private bool HandOver(DeviceSet devices, MeshTiming timing, long elapsedMs, long deviceMs, List<SwitchAction> actions)
    {
        var changed = false;
        nextDelayMs = DeviceSlot.Never;
        unlockedAtMs = long.MinValue;
        for (var i = 0; i < devices.Count; i++)
        {
            ref readonly var slot = ref devices.SlotOf(i);
            if (slot.Order != StandingOrder.Fallback)
            {
                var mayMove = slot.Device.Fallback != Fallback.Hold || slot.NeedFlags.HasAny(DeviceFlags.HasNeed);
                var delayMs = mayMove ? DelayMs(slot.Device.Id, timing) : 0;
                if (elapsedMs < delayMs)
                {
                    nextDelayMs = Math.Min(nextDelayMs, delayMs);
                    continue;
                }

                devices.FallBack(i, deviceMs, actions);
                changed = true;
            }

            if (DeviceRules.Wanted(slot, deviceMs) is { Cause: SwitchCause.Fallback } wanted && wanted.IsOn != slot.IsOn)
            {
                WaitFor(slot.UnlocksAtMs, elapsedMs);
            }
        }

        return changed;
    }

    private void WaitFor(long unlocksAtMs, long elapsedMs)
    {
        if (unlocksAtMs == DeviceSlot.Never)
        {
            // Its minimum time has yet to start, which takes no longer than a confirmation.
            nextDelayMs = Math.Min(nextDelayMs, elapsedMs + MeshTiming.TickMs);
        }
        else
        {
            unlockedAtMs = Math.Max(unlockedAtMs, unlocksAtMs);
        }
    }
}
