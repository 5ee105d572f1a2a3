using System.Threading.Channels;
using Google.Protobuf;
using NNNMesh.Client.Transport;
using NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams.Carrying;

/// <summary>A stream of bytes to one peer, through the dispatcher. It is read and written only asynchronously.</summary>
internal sealed class Tunnel(string peer, long number, ParcelQueue outgoing, Action<Tunnel> forget) : Stream
{
    private const int MaxUnreadParcels = 64;

    // The reader runs on the carrier's thread, which saves a thread switch for each message.
    private readonly Channel<ReadOnlyMemory<byte>> incoming = Channel.CreateBounded<ReadOnlyMemory<byte>>(
        new BoundedChannelOptions(MaxUnreadParcels) { SingleReader = true, AllowSynchronousContinuations = true });

    private ReadOnlyMemory<byte> unread;
    private volatile bool isClosed;

    public string Peer => peer;

    public long Number => number;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Waits while the reader is behind.</summary>
    public async ValueTask ReceiveAsync(ReadOnlyMemory<byte> data)
    {
        while (!incoming.Writer.TryWrite(data) && await incoming.Writer.WaitToWriteAsync())
        {
        }
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        while (unread.IsEmpty)
        {
            if (!incoming.Reader.TryRead(out unread) && !await incoming.Reader.WaitToReadAsync(cancellationToken))
            {
                return 0;
            }
        }

        var count = Math.Min(buffer.Length, unread.Length);
        unread[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        for (var at = 0; at < buffer.Length; at += ParcelQueue.MaxParcelBytes)
        {
            if (isClosed)
            {
                throw new IOException("The dispatcher no longer carries this link.");
            }

            var data = ByteString.CopyFrom(buffer.Span.Slice(at, Math.Min(ParcelQueue.MaxParcelBytes, buffer.Length - at)));
            await outgoing.SendAsync(new Parcel { Peer = peer, Tunnel = number, Data = data }, cancellationToken);
        }
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        isClosed = true;
        if (incoming.Writer.TryComplete())
        {
            forget(this);
            _ = outgoing.SendAsync(ParcelQueue.EndOf(peer, number)).AsTask();
        }

        base.Dispose(disposing);
    }
}
