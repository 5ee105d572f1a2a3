using System.Threading.Channels;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Client.Transport;

/// <summary>
/// The sending half of a stream of parcels. All that wait go in one message, so an agent's round costs it one send however
/// many of its links are carried.
/// </summary>
internal sealed class ParcelQueue
{
    public const int MaxParcelBytes = 32_768;

    private const int MaxWaiting = 256;

    /// <summary>So many of the largest parcels stay within gRPC's usual limit.</summary>
    private const int MaxBatch = 64;

    private readonly Channel<Parcel> queue = Channel.CreateBounded<Parcel>(new BoundedChannelOptions(MaxWaiting) { SingleReader = true });
    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Closed => closed.Task;

    public static Parcel EndOf(string peer, long tunnel) => new() { Peer = peer, Tunnel = tunnel, Closes = true };

    public bool TrySend(Parcel parcel) => queue.Writer.TryWrite(parcel);

    /// <summary>Waits for room. Once the queue is closed the parcel is dropped.</summary>
    public async ValueTask SendAsync(Parcel parcel, CancellationToken cancellation = default)
    {
        while (!TrySend(parcel) && await queue.Writer.WaitToWriteAsync(cancellation))
        {
        }
    }

    public void Close()
    {
        queue.Writer.TryComplete();
        closed.TrySetResult();
    }

    public async Task WriteAllAsync(Func<List<Parcel>, Task> write)
    {
        var batch = new List<Parcel>();
        while (await queue.Reader.WaitToReadAsync())
        {
            batch.Clear();
            while (batch.Count < MaxBatch && queue.Reader.TryRead(out var parcel))
            {
                batch.Add(parcel);
            }

            await write(batch);
        }
    }
}
