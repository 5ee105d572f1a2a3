using System.IO.Pipelines;
using System.Net.Sockets;
using NNNMesh.Files.Modbus;

namespace NNNMesh.Agent.Relays.Modbus;

/// <summary>
/// One TCP connection, with one request at a time: many gateways take no more. A reply that comes after its time is
/// known by its transaction, and dropped.
/// </summary>
internal sealed class ModbusConnection : IDisposable
{
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(5);

    private readonly NetworkStream stream;
    private readonly PipeReader reader;
    private readonly long timeoutMs;
    private ushort transaction;
    private long heardAtMs = Environment.TickCount64;

    private ModbusConnection(Socket socket, long timeoutMs)
    {
        stream = new NetworkStream(socket, ownsSocket: true);
        reader = PipeReader.Create(stream);
        this.timeoutMs = timeoutMs;
    }

    /// <summary>For how long no frame at all has come.</summary>
    public long SilentMs => Environment.TickCount64 - heardAtMs;

    /// <exception cref="SocketException">It cannot be reached.</exception>
    public static async Task<ModbusConnection> OpenAsync(ModbusServer server, long timeoutMs, CancellationToken stopping)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(ConnectPatience);
        try
        {
            await socket.ConnectAsync(server.Host, server.Port, patience.Token);
            return new ModbusConnection(socket, timeoutMs);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            throw error as SocketException ?? new SocketException((int)SocketError.TimedOut);
        }
    }

    /// <exception cref="IOException">The connection is lost.</exception>
    /// <exception cref="InvalidDataException">It carries something else than frames.</exception>
    public async Task<ModbusReply> AskAsync(ModbusRequest request, CancellationToken stopping)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        patience.CancelAfter(TimeSpan.FromMilliseconds(timeoutMs));
        try
        {
            await stream.WriteAsync(ModbusFrames.Write(++transaction, request), patience.Token);
            while (await ReadAsync(patience.Token) is var frame)
            {
                if (frame.Transaction == transaction)
                {
                    return ModbusFrames.Read(frame, request);
                }

                patience.Token.ThrowIfCancellationRequested();
            }
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            // The time is up.
        }

        return new ModbusReply([], $"no answer within {timeoutMs / 1000.0} s") { IsSilence = true };
    }

    /// <summary>A command that the system still holds must die with the connection, and not arrive long after.</summary>
    public void Dispose()
    {
        stream.Socket.Close(timeout: 0);
        reader.Complete();
        stream.Dispose();
    }

    private async Task<ModbusFrame> ReadAsync(CancellationToken patience)
    {
        while (true)
        {
            var read = await reader.ReadAsync(patience);
            var rest = read.Buffer;
            var frame = ModbusFrames.Take(ref rest);
            reader.AdvanceTo(rest.Start, frame is null ? rest.End : rest.Start);
            if (frame is not null)
            {
                heardAtMs = Environment.TickCount64;
                return frame;
            }

            if (read.IsCompleted)
            {
                throw new IOException("It closed the connection.");
            }
        }
    }
}
