namespace NNNMesh.Core.Mesh.Devices;

/// <summary>Which relays need attention now, so that a tick costs nothing for the others.</summary>
internal sealed class RelayTimetable
{
    // An entry that an earlier one has replaced is skipped when its time comes, which is within one poll.
    private readonly PriorityQueue<Relay, long> sleeping = new();
    private readonly Dictionary<Relay, long> wakeTimes = [];
    private readonly HashSet<Relay> isAwake = [];
    private readonly List<Relay> awake = [];

    /// <summary>Each at most once, in the order of waking.</summary>
    public IReadOnlyList<Relay> Awake => awake;

    public void Wake(Relay relay)
    {
        if (isAwake.Add(relay))
        {
            awake.Add(relay);
        }
    }

    public void WakeDue(long nowMs)
    {
        while (sleeping.TryPeek(out var relay, out var atMs) && atMs <= nowMs)
        {
            sleeping.Dequeue();
            if (wakeTimes.TryGetValue(relay, out var latestMs) && latestMs == atMs)
            {
                wakeTimes.Remove(relay);
                Wake(relay);
            }
        }
    }

    /// <summary>Each relay that is awake sleeps until its next timer.</summary>
    public void Sleep(long nowMs)
    {
        foreach (var relay in awake)
        {
            var atMs = relay.NextTimerMs(nowMs);
            if (atMs < wakeTimes.GetValueOrDefault(relay, DeviceSlot.Never))
            {
                wakeTimes[relay] = atMs;
                sleeping.Enqueue(relay, atMs);
            }
        }

        awake.Clear();
        isAwake.Clear();
    }

    public void Clear()
    {
        sleeping.Clear();
        wakeTimes.Clear();
        awake.Clear();
        isAwake.Clear();
    }
}
