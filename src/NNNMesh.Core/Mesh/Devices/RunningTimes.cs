namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// How long each device has lately run, by which equal devices take turns. It counts from the first commit, so that a first
/// dispatch depends on its seed alone. The past fades over a day, or a new device would run for months to catch up.
/// </summary>
internal sealed class RunningTimes
{
    public const double MemorySeconds = 86_400;

    private const long FadeEveryMs = 600_000;

    /// <summary>For a device that is on, less the time from <see cref="sinceMs"/> to now. So time alone changes nothing here.</summary>
    private float[] seconds = [];
    private long? sinceMs;

    public bool HasBegun => sinceMs is not null;

    /// <summary>About what a running time has become after a while with no switch.</summary>
    public static float After(float seconds, bool isOn, long elapsedMs)
    {
        var kept = Math.Exp(-Math.Max(0, elapsedMs) / 1000.0 / MemorySeconds);
        return (float)((kept * seconds) + (isOn ? (1 - kept) * MemorySeconds : 0));
    }

    public double SecondsOf(int device, bool isOn, long nowMs) =>
        sinceMs is null ? 0 : Math.Max(0, seconds[device] + ((isOn ? 1 : 0) * Since(nowMs)));

    public void Switched(int device, bool isOn, long nowMs)
    {
        if (sinceMs is not null)
        {
            seconds[device] += (float)(isOn ? -Since(nowMs) : Since(nowMs));
        }
    }

    /// <summary>Call it at each commit, before that switches anything.</summary>
    public void Fade(ReadOnlySpan<DeviceSlot> slots, long nowMs)
    {
        if (sinceMs is null)
        {
            Restore(new float[slots.Length], nowMs);
        }
        else if (nowMs - sinceMs >= FadeEveryMs)
        {
            var kept = Math.Exp(-Since(nowMs) / MemorySeconds);
            for (var i = 0; i < slots.Length; i++)
            {
                seconds[i] = (float)(kept * SecondsOf(i, slots[i].IsOn, nowMs));
            }

            sinceMs = nowMs;
        }
    }

    /// <summary>Null before the first commit.</summary>
    public IEnumerable<float>? Memory(DeviceSlot[] slots, long nowMs) =>
        sinceMs is null ? null : Enumerable.Range(0, slots.Length).Select(i => (float)SecondsOf(i, slots[i].IsOn, nowMs));

    public void Restore(float[] ranSeconds, long nowMs)
    {
        seconds = ranSeconds;
        sinceMs = nowMs;
    }

    /// <param name="before">Each device's earlier place, or null for a new one.</param>
    public void Rearrange(int?[] before)
    {
        if (sinceMs is not null)
        {
            seconds = Array.ConvertAll(before, old => old is { } place ? seconds[place] : 0);
        }
    }

    private double Since(long nowMs) => (nowMs - sinceMs!.Value) / 1000.0;
}
