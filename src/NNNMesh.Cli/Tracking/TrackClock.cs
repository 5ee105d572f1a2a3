namespace NNNMesh.Cli.Tracking;

/// <summary>
/// The time of an embedded mesh's devices. On the signal's time it stands still through each step, so that a run gives one
/// result at any speed. It shows the first step's time from the outset, so that no jump opens or passes a need's window.
/// </summary>
internal sealed class TrackClock
{
    private readonly long startedAtTicks = Environment.TickCount64;
    private readonly long startMs;
    private double stepSeconds;

    /// <summary>The device time of the signal's second 0. In real time it is known only once a step has begun.</summary>
    private long? zeroMs;

    private TrackClock(long startMs, bool isRealTime)
    {
        this.startMs = startMs;
        IsRealTime = isRealTime;
    }

    public static long UnixNowMs => TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds();

    public bool IsRealTime { get; }

    /// <summary>The time of the step in hand, on the signal's clock.</summary>
    public double StepSeconds => Volatile.Read(ref stepSeconds);

    public static TrackClock InRealTime() => new(UnixNowMs, isRealTime: true);

    /// <param name="zeroUnixMs">The Unix time of the signal's second 0.</param>
    /// <param name="firstSeconds">The first step's time, which for a lead-in is negative.</param>
    public static TrackClock OnSignal(long zeroUnixMs, double firstSeconds = 0) =>
        new(zeroUnixMs, isRealTime: false) { zeroMs = zeroUnixMs, stepSeconds = firstSeconds };

    public static long MsOf(double seconds) => (long)Math.Round(1000 * seconds);

    /// <summary>Unix time. Agents call it from their own threads.</summary>
    public long DeviceMs() => startMs + (IsRealTime ? Environment.TickCount64 - startedAtTicks : MsOf(StepSeconds));

    public void BeginStep(double timeSeconds)
    {
        Volatile.Write(ref stepSeconds, timeSeconds);
        if (zeroMs is null || timeSeconds == 0)
        {
            zeroMs = DeviceMs() - MsOf(timeSeconds);
        }
    }

    /// <summary>A device time on the signal's clock.</summary>
    public double SecondsOf(long deviceMs) => (deviceMs - (zeroMs ?? deviceMs)) / 1000.0;
}
