using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>An agent's part in the mesh: its links, the run in progress, and what it carries from one run to the next.</summary>
internal sealed class Participation(IAgentOutput output, CommitGate gate)
{
    /// <summary>Stale or repeated messages from one peer between two pulses, beyond which it is flooding.</summary>
    public const int MaxJunk = 1000;

    private readonly SortedDictionary<string, Link> links = new(StringComparer.Ordinal);
    private readonly Traffic traffic = new(output);
    private readonly AgentProblem problem = new();
    private AgentRun? run;
    private (long Run, PriceNode? Prices) lastFinished;

    public IReadOnlyList<string> LinksUp() => [.. links.Keys];

    public RunPosition? Position() => run?.Position();

    public void Leave() => run = null;

    public void LinkChanged(string peer, bool isUp)
    {
        if (links.Remove(peer))
        {
            run?.LoseLink(peer);
        }

        if (isUp)
        {
            links[peer] = new Link();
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
    public bool Begin(BeginRun order, DeviceSet bank, AgentTime now)
    {
        gate.Clear();
        if (order.Attempt == 0)
        {
            traffic.Reset();
        }

        problem.Load(bank, order.Seed, now.DeviceMs);
        run = new AgentRun(order, new RunArithmetic(order, problem, lastFinished.Run == order.WarmFromRun ? lastFinished.Prices : null), traffic);
        var linked = true;
        foreach (var neighbour in order.Place.Neighbours)
        {
            if (!links.TryGetValue(neighbour.Name, out var link))
            {
                linked = false;
                run.LoseLink(neighbour.Name);
            }
            else if (link.Early is { } early && early.Run == order.Run)
            {
                link.Early = null;
                run.Accept(neighbour.Name, early);
            }
        }

        Advance(now.NetworkMs);
        return linked;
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

        // Only a child's survey can outrun the order that starts a run.
        if (message is SweepMessage { Step: 0 } && !(link.Early?.Run > message.Run && link.Early.Run > run?.Number))
        {
            link.Early = message;
        }
        else if (++link.Junk == MaxJunk && epoch is { } current)
        {
            output.Send(new Complaint(current, peer, Misconduct.Flood));
        }
    }

    private void Advance(long nowMs)
    {
        if (run!.Advance() is { } proposed)
        {
            gate.Hold(run.Number, proposed, nowMs);
            lastFinished = (run.Number, run.Steps.Prices);
        }
    }

    private sealed class Link
    {
        public NeighbourMessage? Early { get; set; }

        public int Junk { get; set; }
    }
}
