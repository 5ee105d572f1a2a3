using System.Threading.Channels;
using Grpc.Core;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Agent.Running;

/// <summary>Something for the agent's loop to do.</summary>
internal delegate void Work(AgentNode node, AgentTime now);

/// <summary>Work, or else a neighbour's message, which is common enough to go without a closure.</summary>
internal readonly record struct AgentEvent(Work? Work, PeerLink? Link, NeighbourMessage? Message);

/// <summary>
/// The one way into the agent's loop.
/// When it is full its senders wait in turn, so a flood slows only the stream that it comes on.
/// </summary>
internal sealed class Mailbox
{
    public const int Capacity = 256;

    // An idle loop runs on the sender's thread, which saves a thread switch for each message.
    private readonly Channel<AgentEvent> events = Channel.CreateBounded<AgentEvent>(
        new BoundedChannelOptions(Capacity) { SingleReader = true, AllowSynchronousContinuations = true });
    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Set on the loop. From then on no question is run, since one might start a device that is waiting.</summary>
    public bool IsStopping { get; set; }

    public ChannelReader<AgentEvent> Reader => events.Reader;

    /// <summary>Once the loop has ended, the work is dropped.</summary>
    public ValueTask PostAsync(Work work) => PostAsync(new AgentEvent(work, null, null));

    public ValueTask PostAsync(PeerLink link, NeighbourMessage message) => PostAsync(new AgentEvent(null, link, message));

    /// <summary>Runs a function on the loop. Its InputException or RpcException goes to the caller.</summary>
    public async Task<T> AskAsync<T>(Func<AgentNode, AgentTime, T> ask)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        await PostAsync((node, now) =>
        {
            try
            {
                answer.SetResult(IsStopping ? throw ShuttingDown() : ask(node, now));
            }
            catch (Exception error) when (error is InputException or RpcException)
            {
                answer.SetException(error);
            }
        });
        await Task.WhenAny(answer.Task, closed.Task);
        return answer.Task.IsCompleted ? await answer.Task : throw ShuttingDown();
    }

    public void Close()
    {
        events.Writer.TryComplete();
        closed.TrySetResult();
    }

    private static RpcException ShuttingDown() => new(new Status(StatusCode.Unavailable, "The agent is shutting down."));

    private ValueTask PostAsync(AgentEvent next) =>
        events.Writer.TryWrite(next) ? ValueTask.CompletedTask : WaitForRoomAsync(next);

    private async ValueTask WaitForRoomAsync(AgentEvent next)
    {
        try
        {
            await events.Writer.WriteAsync(next);
        }
        catch (ChannelClosedException)
        {
            // The sender is being stopped too.
        }
    }
}
