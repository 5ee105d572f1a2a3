using Grpc.Core;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Protos.Mapping;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>One stream to a peer, from either end.</summary>
internal sealed class PeerLink(string peer, LinkRoute route) : Outbox<LinkMessage>(QueueCapacity)
{
    /// <summary>How long each end waits for the other's greeting.</summary>
    public static readonly TimeSpan GreetingTimeout = TimeSpan.FromSeconds(10);

    // Rounds run in lockstep, so a few messages at most are ever waiting.
    private const int QueueCapacity = 64;

    public string Peer => peer;

    public LinkRoute Route => route;

    public bool IsCarried => route == LinkRoute.Carried;

    /// <summary>Whether the state machine counts this as its stream to the peer. Only the loop touches it.</summary>
    public bool IsOpen { get; set; }

    public async Task ReadAsync(IAsyncStreamReader<LinkMessage> messages, Mailbox mailbox)
    {
        while (await messages.MoveNext(CancellationToken.None))
        {
            if (messages.Current.ToCore() is { } message)
            {
                await mailbox.PostAsync(this, message);
            }
        }
    }
}
