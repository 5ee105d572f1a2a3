using System.Collections.Concurrent;
using System.Text.Json;
using NNNMesh.Agent;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.State;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

public sealed class AgentStateTests : IDisposable
{
    /// <summary>As the first release wrote it. Every later one must read it.</summary>
    private const string FirstFormat = """
        {"format":1,"lastDispatchId":"x","underCommand":true,"releasing":false,"leaseMs":60000,"staggerMs":30000,"devices":[
        {"id":"heater","on":true,"switchedAtMs":5,"override":"On","overrideEndsAtMs":9,"unavailable":true,"powerKw":{"listed":2,"value":3}}]}
        """;

    private static readonly Device Heater = new("heater", 2, 1) { MinOnSeconds = 120, Fallback = Fallback.Off };

    private readonly ScratchFolder folder = new();
    private readonly ConcurrentQueue<SwitchAction> switches = new();
    private long deviceMs = 1_000_000;

    public static TheoryData<string, string> Unreadable { get; } = new()
    {
        { "", "is damaged" },
        { "null", "is damaged" },
        { FirstFormat[..150], "is damaged" },
        { FirstFormat.Replace("\"on\":true,", "", StringComparison.Ordinal), "is damaged" },
        { FirstFormat.Replace("\"heater\"", "null", StringComparison.Ordinal), "is damaged" },
        { FirstFormat.Replace("60000", "-1", StringComparison.Ordinal), "is damaged" },
        { FirstFormat.Replace("\"on\":true,", """ "on":true,"relay":{"listedKw":2,"drawKw":-1},""", StringComparison.Ordinal), "is damaged" },
        { FirstFormat[..^1] + """, "grant":{"covers":1,"shared":[null]}}""", "is damaged" },
        { FirstFormat[..^1] + """, "ranMinutes":"AAAAAA=="}""", "is damaged" },
        { FirstFormat[..^1] + """, "ranMinutes":"AH4="}""", "is damaged" },
        { FirstFormat[..^1] + """, "ranMinutes":"AA=="}""", "is damaged" },
        { FirstFormat[..^1] + """, "ranMinutes":[1]}""", "is damaged" },
        { FirstFormat[..^1] + """, "needs":{"atMs":1,"progress":"AAAA","asked":[]}}""", "is damaged" },
        { FirstFormat[..^1] + """, "needs":{"atMs":1,"progress":null,"asked":[]}}""", "is damaged" },
        { FirstFormat[..^1] + """, "needs":{"atMs":1,"progress":"AAAAAAAAAAAAAAAAAAD4fwAAAA==","asked":[]}}""", "is damaged" },
        { FirstFormat[..^1] + """, "needs":{"atMs":1,"progress":"","asked":[null]}}""", "is damaged" },
        { """{"format":3,"devices":"elsewhere"}""", "needs a newer version" },
    };

    private string StatePath => folder.PathOf(StateFile.FileName);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Allowances_and_a_command_that_is_under_way_are_kept()
    {
        var allowance = new Allowance("fuse", new(-1, 2), new(-3, Core.Circuits.KwRange.NoLimitKw), new(-5, 6));
        var relay = new RelayMemory(RelayFault.None, Button: null, DrawKw: null, ListedKw: 2) { IsMoving = true };
        var device = new DeviceMemory("heater", IsOn: false, null, null, null, Unavailable: false) { Relay = relay };
        var memory = new AgentMemory([device], "", true, false, 1, 0) { Grant = new Grant(ulong.MaxValue, [allowance]) };
        using (var file = new StateFile(folder.Root))
        {
            file.Write(() => StoredState.Of(memory, new Dictionary<string, Amendment>()));
        }

        using var reopened = new StateFile(folder.Root);
        var read = reopened.TakeMemory()!;

        Assert.Equal((ulong.MaxValue, allowance), (read.Grant!.Covers, Assert.Single(read.Grant.Shared)));
        Assert.Equal([device], read.Devices);
    }

    [Fact]
    public void Needs_are_kept_exactly_and_running_times_closely()
    {
        const int Count = 20_000;
        var devices = Enumerable.Range(0, Count).Select(i => new DeviceMemory($"é{i}", false, null, null, null, false)).ToList();
        float[] ranSeconds = [.. Enumerable.Range(0, Count - 1).Select(i => 10f * i), 1e9f];
        bool?[] endings = [null, true, false];
        NeedProgress[] progress =
            [.. devices.Select((device, i) => new NeedProgress(device.Id, 1000L * i, i / 7.0, i % 2 == 0, endings[i % 3]))];
        AskedNeed[] asked =
        [
            new(new Need("é1", 5, 9, 0.1), "UTC"),
            new(new Need("é2", 9, 5, 60) { IsDaily = true, Unit = NeedUnit.Seconds, Kind = NeedKind.Minimum }, "Asia/Tokyo"),
        ];
        var memory = new AgentMemory(devices, "", true, false, 1, 0) { RanSeconds = ranSeconds, Needs = new(7, progress, asked) };
        using (var file = new StateFile(folder.Root))
        {
            file.Write(() => StoredState.Of(memory.Shifted(1000), new Dictionary<string, Amendment>()));
        }

        using var reopened = new StateFile(folder.Root);
        var read = reopened.TakeMemory()!;

        Assert.Equal(7, read.Needs!.AtUnixMs);
        Assert.Equal(progress, read.Needs.Progress);
        Assert.Equal(asked, read.Needs.Asked);
        Assert.All(
            ranSeconds.SkipLast(1).Zip(read.RanSeconds!), pair => Assert.Equal(pair.First, pair.Second, pair.First / 2000));
        Assert.InRange(read.RanSeconds!.Last(), 40 * 86_400, 50 * 86_400);
    }

