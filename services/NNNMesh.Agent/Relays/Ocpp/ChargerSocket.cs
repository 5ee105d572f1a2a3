using System.Buffers;
using System.Net.WebSockets;
using System.Text;
using NNNMesh.Agent.Streams;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>A charger's WebSocket. It holds a buffer only while a frame is coming in.</summary>
internal sealed class ChargerSocket(WebSocket socket)
{
    private const int MostQueued = 256;

    /// <summary>A charger that was offline sends what it has saved up at once. Beyond that its frames are slowed.</summary>
    private const int MostInBurst = 500;
    private const long FrameEveryMs = 20;

    private readonly Outbox<string> outbox = new(MostQueued);
    private long paidUntilMs;

    public void Send(string frame) => outbox.Send(frame);

    public void Close(string reason) => outbox.Close(reason);

    /// <summary>Returns why the connection ended.</summary>
    /// <param name="hear">Gets null for a message that is no frame, or is too large.</param>
    public Task<string> RunAsync(Func<OcppFrame?, ValueTask> hear, CancellationToken stopping) => outbox.RunAsync(
        () => ReadAllAsync(hear, stopping),
        frame => socket.SendAsync(Encoding.UTF8.GetBytes(frame), WebSocketMessageType.Text, endOfMessage: true, stopping),
        socket.Abort,
        stopping);

    private async Task ReadAllAsync(Func<OcppFrame?, ValueTask> hear, CancellationToken stopping)
    {
        while (await socket.ReceiveAsync(Memory<byte>.Empty, stopping) is { MessageType: not WebSocketMessageType.Close } start)
        {
            await hear(start.EndOfMessage ? null : await ReadFrameAsync(stopping));
            var nowMs = Environment.TickCount64;
            paidUntilMs = Math.Max(paidUntilMs, nowMs - (MostInBurst * FrameEveryMs)) + FrameEveryMs;
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Max(0, paidUntilMs - nowMs)), stopping);
        }

        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, statusDescription: null, stopping);
    }

    private async Task<OcppFrame?> ReadFrameAsync(CancellationToken stopping)
    {
        const int FirstBytes = 2048;
        const int MostSkippedBytes = 16 * OcppFrame.MaxBytes;
        var buffer = new ArrayBufferWriter<byte>(FirstBytes);
        for (var length = 0; length <= MostSkippedBytes;)
        {
            var part = await socket.ReceiveAsync(buffer.GetMemory(FirstBytes), stopping);
            length += part.Count;
            buffer.Advance(length <= OcppFrame.MaxBytes ? part.Count : 0);
            if (part.EndOfMessage)
            {
                return length <= OcppFrame.MaxBytes ? OcppFrame.Parse(buffer.WrittenSpan) : null;
            }
        }

        throw new InvalidDataException("It sent a message of more than 1 MiB.");
    }
}
