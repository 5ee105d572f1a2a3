using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// What a relay's meter says of its load. After a switch it is settling, and then it has a reading until that expires.
/// <list type="bullet">
/// <item>A reading that has not changed since before a switch may be old. From a bridge it is ignored, and it proves no weld.</item>
/// <item>A load that is switched off while it draws nothing rests, for twice as long each time in a row.</item>
/// </list>
/// </summary>
internal sealed class RelayMeter(RelayTraits traits)
{
    /// <summary>A load that draws less than this share of its power draws nothing.</summary>
    private const double NoDrawShare = 0.05;

    /// <summary>An open relay whose meter reads more than both of these is welded. Meters idle at a few watts.</summary>
    private const double WeldShare = 0.1;
    private const double LeastWeldKw = 0.02;

    /// <summary>A meter gone wrong must not make one device outweigh the fleet.</summary>
    private const double MostTimesListed = 10;

    private const int MostRestDoublings = 2;

    private readonly LoadStart start = new(firstPatienceMs: traits.Timing.SettleMs / 3);
    private double listedKw;
    private bool isUsed;
    private DrawEstimate? estimate;
    private double? lastHeardKw;
    private long mayBeOldUntilMs;
    private long settledAtMs;
    private long expiresAtMs;
    private long restsUntilMs;
    private int restsInARow;
    private bool wasOn;
    private long? leakingSinceMs;

    /// <summary>The present reading, if there is one.</summary>
    public double? ReadingKw { get; private set; }

    /// <summary>What the load has lately drawn when it ran. Null where its listed power is used.</summary>
    public double? DrawKw => estimate?.Kw;

    /// <summary>There is a meter, and its readings count.</summary>
    public bool IsInUse => isUsed && lastHeardKw is not null;

    /// <summary>The reading is next to nothing. Only a load can be found so.</summary>
    public bool ReadsNothing => IsLoad && ReadingKw is { } readingKw && IsNothing(readingKw);

    /// <summary>It has yet to settle, but the load would usually be drawing by now.</summary>
    public bool IsLate => start.IsLate;

    /// <summary>Power flows although the relay is off.</summary>
    public bool IsLeaking => leakingSinceMs is not null;

    /// <summary>Readings have shown that for too long to be a slow meter's.</summary>
    public bool ProvesWeld { get; private set; }

    private bool IsLoad => isUsed && listedKw > 0;

    public bool IsResting(long nowMs) => nowMs < restsUntilMs;

    /// <summary>When the next reading after a switch is worth asking for.</summary>
    public long NextLookMs(long nowMs) => Math.Min(Timers.After(nowMs, start.LookAtMs), Timers.After(nowMs, settledAtMs));

    public long NextChangeMs(long nowMs) => Math.Min(Timers.After(nowMs, expiresAtMs), Timers.After(nowMs, restsUntilMs));

    public void Attach(Device device)
    {
        isUsed = !device.UseListedPower;
        if (device.PowerKw != listedKw || !isUsed)
        {
            estimate = null;
            restsUntilMs = 0;
        }

        listedKw = device.PowerKw;
    }

    public void Restore(RelayMemory saved)
    {
        if (IsLoad && saved.ListedKw == listedKw && saved.DrawKw is { } drawKw)
        {
            estimate = new DrawEstimate(drawKw);
        }
    }

    /// <summary>The relay is being switched, or has been.</summary>
    public void Switched(bool isOn, long nowMs)
    {
        if (isOn)
        {
            restsUntilMs = 0;
        }
        else if (wasOn && ReadsNothing)
        {
            restsUntilMs = nowMs + (traits.Timing.RestMs << restsInARow);
            restsInARow = Math.Min(MostRestDoublings, restsInARow + 1);
        }

        Forget();
        settledAtMs = nowMs + traits.Timing.SettleMs;
        mayBeOldUntilMs = nowMs + traits.Timing.CacheMs;
        expiresAtMs = nowMs + traits.Timing.SettleMs + traits.Timing.ExpiryMs;
        if (isOn && IsLoad && lastHeardKw is not null)
        {
            start.Begin(nowMs);
        }
    }

    /// <param name="isOn">The relay's state, or null while that is in doubt.</param>
    public void Hear(double powerKw, bool? isOn, long nowMs)
    {
        if (Limits.FigureFault(powerKw) is not null)
        {
            return;
        }

        // While it settles a meter may still be sampling the old state, so only a change that fits the new one counts.
        var hasChanged = isOn is not null && lastHeardKw is { } before && powerKw != before;
        if (hasChanged && (nowMs >= settledAtMs || isOn != IsNothing(powerKw)))
        {
            mayBeOldUntilMs = 0;
        }

        lastHeardKw = powerKw;
        if (isOn is null || (traits.IsCached && nowMs < mayBeOldUntilMs))
        {
            return;
        }

        if (nowMs < settledAtMs)
        {
            start.Hear(draws: !IsNothing(powerKw), nowMs);
            return;
        }

        start.End();
        ReadingKw = powerKw;
        wasOn = isOn.Value;
        expiresAtMs = nowMs + traits.Timing.ExpiryMs;
        WatchForWeld(Math.Abs(powerKw), nowMs);
        if (IsLoad && (wasOn || IsLeaking) && !ReadsNothing)
        {
            Learn(Math.Min(Math.Abs(powerKw), MostTimesListed * listedKw));
        }
    }

    public void Expire(long nowMs)
    {
        if (nowMs >= expiresAtMs)
        {
            Forget();
        }
    }

    public void Forget()
    {
        start.End();
        ReadingKw = null;
        leakingSinceMs = null;
        ProvesWeld = false;
    }

    public void EndRest()
    {
        restsUntilMs = 0;
        restsInARow = 0;
    }

    /// <summary>The next car may draw another power, and owes no rest.</summary>
    public void ForgetLoad()
    {
        estimate = null;
        EndRest();
    }

    private bool IsNothing(double powerKw) => Math.Abs(powerKw) < NoDrawShare * Math.Abs(listedKw);

    private void WatchForWeld(double sizeKw, long nowMs)
    {
        var leaks = IsLoad && !wasOn && sizeKw > Math.Max(LeastWeldKw, WeldShare * listedKw);
        leakingSinceMs = leaks ? leakingSinceMs ?? nowMs : null;
        ProvesWeld = nowMs - leakingSinceMs >= traits.Timing.ConfirmMs && nowMs >= mayBeOldUntilMs;
    }

    private void Learn(double drawKw)
    {
        EndRest();
        if (Limits.PowerFault(drawKw) is not null)
        {
            return;
        }

        if (estimate is null)
        {
            estimate = new DrawEstimate(drawKw);
        }
        else
        {
            estimate.Add(drawKw);
        }
    }
}