    [Fact]
    public async Task A_restart_flips_nothing_and_keeps_minimum_times_and_overrides()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Options(rig));
        Assert.Equal(["heater"], await rig.DispatchAsync(2));
        await rig.Client.OverrideDeviceAsync(new() { Id = "pump", Mode = Protos.Type.V1.DeviceMode.Off }, cancellationToken: TestContext.Current.CancellationToken);

        await rig.LeaveAsync("a");
        deviceMs += 119_000;
        await rig.JoinAsync(Options(rig));

        Assert.Equal(["heater"], await rig.DispatchAsync(0));
        Assert.Equal(["heater"], await rig.DispatchAsync(7));
        Assert.Single(switches);
        deviceMs += 1000;
        Assert.Empty(await rig.DispatchAsync(0));
    }

    [Fact]
    public async Task The_new_state_is_on_the_disk_before_a_relay_is_commanded()
    {
        await using var rig = await AgentRig.StartAsync();
        var onDisk = "";
        await rig.JoinAsync(Options(rig) with { OnSwitch = (_, _) => onDisk = File.ReadAllText(StatePath) });

        await rig.DispatchAsync(2);

        Assert.Contains("""{"id":"heater","on":true,"switchedAtMs":1000000}""", onDisk, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_agent_that_cannot_save_switches_nothing_and_stops()
    {
        await using var rig = await AgentRig.StartAsync();
        rig.ExpectsErrors = true;
        await rig.JoinAsync(Options(rig));
        var before = File.ReadAllText(StatePath);
        Directory.CreateDirectory(StatePath + ".new");

        await rig.DispatchAsync(2);

        await rig.UntilLoggedAsync($"The agent stops, and leaves its relays as they are. Cannot write {StatePath}");
        Assert.Empty(switches);
        Assert.Equal(before, File.ReadAllText(StatePath));
    }

    [Fact]
    public void The_first_format_is_read()
    {
        File.WriteAllText(StatePath, FirstFormat);

        using var state = new StateFile(folder.Root);

        Assert.Equal(new DeviceMemory("heater", true, 5, DeviceMode.On, 9, true), Assert.Single(state.TakeMemory()!.Devices));
        Assert.Equal(3, Assert.Single(state.Amendments).Amendment.PowerKw!.Value);
    }

    [Fact]
    public void A_large_state_with_every_field_is_written_as_the_serializer_would()
    {
        var full = new StoredDevice("\"tank\" é\n", true, -5, DeviceMode.Auto, 9, true, new AmendedFigure(2, 1e-30), new AmendedFigure(0.1, -3))
        {
            Order = StandingOrder.Fallback,
            Relay = new StoredRelay(2, 1.5, RelayFault.Tripped, true, 11),
        };
        var stored = new StoredState(1, "x", true, false, 60_000, 0, [full, .. Enumerable.Range(0, 5000).Select(i => new StoredDevice($"d{i}", i % 2 == 0))], SavedAtMs: 7);
        stored = stored with
        {
            RanSeconds = stored.Devices.Select((_, i) => (float)i),
            Needs = new(3, [new("d1", 5, 0.5)], [new("d1", 1, 5, 2, NeedUnit.Kwh, NeedKind.Session)]),
        };
        using var state = new StateFile(folder.Root);

        state.Write(() => stored);

        Assert.Equal(JsonSerializer.Serialize(stored, StoredStateJson.Default.StoredState), File.ReadAllText(StatePath));
    }

    [Theory]
    [MemberData(nameof(Unreadable))]
    public void A_file_that_cannot_be_read_stops_the_start_and_is_left_alone(string content, string complaint)
    {
        File.WriteAllText(StatePath, content);
        var options = new AgentOptions("a", [Heater], new Uri("http://127.0.0.1:1")) { DataFolder = folder.Root };

        var error = Assert.Throws<InputException>(() => AgentHost.Build(new HostSettings(Role.Agent), options));

        Assert.StartsWith(StatePath, error.Message, StringComparison.Ordinal);
        Assert.Contains(complaint, error.Message, StringComparison.Ordinal);
        Assert.Equal(content, File.ReadAllText(StatePath));
    }

    [Fact]
    public void A_second_agent_on_one_folder_is_refused()
    {
        using var first = new StateFile(folder.Root);

        Assert.Contains("one of its own", Assert.Throws<InputException>(() => new StateFile(folder.Root)).Message, StringComparison.Ordinal);
    }

    private AgentOptions Options(AgentRig rig) => rig.Options("a", Heater, new Device("pump", 5, 1)) with
    {
        DataFolder = folder.Root,
        DeviceClock = () => deviceMs,
        OnSwitch = (_, actions) => actions.ToList().ForEach(switches.Enqueue),
    };
}
