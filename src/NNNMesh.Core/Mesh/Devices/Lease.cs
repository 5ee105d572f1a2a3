using NNNMesh.Core.Fleets;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>Keeps the last command while the dispatcher is heard, and hands the devices to their fallbacks when it is not.</summary>
internal sealed class Lease(bool underCommand, bool releasing, long nowMs)
{
    private long renewedAtMs = nowMs;
    private long? releasedAtMs = releasing ? nowMs : null;

    /// <summary>The devices follow a commit. An agent that has never had one leaves them alone.</summary>
    public bool UnderCommand { get; private set; } = underCommand;

    public bool Releasing => releasedAtMs is not null;

    /// <summary>How long after the lease's end a device takes its fallback. The dispatcher works this out too, for missing devices.</summary>
    public static long DelayMs(string deviceId, MeshTiming timing) => (long)(timing.StaggerMs * SeededRandom.ToUnit(SeededRandom.Hash(0, deviceId)));

    public void Renew(long nowMs) => renewedAtMs = nowMs;

    public void Command(long nowMs) => (UnderCommand, releasedAtMs, renewedAtMs) = (true, null, nowMs);

    /// <param name="fromMs">When the stagger begins. A second release never puts it off.</param>
    public void Release(long fromMs) => releasedAtMs = Math.Min(releasedAtMs ?? fromMs, fromMs);

    /// <summary>Applies the fallbacks that are due. Returns true once, when none is left.</summary>
    public bool ApplyFallbacks(DeviceSet bank, MeshTiming timing, long networkMs, long deviceMs, List<SwitchAction> actions)
    {
        var endedAtMs = releasedAtMs ?? (UnderCommand ? renewedAtMs + timing.LeaseMs : long.MaxValue);
        if (networkMs < endedAtMs)
        {
            return false;
        }

        var (finished, earlierActions) = (true, actions.Count);
        for (var i = 0; i < bank.Count; i++)
        {
            var device = bank[i];
            if (device.Fallback != Fallback.Hold)
            {
                finished &= networkMs >= endedAtMs + DelayMs(device.Id, timing)
                    && bank.TrySwitch(i, device.Fallback == Fallback.On, SwitchCause.Fallback, deviceMs, actions);
            }
        }

        // The agent saves before it switches. Were this saved as done now, a crash in between would leave a relay on for good.
        finished &= actions.Count == earlierActions;
        if (finished)
        {
            (UnderCommand, releasedAtMs) = (false, null);
            bank.MarkChanged();
        }

        return finished;
    }
}
