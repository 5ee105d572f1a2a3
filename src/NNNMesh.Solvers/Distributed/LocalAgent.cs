using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Solvers.Distributed;

/// <summary>One agent of a <see cref="LocalMesh"/>. It has no disk and no relays, and its links are up as soon as they are wanted.</summary>
internal sealed class LocalAgent : IAgentOutput
{
    private readonly LocalMesh mesh;
    private readonly HashSet<string> linked = [];

    public LocalAgent(FleetPart part, LocalMesh mesh)
    {
        this.mesh = mesh;
        Node = new AgentNode(
            part.Name, address: "", part.Devices, memory: null, bootSeed: 1, this, now: default, circuits: part.Circuits);
        Node.Connected(default);
    }

    public AgentNode Node { get; }

    public void Send(Report report) => mesh.Tell(new ReportArrived(Node.Name, report));

    public int Send(string peer, NeighbourMessage message)
    {
        var receiver = mesh.Agent(peer).Node;
        mesh.Post(() => receiver.Receive(Node.Name, message, default));
        return 0;
    }

    public void SetPeers(IReadOnlyList<Peer> peers)
    {
        foreach (var peer in peers.Where(peer => linked.Add(peer.Name)))
        {
            mesh.Post(() => Node.LinkChanged(peer.Name, isUp: true, default));
        }
    }

    public void Reconnect()
    {
    }

    public void Save()
    {
    }

    public void Switch(IReadOnlyList<SwitchAction> actions)
    {
    }
}
