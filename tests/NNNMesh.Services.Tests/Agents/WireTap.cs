using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Google.Protobuf;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>A loopback port that passes connections on to one of the test's services, and keeps the bytes that callers send.</summary>
internal sealed class WireTap : IDisposable
{
    private const int PrefaceBytes = 24;
    private const int FrameHeaderBytes = 9;
    private const int MessageHeaderBytes = 5;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<ConcurrentQueue<byte[]>> connections = new();
    private readonly ConcurrentQueue<TcpClient> sockets = new();
    private readonly Unwrapping? unwrap;

    /// <param name="unwrap">Ends the TLS on both sides, so that the bytes kept are those inside it.</param>
    public WireTap(Func<Uri> target, Unwrapping? unwrap = null)
    {
        this.unwrap = unwrap;
        listener.Start();
        _ = AcceptAsync(target);
    }

    public delegate Task<(Stream Caller, Stream Callee)> Unwrapping(Stream caller, Stream callee);

    public Uri Address => new($"http://{listener.LocalEndpoint}");

    /// <summary>The bytes of each connection so far.</summary>
    public byte[][] Sent => [.. connections.Select(chunks => chunks.SelectMany(chunk => chunk).ToArray())];

    /// <summary>The data of each HTTP/2 stream in the bytes of a connection.</summary>
    public static IEnumerable<byte[]> Streams(byte[] sent)
    {
        var frames = new List<(int Stream, IEnumerable<byte> Data)>();
        for (var at = PrefaceBytes; at + FrameHeaderBytes <= sent.Length;)
        {
            var length = BinaryPrimitives.ReadInt32BigEndian(sent.AsSpan(at)) >> 8;
            if (sent[at + 3] == 0)
            {
                frames.Add((BinaryPrimitives.ReadInt32BigEndian(sent.AsSpan(at + 5)), sent.Skip(at + FrameHeaderBytes).Take(length)));
            }

            at += FrameHeaderBytes + length;
        }

        return frames.GroupBy(frame => frame.Stream).Select(stream => stream.SelectMany(frame => frame.Data).ToArray());
    }

    /// <summary>The gRPC messages of a connection's first stream.</summary>
    public static List<T> Messages<T>(byte[] sent, MessageParser<T> parser)
        where T : IMessage<T> => MessagesIn(Streams(sent).FirstOrDefault([]), parser);

    public static List<T> MessagesIn<T>(ReadOnlySpan<byte> rest, MessageParser<T> parser)
        where T : IMessage<T>
    {
        var messages = new List<T>();
        while (rest.Length >= MessageHeaderBytes && MessageHeaderBytes + BinaryPrimitives.ReadInt32BigEndian(rest[1..]) is var end && end <= rest.Length)
        {
            messages.Add(parser.ParseFrom(rest[MessageHeaderBytes..end]));
            rest = rest[end..];
        }

        return messages;
    }

    /// <summary>Resets every connection, and goes on listening.</summary>
    public void Cut()
    {
        while (sockets.TryDequeue(out var socket))
        {
            socket.Dispose();
        }
    }

    public void Dispose()
    {
        listener.Dispose();
        Cut();
    }

    private static async Task CopyAsync(Stream from, Stream to, ConcurrentQueue<byte[]>? kept)
    {
        var buffer = new byte[16 * 1024];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            kept?.Enqueue(buffer[..count]);
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }

    private async Task AcceptAsync(Func<Uri> target)
    {
        while (true)
        {
            _ = PassOnAsync(await listener.AcceptTcpClientAsync(), target);
        }
    }

    private async Task PassOnAsync(TcpClient accepted, Func<Uri> target)
    {
        using var caller = accepted;
        using var callee = new TcpClient { NoDelay = caller.NoDelay = true };
        await callee.ConnectAsync(IPAddress.Loopback, target().Port);
        var kept = new ConcurrentQueue<byte[]>();
        connections.Enqueue(kept);
        sockets.Enqueue(caller);
        var (near, far) = unwrap is null ? (caller.GetStream(), callee.GetStream()) : await unwrap(caller.GetStream(), callee.GetStream());
        await Task.WhenAny(CopyAsync(near, far, kept), CopyAsync(far, near, null));
    }
}
