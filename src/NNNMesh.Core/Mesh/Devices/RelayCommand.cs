namespace NNNMesh.Core.Mesh.Devices;

/// <summary>A command that its relay has yet to confirm. It is sent at once, and then after waits that double.</summary>
internal sealed class RelayCommand(bool isOn, RelayTiming timing)
{
    private const long FirstWaitMs = 1000;
    private const long LongestWaitMs = 10_000;

    private long waitMs = Math.Min(FirstWaitMs, timing.ConfirmMs / 2);

    public bool IsOn => isOn;

    public long SendAtMs { get; private set; } = long.MinValue;

    /// <summary>How often it has been sent, counted up to 2.</summary>
    public int Sends { get; private set; }

    public long ConfirmByMs { get; private set; } = DeviceSlot.Never;

    /// <summary>When the last that was sent has had its time to take effect.</summary>
    public long MayLandUntilMs { get; private set; }

    public void Sent(long nowMs)
    {
        MayLandUntilMs = nowMs + timing.ConfirmMs;
        ConfirmByMs = Math.Min(ConfirmByMs, nowMs + timing.ConfirmMs);
        Sends = Math.Min(2, Sends + 1);
        SendAtMs = nowMs + waitMs;
        waitMs = Math.Min(LongestWaitMs, 2 * waitMs);
    }
}
