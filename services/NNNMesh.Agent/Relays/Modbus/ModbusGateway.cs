using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Modbus;

namespace NNNMesh.Agent.Relays.Modbus;

/// <summary>
/// Keeps one connection to a server for all its devices, of whichever agents in this process. What is queued dies with it.
/// </summary>
internal sealed class ModbusGateway(ModbusServer server, ModbusSettings settings, ILogger logger)
{
    /// <summary>The value says whether the point has been told how the gateway stands.</summary>
    private readonly ConcurrentDictionary<ModbusPoint, bool> points = [];
    private readonly Channel<bool> wakes = Channel.CreateBounded<bool>(1);
    private volatile ModbusQueue? queue;
    private volatile bool hasNewPoints;
    private Redialler? redialler;

    public bool IsUnused => points.IsEmpty;

    public bool HasUnsent => queue?.HasCommands == true;

    public void Add(ModbusPoint point)
    {
        points[point] = false;
        hasNewPoints = true;
        wakes.Writer.TryWrite(true);
        redialler ??= new Redialler("modbus", reason => logger.NoGateway(server.ToString(), reason)).Start(ServeAsync);
    }

    public void Remove(ModbusPoint point)
    {
        points.TryRemove(point, out _);
        queue?.DropCommand(point);
    }

    public void Send(ModbusJob job)
    {
        queue?.Add(job, Environment.TickCount64);
        wakes.Writer.TryWrite(true);
    }

    public Task StopAsync() => redialler?.DisposeAsync().AsTask() ?? Task.CompletedTask;

    private async Task<string> ServeAsync(Redialler dialler, CancellationToken stopping)
    {
        string reason;
        try
        {
            // A circuit counts on a command landing within the time to confirm, of which the queue may take half.
            var timeoutMs = Math.Min(settings.TimeoutMs, settings.Timing.ConfirmMs / 2);
            using var connection = await ModbusConnection.OpenAsync(server, timeoutMs, stopping);
            reason = await WorkAsync(connection, dialler, stopping);
        }
        catch (Exception error) when (error is SocketException or IOException or InvalidDataException or OperationCanceledException)
        {
            reason = error.GetBaseException().Message.TrimEnd('.');
        }

        queue = null;
        foreach (var point in points.Keys)
        {
            points.TryUpdate(point, newValue: false, comparisonValue: true);
            await point.TellAsync(new RelayNews { IsReachable = false, Complaint = $"no connection to {server}: {reason}" });
        }

        hasNewPoints = true;
        return $"{reason}.";
    }

    /// <summary>Returns why it has given the connection up.</summary>
    private async Task<string> WorkAsync(ModbusConnection connection, Redialler dialler, CancellationToken stopping)
    {
        var jobs = queue = new ModbusQueue(commandLifeMs: settings.Timing.ConfirmMs / 2);
        while (true)
        {
            await GreetNewPointsAsync();
            if (jobs.Take(Environment.TickCount64) is not { } job)
            {
                await wakes.Reader.ReadAsync(stopping);
            }
            else if (job.IsOn is { } isOn)
            {
                await job.Point.WriteAsync(isOn, AskAsync);
            }
            else if (await job.Point.ReadAsync(AskAsync) is { IsSilence: true } silence)
            {
                foreach (var point in jobs.TakeReadingsOf(job.Point.Address.Unit))
                {
                    await point.FailAsync(silence);
                }

                if (connection.SilentMs > settings.Timing.ExpiryMs)
                {
                    return "Nothing has answered for three polls";
                }
            }
            else
            {
                dialler.Succeed();
            }
        }

        async Task<ModbusReply> AskAsync(ModbusRequest request)
        {
            var reply = await connection.AskAsync(request, stopping);
            AgentMetrics.ModbusFaults.Add(reply.Fault is null ? 0 : 1);
            return reply;
        }
    }

    private async Task GreetNewPointsAsync()
    {
        if (!hasNewPoints)
        {
            return;
        }

        hasNewPoints = false;
        foreach (var point in points.Keys.Where(point => points.TryUpdate(point, newValue: true, comparisonValue: false)))
        {
            await point.TellAsync(new RelayNews { IsReachable = true });
        }
    }
}
