using System.Threading.Channels;
using Grpc.Core;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Protos.Mapping;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Dispatcher.Agents;

/// <summary>The sending half of one control stream: the loop queues orders, and one writer sends them.</summary>
internal sealed class AgentStream(string agent)
{
    /// <summary>Far more than an agent that reads can fall behind.</summary>
    private const int MaxQueuedOrders = 1024;

    private readonly Channel<TracedOrder> outbox =
        Channel.CreateBounded<TracedOrder>(new BoundedChannelOptions(MaxQueuedOrders) { SingleReader = true, AllowSynchronousContinuations = true });

    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Agent => agent;

    public Task Closed => closed.Task;

    /// <summary>An order must never go missing from a stream that carries on, so a full queue ends the stream.</summary>
    public void Send(Order order, string traceParent = "")
    {
        if (!outbox.Writer.TryWrite(new TracedOrder(order, traceParent)))
        {
            Close();
        }
    }

    /// <summary>What is queued is still sent.</summary>
    public void Close()
    {
        outbox.Writer.TryComplete();
        closed.TrySetResult();
    }

    public async Task WriteAllAsync(IServerStreamWriter<JoinResponse> responses, CancellationToken cancellation)
    {
        // Closing always completes the queue, so waiting needs no token.
        await foreach (var (order, traceParent) in outbox.Reader.ReadAllAsync(CancellationToken.None))
        {
            await responses.WriteOrderAsync(order, traceParent, cancellation);
        }
    }
}
