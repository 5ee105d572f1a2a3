namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// Whether a relay is there. It is out of reach, gone by its own last word, back but unread, heard, or silent.
/// After any absence its state is unknown until it reports again, since it may have rebooted.
/// </summary>
internal sealed class RelayPresence(RelayTraits traits, long startedAtMs)
{
    /// <summary>How long a driver has to make its first connection.</summary>
    private const long ConnectMs = 10_000;

    private bool isReachable;
    private bool? isOnline;
    private bool hasAnswered;
    private long silentAtMs;
    private long readByMs = startedAtMs + ConnectMs;

    /// <summary>It has not reported its state since it was last away.</summary>
    public bool IsUnread { get; private set; } = true;

    /// <summary>Nothing says that it is gone.</summary>
    public bool IsExpected => isReachable && isOnline != false;

    /// <summary>A bridge's cache outlives its relay, so there only the relay's own presence brings it back.</summary>
    public bool IsBelieved => !(traits.IsCached && isOnline == false);

    public bool IsOffline(long nowMs) => !IsExpected || (traits.Answers && nowMs >= silentAtMs && !IsVouchedFor(nowMs));

    /// <summary>It has reported, or has had its time to. Before that it is not blamed.</summary>
    public bool HasHadItsTime(long nowMs) => (isReachable && !IsUnread) || isOnline == false || nowMs >= readByMs;

    public long NextChangeMs(long nowMs) => Math.Min(Timers.After(nowMs, silentAtMs), Timers.After(nowMs, readByMs));

    public void SetReachable(bool reachable, long nowMs)
    {
        isReachable = reachable;
        readByMs = reachable && traits.Answers ? nowMs + traits.Timing.ConfirmMs : nowMs;
        if (!reachable)
        {
            Forget();
        }
    }

    public void SetOnline(bool online, long nowMs)
    {
        isOnline = online;
        if (isReachable && traits.Answers)
        {
            readByMs = nowMs + traits.Timing.ConfirmMs;
        }

        // A relay that cannot be asked may have told its state just before it said that it is online.
        if (!online || traits.Answers)
        {
            Forget();
        }
    }

    /// <summary>It does answer, though not in a way that can be read.</summary>
    public void HeardNonsense() => hasAnswered = true;

    public void HeardState(long nowMs, bool isFirst)
    {
        hasAnswered |= isFirst && nowMs < readByMs;
        isOnline = isOnline == false ? null : isOnline;
        IsUnread = false;
        silentAtMs = nowMs + traits.Timing.ExpiryMs;
    }

    /// <summary>
    /// Some relays behind a bridge cannot be asked. For them the bridge's word that they are online must do.
    /// </summary>
    private bool IsVouchedFor(long nowMs) => traits.IsCached && isOnline == true && !hasAnswered && nowMs >= readByMs;

    private void Forget()
    {
        IsUnread = true;
        silentAtMs = 0;
    }
}

internal static class Timers
{
    /// <summary>The time if it is still to come, and otherwise never.</summary>
    public static long After(long nowMs, long atMs) => atMs > nowMs ? atMs : DeviceSlot.Never;
}
