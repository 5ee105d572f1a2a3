using System.Threading.Channels;
using Grpc.Core;
using NNNMesh.Client.Transport;

namespace NNNMesh.Agent.Streams;

/// <summary>
/// The life of one connection: a single writer behind a bounded queue, beside a reader. What is queued dies with it.
/// </summary>
internal class Outbox<T>(int capacity)
{
    // An idle writer runs on the sender's thread. It only hands the message to the transport, and never blocks.
    private readonly Channel<T> queue = Channel.CreateBounded<T>(
        new BoundedChannelOptions(capacity) { SingleReader = true, AllowSynchronousContinuations = true });
    private readonly TaskCompletionSource<string> closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Closed => closed.Task;

    /// <summary>Never waits. A receiver that falls a whole queue behind loses its connection.</summary>
    public void Send(T message)
    {
        if (!queue.Writer.TryWrite(message))
        {
            Close("The other side has stopped reading.");
        }
    }

    /// <summary>The first reason given is the one that counts.</summary>
    public void Close(string reason)
    {
        closed.TrySetResult(reason);
        queue.Writer.TryComplete();
    }

    /// <summary>Reads and writes until either fails or the outbox is closed, and returns why.</summary>
    /// <param name="abort">Makes a pending read or write fail.</param>
    public async Task<string> RunAsync(Func<Task> read, Func<T, Task> write, Action abort, CancellationToken stopping)
    {
        using var stop = stopping.Register(() => Close("The agent is closing the stream."));
        var both = Task.WhenAll(CloseAfterAsync(() => WriteAllAsync(write)), CloseAfterAsync(read));
        var reason = await closed.Task;
        abort();
        await both;
        return reason;
    }

    private async Task WriteAllAsync(Func<T, Task> write)
    {
        while (await queue.Reader.WaitToReadAsync())
        {
            while (!Closed.IsCompleted && queue.Reader.TryRead(out var message))
            {
                await write(message);
            }

            if (Closed.IsCompleted)
            {
                return;
            }
        }
    }

    private async Task CloseAfterAsync(Func<Task> run)
    {
        try
        {
            await run();
            Close("The other side ended the stream.");
        }
        catch (Exception error)
        {
            // Transports fail in many ways, and the answer to all of them is a new connection.
            Close(error is RpcException failure ? failure.Reason() : error.GetBaseException().Message);
        }
    }
}
