namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// Learns how soon a load shows on its meter after it is switched on. One that is later than it has lately been
/// can then be made up for before its meter has settled.
/// </summary>
/// <param name="firstPatienceMs">How long a load has that was never seen to start.</param>
internal sealed class LoadStart(long firstPatienceMs)
{
    private const long MarginMs = 500;

    /// <summary>A meter that speaks only when asked is first asked this soon.</summary>
    private const long FirstLookMs = 1000;

    private long? usualMs;
    private long? switchedOnAtMs;

    /// <summary>It has had longer than it usually needs, and still draws nothing.</summary>
    public bool IsLate { get; private set; }

    /// <summary>When a reading would tell, if the load has yet to start.</summary>
    public long LookAtMs => switchedOnAtMs + (usualMs + MarginMs ?? FirstLookMs) ?? DeviceSlot.Never;

    public void Begin(long nowMs) => switchedOnAtMs = nowMs;

    public void End()
    {
        switchedOnAtMs = null;
        IsLate = false;
    }

    public void Hear(bool draws, long nowMs)
    {
        if (switchedOnAtMs is not { } sinceMs)
        {
            return;
        }

        if (draws)
        {
            // One slow start, as when a thermostat happened to close, is soon forgotten.
            usualMs = Math.Max(nowMs - sinceMs, 3 * usualMs / 4 ?? 0);
            End();
        }
        else
        {
            IsLate = usualMs is null ? nowMs >= sinceMs + firstPatienceMs : nowMs >= LookAtMs;
        }
    }
}
