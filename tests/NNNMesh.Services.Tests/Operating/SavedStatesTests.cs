using NNNMesh.Cli.Embedding;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Operating;

public sealed class SavedStatesTests : IDisposable
{
    private static readonly Device[] Fleet = [.. TestMesh.Binary.Select(device => device with { MinOnSeconds = 3600 })];

    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Timers_overrides_and_amended_figures_follow_their_devices_to_other_agents()
    {
        await using (var first = await StartAsync(Fleet, 6))
        {
            await first.Client.RunAsync(2 + 8);
            await first.Client.OverrideDeviceAsync(new() { Id = "d16", Mode = DeviceMode.Off.ToWire() }, cancellationToken: Cancellation);
            using var agent = new ChannelFactory(null).Create(first.Mesh.AddressOf("agent-5"), Role.Agent);
            await new AgentService.AgentServiceClient(agent).UpdateDeviceAsync(new() { DeviceId = "d32", PowerKw = 30 }, cancellationToken: Cancellation);
        }

        // Fewer hosts, more again, and then a row that shifts all the others.
        foreach (var (fleet, hosts) in ((Device[], int)[])[(Fleet, 2), (Fleet, 5), ([new Device("new", 64, 64), .. Fleet], 7)])
        {
            await using var test = await StartAsync(fleet, hosts);
            await test.Client.RunAsync(0);

            var devices = await DevicesAsync(test);
            Assert.Equal(0, test.SwitchCount);
            Assert.Equal(["d2", "d8"], devices.Values.Where(device => device is { On: true, Locked: true }).Select(device => device.Id));
            Assert.Equal((DeviceMode.Off, 30), (devices["d16"].Mode.ToCore(), devices["d32"].PowerKw));
        }
    }

    [Fact]
    public async Task Progress_and_needs_that_were_set_follow_their_devices_to_other_agents()
    {
        var deviceMs = NeedCalls.StartMs;
        var options = new EmbeddedMeshOptions
        {
            DataFolder = folder.Root,
            Needs = NeedCalls.Table(new Core.Needs.Need("d8", deviceMs, deviceMs + (9 * NeedCalls.HourMs), 20)),
            ConfigureAgent = agent => agent with { DeviceClock = () => Volatile.Read(ref deviceMs) },
        };
        await using (var first = await EmbeddedMesh.StartAsync(Fleet, options with { HostCount = 6 }, Cancellation))
        {
            var need = new Need { Amount = new() { EnergyKwh = 3 }, Daily = new() { StartSeconds = 40_000, TimeZone = "UTC" } };
            await first.Client.SetNeedAsync(new() { Id = "d32", Need = need }, cancellationToken: Cancellation);
            await first.Client.RunAsync(8);
            deviceMs += NeedCalls.HourMs / 2;
        }

        foreach (var hosts in (int[])[6, 2, 5])
        {
            await using var mesh = await EmbeddedMesh.StartAsync(Fleet, options with { HostCount = hosts }, Cancellation);

            Assert.Equal(4, (await mesh.Client.NeedOfAsync("d8")).Window.Done.EnergyKwh, 6);
            Assert.Equal(3, (await mesh.Client.NeedOfAsync("d32")).Window.Amount.EnergyKwh);
        }
    }

    [Fact]
    public async Task An_old_copy_of_a_state_never_replaces_a_later_one()
    {
        await (await StartAsync(Fleet, 2)).DisposeAsync();
        var path = Path.Combine(SavedStates.FolderOf(folder.Root, "agent-1"), "agent-state.json");
        var old = File.ReadAllText(path);
        await using (var second = await StartAsync(Fleet, 1))
        {
            await second.Client.RunAsync(32);
        }

        foreach (var hosts in (int[])[1, 2])
        {
            // As a crash in the middle of the move would have left it.
            File.WriteAllText(path, old);
            await using var test = await StartAsync(Fleet, hosts);

            Assert.True((await DevicesAsync(test))["d32"] is { On: true, Locked: true });
        }
    }

    private static async Task<Dictionary<string, DeviceStatus>> DevicesAsync(TestMesh test) =>
        (await test.Client.ListDevicesAsync(new(), cancellationToken: Cancellation)).Devices.ToDictionary(device => device.Id);

    private Task<TestMesh> StartAsync(Device[] fleet, int hosts) => TestMesh.StartAsync(fleet, new EmbeddedMeshOptions { HostCount = hosts, DataFolder = folder.Root });
}
