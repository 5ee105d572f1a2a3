using System.Collections.Concurrent;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;
using Parcel = NNNMesh.Protos.Mesh.V1.Parcel;

namespace NNNMesh.Dispatcher.Agents;

/// <summary>
/// Passes parcels between agents that are peers. It runs on the streams' own threads, so a carried link costs the loop nothing.
/// A parcel never goes missing from a tunnel that carries on: whatever cannot be passed on closes the tunnel.
/// </summary>
internal sealed class Switchboard
{
    private readonly ConcurrentDictionary<string, Assignment> assignments = [];
    private readonly ConcurrentDictionary<string, ParcelQueue> queues = [];

    public void Assign(string agent, Assignment assignment) => assignments[agent] = assignment;

    /// <summary>The agent's control stream has ended.</summary>
    public void Drop(string agent)
    {
        if (queues.GetValueOrDefault(agent) is { } queue)
        {
            Detach(agent, queue);
        }

        assignments.TryRemove(agent, out _);
    }

    public ParcelQueue Attach(string agent)
    {
        if (queues.GetValueOrDefault(agent) is { } earlier)
        {
            Detach(agent, earlier);
        }

        return queues[agent] = new ParcelQueue();
    }

    public void Detach(string agent, ParcelQueue queue)
    {
        queue.Close();
        if (!queues.TryRemove(KeyValuePair.Create(agent, queue)))
        {
            return;
        }

        foreach (var peer in assignments.GetValueOrDefault(agent)?.Peers ?? [])
        {
            if (queues.GetValueOrDefault(peer.Name) is { } peers && !peers.TrySend(ParcelQueue.EndOf(agent, tunnel: 0)))
            {
                peers.Close();
            }
        }
    }

    /// <summary>Waits while the receiver is behind. One that takes nothing for an agent timeout loses its stream.</summary>
    public async ValueTask PassAsync(string sender, ParcelQueue senders, Parcel parcel)
    {
        if (parcel.Data.Length > ParcelQueue.MaxParcelBytes)
        {
            throw new InputException($"A parcel holds at most {ParcelQueue.MaxParcelBytes} bytes.", "parcels.data");
        }

        var receiver = parcel.Peer;
        var assignment = assignments.GetValueOrDefault(sender);
        if (assignment is null || !HasPeer(assignment, receiver) || queues.GetValueOrDefault(receiver) is not { } queue)
        {
            await (parcel.Closes ? ValueTask.CompletedTask : senders.SendAsync(ParcelQueue.EndOf(receiver, parcel.Tunnel)));
            return;
        }

        parcel.Peer = sender;
        if (queue.TrySend(parcel))
        {
            return;
        }

        using var patience = new CancellationTokenSource(TimeSpan.FromMilliseconds(assignment.Timing.AgentTimeoutMs));
        using var givingUp = patience.Token.Register(queue.Close);
        await queue.SendAsync(parcel, CancellationToken.None);
    }

    private static bool HasPeer(Assignment assignment, string name)
    {
        for (var i = 0; i < assignment.Peers.Count; i++)
        {
            if (assignment.Peers[i].Name == name)
            {
                return true;
            }
        }

        return false;
    }
}
