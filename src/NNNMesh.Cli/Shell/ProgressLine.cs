namespace NNNMesh.Cli.Shell;

/// <summary>Progress on standard error: one live line on a terminal, and a plain line every few seconds when redirected.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const int LiveIntervalMilliseconds = 80;
    private const int PlainIntervalMilliseconds = 5000;
    private const int UsualWidth = 80;

    private readonly bool isLive = Terminal.IsLive;
    private long dueAt;

    public ProgressLine() => dueAt = Environment.TickCount64 + (isLive ? 0 : PlainIntervalMilliseconds);

    /// <summary>Whether a report would be shown now. A hot loop can ask before it builds the text.</summary>
    public bool IsDue => Environment.TickCount64 >= Volatile.Read(ref dueAt);

    /// <summary>May be called often and from any thread; reports that come too fast are dropped.</summary>
    public void Report(string text)
    {
        if (!IsDue)
        {
            return;
        }

        Volatile.Write(ref dueAt, Environment.TickCount64 + (isLive ? LiveIntervalMilliseconds : PlainIntervalMilliseconds));
        var line = Terminal.Safe(text);
        if (isLive)
        {
            var width = Console.WindowWidth is > 0 and var known ? known : UsualWidth;
            Terminal.ShowLive(line[..Math.Min(line.Length, width - 1)]);
        }
        else
        {
            Terminal.Note(line);
        }
    }

    public void Dispose()
    {
        Volatile.Write(ref dueAt, long.MaxValue);
        Terminal.ShowLive("");
    }
}
