namespace NNNMesh.Simulation.Network;

/// <summary>Simulated time. Actions run in order of their time, and in the order given within one millisecond.</summary>
internal sealed class Scheduler
{
    private readonly Queue<Action> immediate = new();
    private readonly PriorityQueue<Action, (long AtMs, long Order)> later = new();
    private long order;

    public long NowMs { get; private set; }

    public void At(long atMs, Action action)
    {
        if (atMs <= NowMs)
        {
            immediate.Enqueue(action);
        }
        else
        {
            later.Enqueue(action, (atMs, order++));
        }
    }

    public void After(long delayMs, Action action) => At(NowMs + delayMs, action);

    public void Every(long periodMs, long firstDelayMs, Action action)
    {
        void Repeat()
        {
            After(periodMs, Repeat);
            action();
        }

        After(firstDelayMs, Repeat);
    }

    /// <summary>Runs until the condition holds, and returns false if the time limit comes first.</summary>
    public bool RunUntil(Func<bool> isDone, long limitMs)
    {
        while (!isDone())
        {
            if (!immediate.TryDequeue(out var action))
            {
                if (!later.TryPeek(out _, out var next) || next.AtMs > limitMs)
                {
                    NowMs = Math.Max(NowMs, limitMs);
                    return false;
                }

                NowMs = next.AtMs;
                action = later.Dequeue();
            }

            action();
        }

        return true;
    }
}
