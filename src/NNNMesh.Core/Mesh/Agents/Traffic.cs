using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>Sends a run's messages, and counts those that go to neighbours.</summary>
internal sealed class Traffic(IAgentOutput output)
{
    public long Messages { get; private set; }

    public long Bytes { get; private set; }

    public void Reset()
    {
        Messages = 0;
        Bytes = 0;
    }

    public void Send(Report report) => output.Send(report);

    public void Send(string peer, NeighbourMessage message)
    {
        Messages++;
        Bytes += output.Send(peer, message);
    }
}
