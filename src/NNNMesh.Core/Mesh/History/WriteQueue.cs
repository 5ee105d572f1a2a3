namespace NNNMesh.Core.Mesh.History;

/// <summary>
/// What must go to the disk, and how far the disk has come. Writes are numbered from 1, and one is under way at a time.
/// <list type="bullet">
/// <item>A write takes all that waits, so a stored write implies that everything saved before it is stored too.</item>
/// <item>What a failed write held waits again, unless something newer has taken its place.</item>
/// </list>
/// </summary>
internal sealed class WriteQueue
{
    /// <summary>Nothing waits for the disk for longer than this, however far off its deadline is.</summary>
    public const long PatienceMs = 10_000;

    public const string StalledFault = "The disk or database that holds the history does not answer.";

    /// <summary>While the disk fails, further dispatches are refused instead of kept for later.</summary>
    private const int MaxWaiting = 1000;

    private const long RetryDelayMs = 1000;
    private const long StalledAfterMs = 2000;

    private readonly SortedDictionary<long, DispatchEntry> waiting = [];
    private readonly SortedDictionary<string, AgentSpells> waitingSpells = new(StringComparer.Ordinal);
    private bool rosterWaits;
    private long dueAtMs = long.MaxValue;
    private HistoryWrite? underWay;
    private long begunAtMs;
    private long lastBegun;
    private long lastStored;
    private long lastFailed;

    /// <summary>Why the last write failed, or null when it did not.</summary>
    public string? Failure { get; private set; }

    public bool IsFull => waiting.Count >= MaxWaiting;

    public bool IsEmpty => underWay is null && dueAtMs == long.MaxValue;

    /// <summary>The dispatches that the disk does not yet have in their present form, newer forms first.</summary>
    public IEnumerable<DispatchEntry> Unstored => waiting.Values.Concat(underWay?.Dispatches ?? []);

    /// <summary>What is wrong with the disk now, in words for the operator.</summary>
    public string? Fault(long nowMs) => Failure ?? (underWay is not null && nowMs - begunAtMs >= StalledAfterMs ? StalledFault : null);

    public bool IsStored(long write) => lastStored >= write;

    public bool HasFailed(long write) => lastFailed >= write && !IsStored(write);

    /// <summary>Asks for a write, and returns its number. Every write holds the dispatcher's own state.</summary>
    public long Save()
    {
        dueAtMs = long.MinValue;
        return lastBegun + 1;
    }

    /// <inheritdoc cref="Save()"/>
    public long Save(DispatchEntry dispatch)
    {
        waiting[dispatch.Sequence] = dispatch;
        return Save();
    }

    /// <inheritdoc cref="Save()"/>
    public long Save(AgentSpells spells)
    {
        waitingSpells[spells.Agent] = spells;
        return Save();
    }

    /// <inheritdoc cref="Save()"/>
    public long SaveRoster()
    {
        rosterWaits = true;
        return Save();
    }

    public bool IsDue(long nowMs) => underWay is null && nowMs >= dueAtMs;

    /// <summary>Call it only when a write is due.</summary>
    public HistoryWrite Begin(DispatcherState state, Func<IReadOnlyList<StoredAgent>> roster, long nowMs)
    {
        underWay = new HistoryWrite(state, [.. waiting.Values], rosterWaits ? roster() : null) { Spells = [.. waitingSpells.Values] };
        waiting.Clear();
        waitingSpells.Clear();
        rosterWaits = false;
        dueAtMs = long.MaxValue;
        begunAtMs = nowMs;
        lastBegun++;
        return underWay;
    }

    public void Stored()
    {
        underWay = null;
        lastStored = lastBegun;
        Failure = null;
    }

    public void Failed(string reason, long nowMs)
    {
        foreach (var dispatch in underWay!.Dispatches)
        {
            waiting.TryAdd(dispatch.Sequence, dispatch);
        }

        foreach (var spells in underWay.Spells)
        {
            waitingSpells.TryAdd(spells.Agent, spells);
        }

        rosterWaits |= underWay.Roster is not null;
        underWay = null;
        lastFailed = lastBegun;
        Failure = reason;
        dueAtMs = Math.Min(dueAtMs, nowMs + RetryDelayMs);
    }
}
