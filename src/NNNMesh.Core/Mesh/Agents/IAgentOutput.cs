using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The time of an event.</summary>
/// <param name="NetworkMs">Monotonic. It times heartbeats, leases and commits.</param>
/// <param name="DeviceMs">
/// Times minimum times and overrides, and must carry on across restarts.
/// It is Unix time at start-up plus monotonic time since, or a replayed signal's own.
/// </param>
internal readonly record struct AgentTime(long NetworkMs, long DeviceMs);

/// <summary>
/// What an <see cref="AgentNode"/> asks of the process around it.
/// No method may call back into the node, except for <see cref="AgentNode.Memory"/>.
/// </summary>
internal interface IAgentOutput
{
    void Send(Report report);

    /// <summary>
    /// Sends on the stream to a peer, and returns the message's size on the wire.
    /// Without a stream the message is dropped, never kept for the next one.
    /// </summary>
    int Send(string peer, NeighbourMessage message);

    /// <summary>Keep one stream to each of these peers and to no other. Streams that stay wanted stay open.</summary>
    void SetPeers(IReadOnlyList<Peer> peers);

    /// <summary>The dispatcher has gone quiet: drop the stream and open another.</summary>
    void Reconnect();

    /// <summary>Store <see cref="AgentNode.Memory"/> durably before returning.</summary>
    void Save();

    /// <summary>
    /// These devices are switched. It always follows a <see cref="Save"/>.
    /// Real relays get their commands right after, through <see cref="IRelayOutput"/>.
    /// </summary>
    void Switch(IReadOnlyList<SwitchAction> actions);
}
