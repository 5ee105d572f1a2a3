namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>Keeps a troublesome agent or link out of dispatches for a time that doubles with each offence.</summary>
internal sealed class Penalty
{
    public const long LongestMs = 60_000;

    /// <summary>Anything may drop out now and then. More often than this in a row is flapping.</summary>
    public const int FreeDrops = 3;

    private const long ShortestMs = 5_000;
    private const long ForgottenAfterMs = 30_000;
    private const long LongAgoMs = long.MinValue / 2;
    private const int MostDoublings = 8;

    private int strikes;
    private long endsAtMs = LongAgoMs;

    public bool Holds(long nowMs) => nowMs < endsAtMs;

    public bool IsForgotten(long nowMs) => nowMs - endsAtMs > ForgottenAfterMs;

    /// <summary>Returns whether a penalty now holds.</summary>
    public bool Strike(long nowMs, int freeStrikes = 0)
    {
        strikes = IsForgotten(nowMs) ? 1 : strikes + 1;
        var doublings = Math.Min(strikes - freeStrikes - 1, MostDoublings);
        var lengthMs = doublings < 0 ? 0 : Math.Min(LongestMs, ShortestMs << doublings);
        endsAtMs = Math.Max(endsAtMs, nowMs + lengthMs);
        return Holds(nowMs);
    }

    public void Pardon()
    {
        strikes = 0;
        endsAtMs = LongAgoMs;
    }
}
