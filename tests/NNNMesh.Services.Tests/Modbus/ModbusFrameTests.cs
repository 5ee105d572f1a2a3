using System.Buffers;
using System.Net;
using System.Net.Sockets;
using NNNMesh.Agent.Relays.Modbus;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Files.Modbus;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Modbus;

public sealed class ModbusFrameTests
{
    private static readonly (ModbusRequest Request, string Reply)[] Exchanges =
    [
        (new(1, ModbusFunction.ReadCoils, 3, 1), "00010000000401010101"),
        (new(1, ModbusFunction.ReadInput, 3, 2), "00010000000701040440600000"),
        (new(1, ModbusFunction.ReadHolding, 3, 1), "000100000003018302"),
        (new(1, ModbusFunction.WriteCoil, 3, 0xFF00), "00010000000601050003FF00"),
        (new(1, ModbusFunction.WriteRegisters, 3, 9), "000100000006011000030001"),
    ];

    [Fact]
    public void No_damaged_reply_throws_anything_else_or_gives_words_that_it_does_not_hold()
    {
        var random = new Random(19);
        var outcomes = new HashSet<string>();
        for (var run = 0; run < 100_000; run++)
        {
            var (request, sound) = Exchanges[random.Next(Exchanges.Length)];
            var bytes = Mutation.Of(Convert.FromHexString(sound), random);
            outcomes.Add(Outcome(request, bytes));
        }

        Assert.Equal(["fault", "incomplete", "no frame", "words"], outcomes.Order());
    }

    [Fact]
    public async Task A_late_reply_is_not_taken_for_the_next_even_when_both_come_byte_by_byte()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var server = new ModbusServer("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);
        using var connection = await ModbusConnection.OpenAsync(server, timeoutMs: 2000, CancellationToken.None);
        using var peer = await listener.AcceptSocketAsync();
        Assert.True((await connection.AskAsync(Exchanges[0].Request, CancellationToken.None)).IsSilence);

        foreach (var next in Convert.FromHexString("00010000000401010101" + "00020000000401010100"))
        {
            await peer.SendAsync(new[] { next });
        }

        Assert.Equal([0], (await connection.AskAsync(Exchanges[0].Request, CancellationToken.None)).Words);
    }

    [Fact]
    public void Commands_go_first_and_are_read_back_and_an_old_or_replaced_one_is_dropped()
    {
        var points = Enumerable.Range(0, 3).Select(number => PointAt(number, _ => ValueTask.CompletedTask)).ToArray();
        var queue = new ModbusQueue(commandLifeMs: 1000);
        queue.Add(new ModbusJob(points[0], IsOn: null), nowMs: 0);
        queue.Add(new ModbusJob(points[1], IsOn: true), nowMs: 0);
        queue.Add(new ModbusJob(points[2], IsOn: true), nowMs: 900);
        queue.Add(new ModbusJob(points[2], IsOn: false), nowMs: 900);

        var jobs = Enumerable.Range(0, 4).Select(_ => queue.Take(nowMs: 1001));

        Assert.Equal([new(points[2], false), new(points[2], null), new(points[0], null), null], jobs);
    }

    [Fact]
    public async Task A_refused_write_stays_named_while_the_state_is_read_back()
    {
        var told = new List<RelayNews>();
        var point = PointAt(7, news =>
        {
            told.Add(news);
            return ValueTask.CompletedTask;
        });

        await point.WriteAsync(isOn: true, _ => Task.FromResult(new ModbusReply([], "exception 4, device failure")));
        await point.ReadAsync(_ => Task.FromResult(new ModbusReply([0])));
        await point.ReadAsync(_ => Task.FromResult(new ModbusReply([1])));

        Assert.Equal(
            [(false, "writing coil 7 of unit 1 gave exception 4, device failure"), (true, null)],
            told.Select(news => (news.IsOn!.Value, news.Complaint)));
    }

    private static ModbusPoint PointAt(int number, Func<RelayNews, ValueTask> tell) => new(ModbusTopic.Parse($"{number}"), tell);

    private static string Outcome(ModbusRequest request, byte[] bytes)
    {
        var rest = new ReadOnlySequence<byte>(bytes);
        ModbusFrame? frame;
        try
        {
            frame = ModbusFrames.Take(ref rest);
        }
        catch (InvalidDataException)
        {
            return "no frame";
        }

        if (frame is null)
        {
            Assert.Equal(bytes.Length, rest.Length);
            return "incomplete";
        }

        var reply = ModbusFrames.Read(frame, request);
        var isRead = reply.Fault is null && request.Function <= ModbusFunction.ReadInput;
        Assert.Equal(isRead ? request.Value : 0, reply.Words.Length);
        Assert.True(reply.Fault is not null || (bytes[6] == request.Unit && bytes[7] == (byte)request.Function));
        return reply.Fault is null ? "words" : "fault";
    }
}
