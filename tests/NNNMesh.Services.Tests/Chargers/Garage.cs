using NNNMesh.Agent;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Chargers;

/// <summary>Scripted chargers of 7.4 kW, a dispatcher, and agents with data folders. No frame may break a schema.</summary>
internal sealed class Garage : IAsyncDisposable
{
    public const double ChargerKw = 7.4;

    private readonly List<Device> devices = [];
    private readonly Dictionary<string, string[]> quirks = [];
    private readonly int port = ServiceProcess.FreePort();
    private ScriptedChargers? chargers;
    private AgentRig? rig;

    /// <summary>Far enough off that no need is forced, whatever the time of day.</summary>
    public static DateTime Departure { get; } = DateTime.UtcNow.Date.AddHours(DateTime.UtcNow.Hour + 20);

    public ScratchFolder Folder { get; } = new();

    public AgentRig Rig => rig!;

    public ScriptedChargers Chargers => chargers ??= StartChargers();

    public double? FuseKw { get; set; }

    /// <summary>As variables, so that a test may set any of them again.</summary>
    public Dictionary<string, string> Settings { get; } = new()
    {
        ["NNNMESH_OCPP_CONFIRM"] = "60",
        ["NNNMESH_OCPP_SETTLE"] = "60",
        ["NNNMESH_OCPP_POLL"] = "0.3",
        ["NNNMESH_OCPP_DEPARTURE"] = $"{Departure:HH:mm}",
    };

    public string Url => $"{(Settings.ContainsKey("NNNMESH_OCPP_CERT") ? "wss" : "ws")}://127.0.0.1:{port}/ocpp";

    public static ScriptedChargers StartChargers()
    {
        var script = ScriptedChargers.Locate(Repository.Root);
        Assert.SkipWhen(script is null, $"The scripted chargers are not built: {ScriptedChargers.HowToBuild}");
        return new ScriptedChargers(script);
    }

    /// <summary>Each is dearer than the one before.</summary>
    public void Add(string id, string? quirk = null, string host = "a", Fallback fallback = Fallback.Hold)
    {
        devices.Add(new Device(id, ChargerKw, devices.Count + 1) { Driver = "ocpp", Topic = id, Host = host, Fallback = fallback });
        quirks[id] = quirk is null ? [] : [quirk];
    }

    public void WriteChargersFile(string text) => Settings["NNNMESH_OCPP_CHARGERS"] = Folder.Write("chargers.csv", text);

    public async Task StartAsync(string? password = null, string? authority = null)
    {
        foreach (var device in devices)
        {
            await Chargers.AddAsync(device.Id, Url, 1000 * ChargerKw, password, authority, quirks[device.Id]);
        }

        rig = await AgentRig.StartAsync(new() { Timing = new MeshTiming(AgentTimeoutMs: 60_000, LeaseMs: 600_000, StaggerMs: 0) });
        await StartAgentsAsync();
    }

    public async Task RestartAgentAsync(Func<Task>? meanwhile = null)
    {
        await Rig.LeaveAsync("a");
        await (meanwhile?.Invoke() ?? Task.CompletedTask);
        await StartAgentsAsync();
    }

    /// <summary>Waits until the dispatcher knows of the car.</summary>
    public async Task PlugAsync(string id)
    {
        await Chargers.DoAsync(id, "plug");
        await UntilAsync(id, charger => charger.Status is not ("Available" or "Preparing"), "has begun a transaction");
        await Rig.UntilAsync(id, device => device is { Unavailable: false, HasConfirmedOn: true }, "has a car");
    }

    public Task UntilAsync(string id, Func<ChargerTruth, bool> condition, string what) =>
        AgentRig.UntilAsync(async () => condition(await Chargers.DoAsync(id)), $"the charger {id} {what}");

    /// <summary>Waits until the car draws or does not, and the dispatcher knows it.</summary>
    public async Task UntilAsync(string id, bool draws)
    {
        await UntilAsync(id, charger => charger.IsDrawing == draws, draws ? "draws" : "draws nothing");
        await Rig.UntilAsync(id, device => device.On == draws && device.HasConfirmedOn && device.ConfirmedOn == draws, "has confirmed");
    }

    public async Task DispatchAsync(int chargerCount, params string[] expectedOn)
    {
        Assert.Equal(expectedOn, await Rig.DispatchAsync(chargerCount * ChargerKw));
        foreach (var device in devices)
        {
            await UntilAsync(device.Id, draws: expectedOn.Contains(device.Id));
        }
    }

    /// <summary>Null for a device that has none.</summary>
    public async Task<WindowStatus?> NeedAsync(string id)
    {
        var need = (await Rig.Client.ListNeedsAsync(new() { Id = id })).Needs.Single();
        Assert.True(need.Answered || need.State == NeedState.None);
        return need.Window;
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await (rig?.DisposeAsync() ?? ValueTask.CompletedTask);
            Assert.Empty(chargers is null ? [] : (await chargers.TotalAsync()).Violations);
        }
        finally
        {
            chargers?.Dispose();
            Folder.Dispose();
        }
    }

    private async Task StartAgentsAsync()
    {
        var values = new SettingValues(OcppSettings.All, [$"--ocpp-listen=127.0.0.1:{port}"], Settings);
        var ocpp = OcppSettings.Read(values, zoneName: "UTC");
        values.ThrowIfWrong();
        var circuits = CircuitTree.Of(FuseKw is { } limitKw ? [new Circuit("fuse", limitKw)] : []);
        Device[] fleet = [.. devices.Select(device => device with { Circuit = FuseKw is null ? null : "fuse" })];
        await Rig.JoinAsync(FleetSplit.Split(fleet, circuits: circuits).Select(AgentOf));
        foreach (var device in devices)
        {
            await Rig.UntilAsync(device.Id, status => status.HasConfirmedOn, "is read");
        }

        AgentOptions AgentOf(FleetPart part) =>
            Rig.Options(part.Name, [.. part.Devices]) with
            {
                Circuits = part.Circuits,
                DataFolder = Folder.PathOf(part.Name),
                Ocpp = ocpp,
            };
    }
}
