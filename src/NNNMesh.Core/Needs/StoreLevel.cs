namespace NNNMesh.Core.Needs;

/// <summary>What a store's sensor has said, and how fast the store has lately filled and emptied.</summary>
internal sealed class StoreLevel(Store store, long startedAtMs)
{
    /// <summary>Hot water is drawn in bursts, so the rates are means over about this much running, and resting.</summary>
    private const double MemoryMs = 6 * Need.HourMs;

    private Trend running;
    private Trend resting;

    /// <summary>The device's state at the last reading. Null if it has switched since, which makes the next change of no use.</summary>
    private bool? steadyState;

    public Store Store { get; set; } = store;

    public double? Reading { get; private set; }

    /// <summary>When the last reading came, or else when the wait for the first began.</summary>
    public long HeardAtMs { get; private set; } = startedAtMs;

    public double? Fill => Reading is { } reading ? Store.FillAt(reading) : null;

    /// <summary>How much of the band it fills in a second of running, if it has been seen to.</summary>
    public double? RisePerSecond => running.PerSecond is > 0 and var rise ? rise : null;

    /// <summary>How much it loses in a second of rest, if it has been seen to.</summary>
    public double? FallPerSecond => resting.PerSecond is < 0 and var change ? -change : null;

    public void Hear(double reading, bool isOn, long nowMs)
    {
        if (steadyState == isOn && Fill is { } before && nowMs >= HeardAtMs)
        {
            (isOn ? ref running : ref resting).Add(Store.FillAt(reading) - before, nowMs - HeardAtMs);
        }

        Reading = reading;
        HeardAtMs = nowMs;
        steadyState = isOn;
    }

    public void NoteState(bool isOn) => steadyState = steadyState == isOn ? isOn : null;

    private struct Trend
    {
        private double change;
        private double durationMs;

        public readonly double? PerSecond => durationMs > 0 ? 1000 * change / durationMs : null;

        public void Add(double fillChange, long overMs)
        {
            var kept = Math.Exp(-overMs / MemoryMs);
            change = (kept * change) + fillChange;
            durationMs = (kept * durationMs) + overMs;
        }
    }
}
