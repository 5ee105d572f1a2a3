using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams.Carrying;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;
using NNNMesh.Protos.Mapping;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>The agent's streams: one to each assigned peer, and none to anyone else. Only the loop uses it.</summary>
internal sealed class PeerLinks(AgentOptions options, PeerCaller caller, Carrier carrier, Mailbox mailbox, AgentClock clock, ILogger logger)
{
    /// <summary>gRPC puts a flag and a length before each message.</summary>
    private const int PrefixBytes = 5;

    /// <summary>A peer that restarts, or that the dispatcher is about to drop, fails a few times.</summary>
    private const int QuietFailures = 5;

    private readonly SeededRandom random = new((ulong)Random.Shared.NextInt64());
    private readonly Dictionary<string, PeerLink> open = [];
    private readonly Dictionary<string, Assigned> assigned = [];
    private readonly List<Task> attempts = [];
    private TaskCompletionSource reassigned = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (NeighbourMessage? Message, Wire.LinkMessage Wire, int Bytes) lastSent;

    /// <summary>Completes when the peers next change.</summary>
    public Task Reassigned => reassigned.Task;

    public bool IsAssigned(string peer) => assigned.ContainsKey(peer);

    public int Send(string peer, NeighbourMessage message)
    {
        // A round's value goes to every neighbour in turn, and is mapped once.
        if (!ReferenceEquals(lastSent.Message, message))
        {
            var wire = message.ToWire();
            lastSent = (message, wire, PrefixBytes + wire.CalculateSize());
        }

        if (!open.TryGetValue(peer, out var link))
        {
            return 0;
        }

        link.Send(lastSent.Wire);
        return lastSent.Bytes;
    }

    public void SetPeers(IReadOnlyList<Peer> peers)
    {
        var nowMs = clock.Now().NetworkMs;
        foreach (var former in assigned.Values.Where(each => !peers.Any(each.Peer.IsAt)).ToList())
        {
            assigned.Remove(former.Peer.Name);
            attempts.Add(former.Stop.CancelAsync());
        }

        foreach (var peer in peers)
        {
            assigned[peer.Name] = assigned.GetValueOrDefault(peer.Name) ?? new Assigned(peer, NewRoutes(peer.Name, nowMs));
            assigned[peer.Name].Routes.Detours = peer.Detours;
        }

        foreach (var link in open.Values.Where(link => !IsAssigned(link.Peer)))
        {
            link.Close("It is no longer a peer.");
        }

        Advance(nowMs);
        reassigned.SetResult();
        reassigned = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    /// <summary>Begins the attempts that are due.</summary>
    public void Advance(long nowMs)
    {
        foreach (var each in assigned.Values)
        {
            if (each.Routes.NeedsCarrier(nowMs))
            {
                carrier.Open(nowMs);
            }

            while (each.Routes.TakeDue(carrier.IsOpen, nowMs) is { } route)
            {
                attempts.RemoveAll(attempt => attempt.IsCompletedSuccessfully);
                attempts.Add(Task.Run(() => AttemptAsync(each, route)));
            }
        }
    }

    /// <summary>
    /// Makes a stream the one to its peer, in place of any other. Returns false when that is not an assigned peer, or has a
    /// stream on a better route.
    /// </summary>
    public bool TryOpen(PeerLink link, AgentNode node, AgentTime now)
    {
        if (assigned.GetValueOrDefault(link.Peer) is not { } peer || !peer.Routes.Admits(link.Route))
        {
            return false;
        }

        if (open.TryGetValue(link.Peer, out var old))
        {
            old.Close("A new stream took its place.");
            Remove(old, node, now);
        }

        open[link.Peer] = link;
        link.IsOpen = true;
        peer.Routes.Opened(link.Route);
        peer.WarnedOf = null;
        AgentMetrics.CountLinks(1, link.IsCarried);
        if (link.IsCarried)
        {
            logger.LinkCarried(link.Peer, peer.Peer.Address);
        }

        node.LinkChanged(link.Peer, isUp: true, now, link.IsCarried);
        return true;
    }

    public void Remove(PeerLink link, AgentNode node, AgentTime now)
    {
        if (link.IsOpen)
        {
            link.IsOpen = false;
            open.Remove(link.Peer);
            assigned.GetValueOrDefault(link.Peer)?.Routes.Closed(now.NetworkMs);
            AgentMetrics.CountLinks(-1, link.IsCarried);
            node.LinkChanged(link.Peer, isUp: false, now);
        }
    }

    public Task StopAsync()
    {
        SetPeers([]);
        foreach (var link in open.Values)
        {
            AgentMetrics.CountLinks(-1, link.IsCarried);
        }

        return Task.WhenAll(attempts);
    }

    /// <summary>A peer that has moved may already have called from its new address.</summary>
    private PeerRoutes NewRoutes(string peer, long nowMs)
    {
        var routes = new PeerRoutes(PeerRoutes.SortsFirst(options.Name, peer), random, nowMs);
        if (open.TryGetValue(peer, out var link))
        {
            routes.Opened(link.Route);
        }

        return routes;
    }

    private async Task AttemptAsync(Assigned peer, LinkRoute route)
    {
        var link = new PeerLink(peer.Peer.Name, route);
        var stopping = peer.Stop.Token;
        var reason = await caller.CallAsync(link, peer.Peer.Address, TryOpenAsync, stopping);
        await mailbox.PostAsync((node, now) =>
        {
            Remove(link, node, now);
            peer.Routes.AttemptEnded(route, now.NetworkMs);
            if (!stopping.IsCancellationRequested && !link.IsCarried)
            {
                NoteFailure(peer, reason);
            }
        });

        Task<bool> TryOpenAsync() => mailbox.AskAsync((node, now) => !stopping.IsCancellationRequested && TryOpen(link, node, now));
    }

    private void NoteFailure(Assigned peer, string reason)
    {
        AgentMetrics.CountReconnects("peer", 1);
        if (peer.Routes is { Open: null, DirectFailures: > QuietFailures } && reason != peer.WarnedOf)
        {
            peer.WarnedOf = reason;
            logger.NoPeer(peer.Peer.Name, peer.Peer.Address, reason);
        }
    }

    private sealed record Assigned(Peer Peer, PeerRoutes Routes)
    {
        /// <summary>It has no timer and no linked token, so it needs no disposing of.</summary>
        public CancellationTokenSource Stop { get; } = new();

        public string? WarnedOf { get; set; }
    }
}
