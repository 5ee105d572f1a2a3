using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>An agent's part in the mesh: its links, its run, and what one run leaves to the next.</summary>
/// <remarks>
/// The agent is in no run, or in one. A <see cref="BeginRun"/> replaces whichever it is in, and clears the commit gate.
/// The gate is filled only as a run proposes, so it never holds the states of a run that was replaced.
/// </remarks>
internal sealed class Participation(IAgentOutput output, CommitGate gate)
{
    /// <summary>Stale or repeated messages from one peer between two pulses, beyond which it is flooding.</summary>
    public const int MaxJunk = 1000;

    private readonly SortedDictionary<string, Link> links = new(StringComparer.Ordinal);
    private readonly Traffic traffic = new(output);
    private readonly AgentProblem problem = new();
    private AgentRun? run;

    /// <summary>The last run that proposed, and the prices that it ended with.</summary>
    private (long Run, PriceNode? Prices) lastFinished;

    public IReadOnlyList<string> LinksUp() => [.. links.Keys];

    public IReadOnlyList<string> LinksCarried() => [.. links.Where(link => link.Value.IsCarried).Select(link => link.Key)];

    public RunPosition? Position() => run?.Position();

    public void Leave() => run = null;

    public void LinkChanged(string peer, bool isUp, bool isCarried)
    {
        if (links.Remove(peer))
        {
            run?.LoseLink(peer);
        }

        if (isUp)
        {
            links[peer] = new Link { IsCarried = isCarried };
        }
    }

    public void ForgiveJunk()
    {
        foreach (var link in links.Values)
        {
            link.Junk = 0;
        }
    }

    /// <summary>Returns false when a link that the run needs is down.</summary>
    public bool Begin(BeginRun order, DeviceSet devices, CircuitRooms rooms, AgentTime now)
    {
        gate.Clear();
        if (order.Attempt == 0)
        {
            traffic.Reset();
        }

        var placing = order.Circuits is null ? null : new Placing(devices, rooms, order.Circuits);
        problem.Load(devices, order.Seed, now.DeviceMs, placing, order.MeanPrice, order.FleetDeviceCount);
        if (placing is not null)
        {
            problem.Circuits.Load(problem.Free, placing.Placement, order.Circuits!, isWarm: order.WarmFromRun != 0);
        }

        var warmPrices = lastFinished.Run == order.WarmFromRun ? lastFinished.Prices : null;
        run = new AgentRun(order, new RunArithmetic(order, problem, warmPrices), traffic);
        var isLinked = true;
        foreach (var neighbour in order.Place.Neighbours)
        {
            if (!links.TryGetValue(neighbour.Name, out var link))
            {
                isLinked = false;
                run.LoseLink(neighbour.Name);
            }
            else if (link.Early is { } early && early.Run == order.Run)
            {
                link.Early = null;
                run.Accept(neighbour.Name, early);
            }
        }

        Advance(now.NetworkMs);
        return isLinked;
    }

    public void Step(StepOrder order, long nowMs)
    {
        if (run?.Number == order.Run)
        {
            run.Accept(order);
            Advance(nowMs);
        }
    }

    public void Receive(string peer, NeighbourMessage message, long? epoch, long nowMs)
    {
        if (!links.TryGetValue(peer, out var link))
        {
            return;
        }

        if (run?.Number == message.Run && run.Accept(peer, message))
        {
            Advance(nowMs);
            return;
        }

        // Only a child's survey can outrun the order that starts a run. One held for a later run is not given up for it.
        var holdsLaterSurvey = link.Early?.Run > message.Run && link.Early.Run > run?.Number;
        if (message is SweepMessage { Step: 0 } && !holdsLaterSurvey)
        {
            link.Early = message;
            return;
        }

        link.Junk++;
        if (link.Junk == MaxJunk && epoch is { } current)
        {
            output.Send(new Complaint(current, peer, Misconduct.Flood));
        }
    }

    private void Advance(long nowMs)
    {
        if (run!.Advance() is { } proposed)
        {
            gate.Hold(run.Number, proposed, nowMs);
            lastFinished = (run.Number, run.Arithmetic.Prices);
        }
    }

    private sealed class Link
    {
        /// <summary>A survey that came before its run began here.</summary>
        public NeighbourMessage? Early { get; set; }

        /// <summary>The messages since the last pulse that had no use.</summary>
        public bool IsCarried { get; init; }

        public int Junk { get; set; }
    }
}
