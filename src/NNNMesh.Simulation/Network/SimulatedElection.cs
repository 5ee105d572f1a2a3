namespace NNNMesh.Simulation.Network;

/// <summary>
/// Stands in for the election in the database. A term ends when its leader dies, or has let its lease run out. A write lands
/// only in its own term, and renews the lease.
/// </summary>
internal sealed class SimulatedElection(SimulatedMesh mesh, long leaseMs)
{
    private SimulatedDispatcher? leader;
    private long endsAtMs;

    /// <summary>Tells of the term that has ended with its leader alive.</summary>
    public event Action<long>? Deposed;

    public long Term { get; private set; }

    public long LeaseMs { get; set; } = leaseMs;

    /// <summary>A test takes the fence out, to see that the simulator notices.</summary>
    public bool FencesWrites { get; set; } = true;

    /// <summary>A dispatcher that can reach the database renews its lease, learns that it is deposed, or stands.</summary>
    public void Visit(SimulatedDispatcher dispatcher)
    {
        var isAlive = leader?.Term == Term;
        if (dispatcher.Term is { } own)
        {
            if (!Renew(own))
            {
                dispatcher.StepDown();
            }
        }
        else if (!isAlive || mesh.Scheduler.NowMs > endsAtMs)
        {
            if (isAlive)
            {
                Deposed?.Invoke(Term);
            }

            var term = ++Term;
            Renew(term);
            leader = dispatcher;
            mesh.Dispatcher = dispatcher;
            dispatcher.Disk.Fence = () => Renew(term) || !FencesWrites;
            dispatcher.Lead(term);
        }
    }

    private bool Renew(long term)
    {
        endsAtMs = term == Term ? mesh.Scheduler.NowMs + LeaseMs : endsAtMs;
        return term == Term;
    }
}
