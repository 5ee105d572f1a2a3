using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>Brings the verdicts of the <see cref="NeedBook"/> to the devices, where <see cref="DeviceRules"/> reads them.</summary>
internal sealed partial class DeviceSet
{
    /// <summary>How far the stagger has come for devices that no commit ever reached. Null while they still wait for one.</summary>
    private (long ForMs, MeshTiming Timing)? alone;

    public NeedBook Needs { get; }

    /// <summary>What its need or store bids, as <see cref="Bids"/> gives it.</summary>
    public double UrgencyOf(int index, long nowMs) =>
        slots[index].NeedFlags.HasAny(DeviceFlags.HasNeed) ? Needs.UrgencyOf(index, slots[index], nowMs) : 0;

    /// <param name="table">Null keeps the present one.</param>
    /// <param name="offsetMs">How far Unix time is ahead of the device clock.</param>
    public void LoadNeeds(NeedTable? table, NeedMemory? memory, long offsetMs, long nowMs)
    {
        Needs.Load(this, table, memory, offsetMs, nowMs);
        for (var i = 0; i < Count; i++)
        {
            if (!Needs.IsEmpty || slots[i].NeedFlags != DeviceFlags.None)
            {
                JudgeNeed(i, nowMs);
            }
        }

        reviewAtMs = AtOnce;
    }

    /// <param name="need">Null clears it.</param>
    public void SetNeed(int index, AskedNeed? need, long nowMs)
    {
        if (need is null)
        {
            Needs.Clear(index, this, nowMs);
        }
        else
        {
            Needs.Ask(index, this, need, nowMs);
        }

        JudgeNeed(index, nowMs);
        reviewAtMs = AtOnce;
        MarkChanged();
    }

    /// <summary>A car has come, is full or has gone. The last car's commit must not start the next.</summary>
    public void FollowCar(int index, CarState car, CarDefaults? defaults, long nowMs)
    {
        ref var slot = ref slots[index];
        if (car == CarState.Present)
        {
            Needs.CarCame(index, this, defaults, nowMs);
        }
        else
        {
            Needs.CarIsDone(index, slot, isFull: car == CarState.Full, nowMs);
        }

        slot.Order = car == CarState.Absent && slot.Order == StandingOrder.On ? StandingOrder.Off : slot.Order;
        slot.Engage();
        JudgeNeed(index, nowMs);
        MarkChanged();
    }

    /// <summary>Returns false for a device that keeps no store.</summary>
    public bool HearSensor(int index, double reading, long nowMs)
    {
        var isStore = Needs.Hear(slots[index], reading, nowMs);
        if (isStore && JudgeNeed(index, nowMs))
        {
            reviewAtMs = AtOnce;
        }

        return isStore;
    }

    /// <param name="forMs">How long ago a lease from the agent's start would have ended.</param>
    public void NoteTimeAlone(long forMs, MeshTiming timing)
    {
        if (forMs >= 0 && !Needs.IsEmpty && !(alone?.ForMs >= timing.StaggerMs))
        {
            alone = (forMs, timing);
            reviewAtMs = AtOnce;
        }
    }

    /// <summary>
    /// An old commit must not undo a need's switch once the force ends: a store would chatter at its mark, and a car start
    /// with its next window. Only what a window has started goes back to its order.
    /// </summary>
    private void FollowNeed(int index, bool on)
    {
        ref var slot = ref slots[index];
        var isCommitted = slot.Order is StandingOrder.On or StandingOrder.Off;
        var isStore = slot.NeedFlags.HasAny(DeviceFlags.HasStore);
        slot.Order = isCommitted && (isStore || !on) ? DeviceSlot.OrderFor(on) : slot.Order;
        slot.Engage();
        var fallsBackOn = slot.Order == StandingOrder.Fallback && slot.Device.Fallback == Fallback.On;
        Needs.NoteStarted(index, on && !isCommitted && !fallsBackOn);
    }

    /// <summary>Returns whether the verdict has changed.</summary>
    private bool JudgeNeed(int index, long nowMs)
    {
        ref var slot = ref slots[index];
        var verdict = Needs.Judge(index, slot, IsAlone(slot), nowMs);
        if (verdict.ReviewInMs < Need.LatestMs)
        {
            reviewAtMs = Math.Min(reviewAtMs, nowMs + (long)Math.Ceiling(verdict.ReviewInMs));
        }

        if (verdict.Flags == slot.NeedFlags && verdict.Wish == slot.NeedWish)
        {
            return false;
        }

        slot.Take(verdict);
        MarkChanged();
        return true;
    }

    private bool IsAlone(in DeviceSlot slot) => slot.Order switch
    {
        StandingOrder.Fallback => true,
        StandingOrder.None or StandingOrder.Stay =>
            alone is var (forMs, timing) && (forMs >= timing.StaggerMs || forMs >= Lease.DelayMs(slot.Device.Id, timing)),
        _ => false,
    };
}
