using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

internal enum NeedSource : byte
{
    /// <summary>The device has no need and no store.</summary>
    None,

    /// <summary>Its windows are all over. The row is one of them, which gives their kind.</summary>
    Past,

    File,
    Asked,
    Store,
}

/// <summary>
/// One device's present or next window and its progress, in 32 bytes. Times are Unix time. Progress is a straight line from
/// one change of the rate to the next, so nothing need be done as time passes.
/// </summary>
internal struct NeedSlot
{
    /// <summary>The place in the table of a need from the file.</summary>
    public int Row;

    public NeedSource Source;

    private Marks marks;

    /// <summary>How much longer than its row says a daily window is, on the night that the clocks change.</summary>
    private short extraSeconds;
    private double doneAtStart;

    [Flags]
    private enum Marks : byte
    {
        IsForced = 1,
        WasStarted = 2,
        LastWasMet = 4,
        LastWasMissed = 8,
    }

    public long ByMs { get; private set; }

    /// <summary>How much of its amount the device is getting in a millisecond.</summary>
    public double Rate { get; private set; }

    public readonly bool HasWindow => Source is NeedSource.File or NeedSource.Asked;

    /// <summary>It has been forced in this window. It stays so until it is met, or it would chatter on the margin.</summary>
    public bool IsForced
    {
        readonly get => marks.HasFlag(Marks.IsForced);
        set => Mark(Marks.IsForced, value);
    }

    /// <summary>A need started the device, and no order would stop it again.</summary>
    public bool WasStarted
    {
        readonly get => marks.HasFlag(Marks.WasStarted);
        set => Mark(Marks.WasStarted, value);
    }

    /// <summary>Whether the last window that ended was met. Null before any.</summary>
    public bool? LastWasMet
    {
        readonly get => marks.HasFlag(Marks.LastWasMet) ? true : marks.HasFlag(Marks.LastWasMissed) ? false : null;
        set
        {
            Mark(Marks.LastWasMet, value == true);
            Mark(Marks.LastWasMissed, value == false);
        }
    }

    public readonly NeedWindow WindowOf(in Need need) => new(ByMs - need.LengthMs - (1000L * extraSeconds), ByMs);

    public readonly double DoneAt(in Need need, long unixMs) => doneAtStart + (Rate * WindowOf(need).PassedMs(unixMs));

    /// <summary>Takes a window, of which the device has had so much by a time.</summary>
    public void Enter(in Need need, NeedWindow window, double done, double rate, long unixMs)
    {
        var extraMs = window.ByMs - window.FromMs - need.LengthMs;
        extraSeconds = (short)Math.Clamp(extraMs / 1000, short.MinValue, short.MaxValue);
        ByMs = window.ByMs;
        Rate = rate;
        doneAtStart = done - (rate * WindowOf(need).PassedMs(unixMs));
        IsForced = false;
    }

    public void SetRate(in Need need, double rate, long unixMs)
    {
        doneAtStart += (Rate - rate) * WindowOf(need).PassedMs(unixMs);
        Rate = rate;
    }

    private void Mark(Marks mark, bool isSet) => marks = isSet ? marks | mark : marks & ~mark;
}
