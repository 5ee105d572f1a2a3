using Grpc.Core;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams.Carrying;

/// <summary>
/// The agent's way to its peers through the dispatcher. Its stream is opened only once a link needs it, and ends with the
/// control stream. Only the loop may call anything but <see cref="Call"/>.
/// </summary>
internal sealed class Carrier(AgentOptions options)
{
    private const long RetryAfterMs = 500;

    private (ChannelBase Channel, Func<Tunnel, Task> Answer)? dispatcher;
    private CarrierStream? stream;
    private long? openedAtMs;

    public bool IsOpen => stream is { IsOver: false };

    /// <param name="answer">Takes each tunnel that a peer opens.</param>
    public void Attach(ChannelBase channel, Func<Tunnel, Task> answer)
    {
        dispatcher = (channel, answer);
        openedAtMs = null;
    }

    public void Detach()
    {
        dispatcher = null;
        stream?.Close();
    }

    public void Open(long nowMs)
    {
        if (!IsOpen && dispatcher is var (channel, answer) && !(nowMs - openedAtMs < RetryAfterMs))
        {
            var opened = new CarrierStream(answer);
            Volatile.Write(ref stream, opened);
            openedAtMs = nowMs;
            _ = Task.Run(() => opened.RunAsync(new CarryService.CarryServiceClient(channel), options.Name));
        }
    }

    /// <summary>Opens a tunnel. It is closed from the start when the stream has ended meanwhile.</summary>
    public Tunnel Call(string peer) => Volatile.Read(ref stream)!.Call(peer);
}
