using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Holds;

/// <summary>
/// Whom an agent keeps streams to. The dispatcher's graph leaves out the agents that it cannot reach, and they are the ones
/// that must hear from a neighbour that a hold is over. So during a hold a former peer stays, until it says that it has had the
/// new graph too.
/// </summary>
internal sealed class HoldPeers(IAgentOutput output, IReadOnlyList<Peer> saved)
{
    public const int MaxFormer = 16;

    /// <summary>Each with the epoch that dropped it, oldest first.</summary>
    private readonly List<(Peer Peer, long Epoch)> former = [];
    private IReadOnlyList<Peer> assigned = saved;
    private bool isUntold = saved.Count > 0;

    public IReadOnlyList<Peer> All => former.Count == 0 ? assigned : [.. assigned, .. former.Select(each => each.Peer)];

    public void Assign(IReadOnlyList<Peer> peers, long epoch, bool keepsFormer)
    {
        former.AddRange(keepsFormer ? assigned.Select(peer => (peer, epoch)) : []);
        former.RemoveAll(each => !keepsFormer || peers.Any(peer => peer.Name == each.Peer.Name));
        former.RemoveRange(0, Math.Max(0, former.Count - MaxFormer));
        assigned = peers;
        isUntold = true;
        Tell();
    }

    public void NoteEpoch(string peer, long epoch) =>
        isUntold |= former.RemoveAll(each => each.Peer.Name == peer && epoch >= each.Epoch) > 0;

    public void DropFormer()
    {
        isUntold |= former.Count > 0;
        former.Clear();
    }

    public void Tell()
    {
        if (isUntold)
        {
            isUntold = false;
            output.SetPeers(All);
        }
    }
}
