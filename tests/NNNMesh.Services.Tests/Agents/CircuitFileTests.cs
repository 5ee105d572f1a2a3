using Grpc.Core;
using NNNMesh.Agent;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Agent.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>Agents that read their circuits from files, and follow edits of them.</summary>
public sealed class CircuitFileTests : IDisposable
{
    private const string Devices = "id,power_kw,cost,circuit\n";
    private const string Circuits = "id,parent,max_kw,meter\n";
    private const string Refused = "the devices and circuits stay as they were";

    private readonly ScratchFolder folder = new();

    public CircuitFileTests()
    {
        folder.Write("a.csv", Devices + "cheap,3,1,fuse\ndear,3,2,fuse\n");
        folder.Write("a-circuits.csv", Circuits + "fuse,,5,\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task An_edit_of_a_limit_applies_while_the_agent_runs()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load("a", rig.Address));
        Assert.Equal(["cheap"], await rig.DispatchAsync(6));

        folder.Write("a-circuits.csv", Circuits + "fuse,,6.5,\n");
        await AgentRig.UntilAsync(async () => await rig.DispatchAsync(6) is ["cheap", "dear"], "both fit");

        folder.Write("a-circuits.csv", Circuits + "fuse,,4,\n");
        await rig.UntilAsync("dear", device => !device.On, "is shed");
        Assert.True((await rig.DeviceAsync("cheap")).On);
    }

    [Theory]
    [InlineData("fuse,,50,\nspare,spare,1,\n", "line 3")]
    [InlineData("fuse,,50,house/base\n", "on line 2 of the circuits file, needs a broker")]
    [InlineData("", "line 2")]
    public async Task A_bad_edit_is_logged_with_its_line_and_the_limits_stay(string rows, string place)
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load("a", rig.Address));

        folder.Write("a-circuits.csv", Circuits + rows);

        await rig.UntilLoggedAsync(Refused);
        Assert.NotEmpty(rig.LevelsOf(place));
        Assert.Equal(["cheap"], await rig.DispatchAsync(6));
    }

    [Fact]
    public async Task Two_files_that_are_edited_in_turn_apply_once_they_agree()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load("a", rig.Address));

        folder.Write("a.csv", Devices + "cheap,3,1,fuse\ndear,3,2,shed\n");
        await rig.UntilLoggedAsync(Refused);
        Assert.Equal(["cheap"], await rig.DispatchAsync(6));

        folder.Write("a-circuits.csv", Circuits + "fuse,,5,\nshed,,5,\n");
        await AgentRig.UntilAsync(async () => await rig.DispatchAsync(6) is ["cheap", "dear"], "each has its own circuit");
    }

    [Fact]
    public async Task A_device_that_is_updated_stays_on_its_circuit()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load("a", rig.Address));
        using var channel = rig.ChannelTo("a");

        var updated = await new AgentService.AgentServiceClient(channel).UpdateDeviceAsync(
            new() { DeviceId = "cheap", Cost = 9 }, cancellationToken: TestContext.Current.CancellationToken);

        Assert.Equal("fuse", updated.Device.Circuit);
        Assert.Equal(["dear"], await rig.DispatchAsync(6));
    }

    [Fact]
    public async Task Two_agents_that_disagree_switch_nothing_until_they_agree()
    {
        folder.Write("b.csv", Devices + "other,2,1,fuse\n");
        folder.Write("b-circuits.csv", Circuits + "spare,,1,\nfuse,,50,\n");
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load("a", rig.Address), Load("b", rig.Address));

        var error = await Assert.ThrowsAsync<RpcException>(() => rig.DispatchAsync(8));

        Assert.Contains("5 on line 2 of the circuits of 'a'", error.Status.Detail, StringComparison.Ordinal);
        Assert.Contains("50 on line 3 of the circuits of 'b'", error.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(0, (await rig.StatusAsync()).Devices.OnCount);

        folder.Write("b-circuits.csv", Circuits + "fuse,,5,\n");
        await rig.UntilLoggedAsync("1 device(s) and 1 circuit(s)");
        await EndToEnd.MeshProbes.EventuallyAsync(
            async () => Assert.Null(await Record.ExceptionAsync(() => rig.DispatchAsync(8))));
        Assert.Equal(["cheap", "other"], await rig.DispatchAsync(8));
    }

    [Fact]
    public void Of_a_whole_fleets_files_an_agent_takes_its_own_part()
    {
        folder.Write("a.csv", "id,power_kw,cost,circuit,host\none,1,1,west,a\ntwo,1,1,east,b\n");
        folder.Write("a-circuits.csv", Circuits + "street,,9,\neast,street,5,\nwest,street,5,\n");

        var options = Load("a", new Uri("http://127.0.0.1:1"), "--meter-timeout", "2.5");

        Assert.Equal(["street", "west"], options.Circuits.Circuits.Select(circuit => circuit.Id));
        Assert.Equal(2500, options.MeterTimeoutMs);
    }

    [Fact]
    public void A_meter_needs_a_broker()
    {
        folder.Write("a-circuits.csv", Circuits + "fuse,,5,house/base\n");
        var options = Load("a", new Uri("http://127.0.0.1:1"));

        var error = Assert.Throws<InputException>(() => AgentHost.Build(new HostSettings(Role.Agent), options));

        Assert.Contains(
            "'fuse', on line 2 of the circuits file, needs a broker: set --mqtt-url", error.Message, StringComparison.Ordinal);
    }

    private AgentOptions Load(string name, Uri dispatcher, params string[] flags)
    {
        string[] arguments =
            ["--name", name, "--fleet", folder.PathOf($"{name}.csv"), "--dispatcher", $"{dispatcher}", .. flags];
        var variables = new Dictionary<string, string> { ["NNNMESH_CIRCUITS"] = folder.PathOf($"{name}-circuits.csv") };
        var values = new SettingValues(AgentSettings.All, arguments, variables);
        var settings = AgentSettings.Read(values);
        values.ThrowIfWrong();
        return settings.Load(new HostSettings(Role.Agent));
    }
}
