using System.Diagnostics;
using NNNMesh.Agent.Relays.Modbus;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;
using RelayTiming = NNNMesh.Core.Mesh.Devices.RelayTiming;

namespace NNNMesh.Services.Tests.Modbus;

/// <param name="Writes">Every write that has come over the wire, in order.</param>
internal sealed record ServerTruth(int Value, string[] Writes, int Connections);

/// <summary>Debian's pymodbus as a gateway to two units, a dispatcher, and agents with data folders.</summary>
internal sealed class PumpStation : IAsyncDisposable
{
    private const string Python = "/usr/bin/python3";

    private static readonly Lazy<bool> IsInstalled = new(() => File.Exists(Python) && Succeeds("import pymodbus.server.async_io"));

    private readonly ScratchFolder folder = new();
    private readonly List<Device> devices = [];
    private readonly int port = ServiceProcess.FreePort();
    private PeerProcess? server;
    private AgentRig? rig;

    public AgentRig Rig => rig!;

    public RelayTiming Timing { get; set; } = new(ConfirmMs: 60_000, SettleMs: 0, PollMs: 200) { ButtonMs = 0 };

    public long TimeoutMs { get; set; } = 30_000;

    public double? FuseKw { get; set; }

    /// <param name="path">The topic after the server.</param>
    public void Add(string id, string path, double powerKw = 4, string host = "a") => devices.Add(
        new Device(id, powerKw, devices.Count + 1) { Driver = "modbus", Topic = $"127.0.0.1:{port}/{path}", Host = host });

    /// <summary>A new server has all its values at 0, but for a coil that it is told to have kept.</summary>
    public async Task StartServerAsync(int? keptCoil = null)
    {
        Assert.SkipUnless(IsInstalled.Value, "pymodbus is not installed (Debian: python3-pymodbus and python3-serial-asyncio).");
        server = new PeerProcess(Python, Path.Combine(Repository.Root, "tests", "peers", "modbus_server.py"), $"{port}");
        await (keptCoil is { } address ? SetAsync("coil", address, 1) : Task.CompletedTask);
        await server.AskAsync<ServerTruth>(new { action = "serve", unit = 1, table = "coil", address = 0 });
    }

    public void KillServer()
    {
        server?.Dispose();
        server = null;
    }

    public async Task StartAsync()
    {
        await StartServerAsync();
        rig = await AgentRig.StartAsync();
        await StartAgentsAsync();
    }

    public Task StartAgentsAsync()
    {
        var modbus = new ModbusSettings { Timing = Timing, TimeoutMs = TimeoutMs };
        var circuits = CircuitTree.Of(FuseKw is { } limitKw ? [new Circuit("fuse", limitKw)] : []);
        Device[] fleet = [.. devices.Select(device => device with { Circuit = FuseKw is null ? null : "fuse" })];
        return Rig.JoinAsync(FleetSplit.Split(fleet, circuits: circuits).Select(part =>
            Rig.Options(part.Name, [.. part.Devices]) with
            {
                Circuits = part.Circuits,
                DataFolder = folder.PathOf(part.Name),
                Modbus = modbus,
            }));
    }

    public Task<ServerTruth> LookAsync(string table = "coil", int address = 0, int unit = 1) =>
        server!.AskAsync<ServerTruth>(new { action = "look", unit, table, address });

    public Task SetAsync(string table, int address, params int[] values) =>
        server!.AskAsync<ServerTruth>(new { action = "set", unit = 1, table, address, values });

    public Task UntilConfirmedAsync(string id, bool isOn) =>
        Rig.UntilAsync(id, device => device.On == isOn && device.HasConfirmedOn && device.ConfirmedOn == isOn, "has confirmed");

    public async ValueTask DisposeAsync()
    {
        try
        {
            await (rig?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
        finally
        {
            KillServer();
            folder.Dispose();
        }
    }

    private static bool Succeeds(string code)
    {
        using var python = Process.Start(new ProcessStartInfo(Python, ["-c", code]) { RedirectStandardError = true })!;
        python.WaitForExit();
        return python.ExitCode == 0;
    }
}
