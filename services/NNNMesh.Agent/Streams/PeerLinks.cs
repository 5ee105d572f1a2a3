using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Protos.Mapping;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>The agent's streams: one to each assigned peer, and none to anyone else. Only the loop uses it.</summary>
internal sealed class PeerLinks(AgentOptions options, ChannelFactory channels, Mailbox mailbox, ILogger logger)
{
    /// <summary>gRPC puts a flag and a length before each message.</summary>
    private const int PrefixBytes = 5;

    private readonly Dictionary<string, PeerLink> open = [];
    private readonly Dictionary<Peer, Redialler> callers = [];
    private readonly List<Task> endingCallers = [];
    private HashSet<string> assigned = [];
    private TaskCompletionSource reassigned = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (NeighbourMessage? Message, Wire.LinkMessage Wire, int Bytes) lastSent;

    /// <summary>Completes when the peers next change.</summary>
    public Task Reassigned => reassigned.Task;

    /// <summary>Of two agents, the one whose name sorts first calls, so that they never open two streams.</summary>
    public static bool Calls(string caller, string callee) => string.CompareOrdinal(caller, callee) < 0;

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
        assigned = [.. peers.Select(peer => peer.Name)];
        foreach (var link in open.Values.Where(link => !assigned.Contains(link.Peer)))
        {
            link.Close("It is no longer a peer.");
        }

        var toCall = peers.Where(peer => Calls(options.Name, peer.Name)).ToHashSet();
        endingCallers.RemoveAll(ending => ending.IsCompletedSuccessfully);
        foreach (var (peer, caller) in callers.Where(entry => !toCall.Contains(entry.Key)).ToList())
        {
            callers.Remove(peer);
            endingCallers.Add(caller.DisposeAsync().AsTask());
        }

        foreach (var peer in toCall.Where(peer => !callers.ContainsKey(peer)))
        {
            callers[peer] = new PeerCaller(options.Name, peer, this, channels, mailbox, logger).Start();
        }

        reassigned.SetResult();
        reassigned = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    /// <summary>
    /// Makes a stream the one to its peer, in place of any other. Returns false when that is not an assigned peer.
    /// </summary>
    public bool TryOpen(PeerLink link, AgentNode node, AgentTime now)
    {
        if (!assigned.Contains(link.Peer))
        {
            return false;
        }

        if (open.TryGetValue(link.Peer, out var old))
        {
            old.Close("A new stream took its place.");
            Remove(old, node, now);
        }

        (open[link.Peer], link.IsOpen) = (link, true);
        AgentMetrics.Links.Add(1);
        node.LinkChanged(link.Peer, isUp: true, now);
        return true;
    }

    public void Remove(PeerLink link, AgentNode node, AgentTime now)
    {
        if (link.IsOpen)
        {
            link.IsOpen = false;
            open.Remove(link.Peer);
            AgentMetrics.Links.Add(-1);
            node.LinkChanged(link.Peer, isUp: false, now);
        }
    }

    public Task StopAsync()
    {
        SetPeers([]);
        AgentMetrics.Links.Add(-open.Count);
        return Task.WhenAll(endingCallers);
    }
}
