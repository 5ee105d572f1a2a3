namespace NNNMesh.Simulation.Network;

/// <summary>One end of a stream. As with TCP, messages keep their order, wait out a partition, and are lost only when the stream ends.</summary>
internal sealed class StreamEnd
{
    /// <summary>Keep-alive pings end a stream that has carried nothing through for this long.</summary>
    public const long KeepAliveMs = 8000;

    private readonly SimulatedMesh mesh;
    private readonly Queue<(long DueMs, object? Message)> incoming = new();
    private readonly Action deliver;
    private long lastDueMs;
    private long? blockedSinceMs;

    private StreamEnd(SimulatedMesh mesh, Process owner)
    {
        this.mesh = mesh;
        Owner = owner;
        deliver = Deliver;
        owner.Streams.Add(this);
    }

    public Process Owner { get; }

    public StreamEnd Far { get; private set; } = null!;

    /// <summary>The dispatcher that carries it, if any.</summary>
    public Process? Via { get; private init; }

    public bool IsOpen { get; private set; } = true;

    /// <summary>Returns the caller's end.</summary>
    public static StreamEnd Open(SimulatedMesh mesh, Process caller, Process callee, Process? via = null)
    {
        var near = new StreamEnd(mesh, caller) { Via = via };
        near.Far = new StreamEnd(mesh, callee) { Far = near, Via = via };
        return near;
    }

    public void Send(object message)
    {
        if (mesh.Observer is not { } observer)
        {
            Far.Enqueue(message);
        }
        else if (observer.Sending(this, message) is { } sent)
        {
            Far.Enqueue(sent);
        }
    }

    /// <summary>Closes this end. The far end learns of it after what was sent before.</summary>
    public void Close()
    {
        if (IsOpen)
        {
            IsOpen = false;
            Owner.Streams.Remove(this);
            Far.Enqueue(null);
        }
    }

    /// <summary>Loses whatever is under way. Each end learns of it in its own time.</summary>
    public void Reset()
    {
        foreach (var end in new[] { this, Far })
        {
            end.incoming.Clear();
            end.Enqueue(null);
        }
    }

    /// <summary>Puts a message on its way to this end; null ends the stream.</summary>
    public void Enqueue(object? message)
    {
        lastDueMs = Math.Max(lastDueMs, mesh.Scheduler.NowMs + mesh.DelayMs(Far.Owner, Owner));
        incoming.Enqueue((lastDueMs, message));
        mesh.Scheduler.At(lastDueMs, deliver);
    }

    /// <summary>Delivers what a partition or a pause held back, or gives the stream up when that has lasted too long.</summary>
    public void Poll()
    {
        var isBlocked = Far.Owner.IsPaused || IsCut() || Far.IsCut();
        blockedSinceMs = isBlocked ? blockedSinceMs ?? mesh.Scheduler.NowMs : null;
        if (mesh.Scheduler.NowMs - blockedSinceMs > KeepAliveMs && !Owner.IsPaused)
        {
            End();
        }

        Deliver();
    }

    /// <summary>Nothing gets through to this end.</summary>
    private bool IsCut() => Via is null ? mesh.IsCut(Far.Owner, Owner) : Via.IsPaused || mesh.IsCut(Far.Owner, Via) || mesh.IsCut(Via, Owner);

    private void Deliver()
    {
        while (IsOpen && !Owner.IsPaused && incoming.TryPeek(out var next) && next.DueMs <= mesh.Scheduler.NowMs && !IsCut())
        {
            incoming.Dequeue();
            if (next.Message is null)
            {
                End();
                return;
            }

            mesh.Observer?.Delivering(this, next.Message);
            try
            {
                Owner.OnMessage(this, next.Message);
            }
            catch (CrashException)
            {
                Owner.Crash();
            }
        }
    }

    private void End()
    {
        if (IsOpen)
        {
            Close();
            Owner.Guard(() => Owner.OnClosed(this));
        }
    }
}
