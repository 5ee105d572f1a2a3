using Microsoft.Extensions.Logging;
using NNNMesh.Agent;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

/// <summary>An agent that reads its needs from the whole fleet's file, and follows edits of it.</summary>
public sealed class NeedFileTests : IDisposable
{
    private const string Needs = "id,from,by,energy_kwh,kind,low,high,sensor\n";
    private const string Window = "2020-01-01T00:00Z,2099-01-01T00:00Z";

    private readonly ScratchFolder folder = new();

    public NeedFileTests()
    {
        folder.Write("fleet.csv", "id,power_kw,cost,host\ncar,10,1,a\ntank,2,1,a\nvan,10,1,b\n");
        folder.Write("needs.csv", Needs + $"car,{Window},50,,,,\nvan,{Window},60,,,,\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_agent_keeps_only_its_own_rows()
    {
        var options = Load(new Uri("http://127.0.0.1:1"), "--time-zone", "Asia/Tokyo", "--sensor-timeout", "2.5");

        Assert.Same(options.Devices[0].Id, Assert.Single(options.Needs.Needs).DeviceId);
        Assert.Equal("Asia/Tokyo", options.Needs.Zone.Id);
        Assert.Equal(2500, options.SensorTimeoutMs);
    }

    [Fact]
    public async Task An_edit_applies_while_the_agent_runs_and_keeps_the_progress()
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load(rig.Address));
        await rig.DispatchAsync(10);
        await AgentRig.UntilAsync(
            async () => (await rig.Client.NeedOfAsync("car")).Window.Done.EnergyKwh > 0, "the car has had some");
        await rig.DispatchAsync(0);
        var done = (await rig.Client.NeedOfAsync("car")).Window.Done.EnergyKwh;

        folder.Write("needs.csv", Needs + $"car,{Window},1e9,,,,\ntank,,,,heating,50,60,\n");

        await rig.UntilLoggedAsync("1 need(s) and 1 store(s)");
        await rig.UntilAsync("car", device => device.On, "is forced by a need that no longer fits");
        Assert.InRange((await rig.Client.NeedOfAsync("car")).Window.Done.EnergyKwh, done * 0.999, 1);
        Assert.True((await rig.Client.NeedOfAsync("tank")).HasStore);
        Assert.Equal([LogLevel.Warning], rig.LevelsOf("needs.csv"));
    }

    [Theory]
    [InlineData($"car,{Window},-1,,,,\n", "line 2")]
    [InlineData($"car,{Window},1,,,,\ncat,{Window},1,,,,\n", "line 3")]
    [InlineData("tank,,,,heating,50,60,tank/top\n", "The sensor of 'tank', in the needs file, needs a broker")]
    public async Task A_bad_edit_is_logged_with_its_place_and_the_needs_stay(string rows, string place)
    {
        await using var rig = await AgentRig.StartAsync();
        await rig.JoinAsync(Load(rig.Address));

        folder.Write("needs.csv", Needs + rows);

        await rig.UntilLoggedAsync("needs stay as they were");
        Assert.NotEmpty(rig.LevelsOf(place));
        Assert.Equal(50, (await rig.Client.NeedOfAsync("car")).Window.Amount.EnergyKwh);
    }

    [Fact]
    public void A_sensors_topic_needs_a_broker()
    {
        folder.Write("needs.csv", Needs + "tank,,,,heating,50,60,tank/top\n");
        var options = Load(new Uri("http://127.0.0.1:1"));

        var error = Assert.Throws<InputException>(() => AgentHost.Build(new HostSettings(Role.Agent), options));

        Assert.Contains("needs a broker: set --mqtt-url", error.Message, StringComparison.Ordinal);
    }

    private AgentOptions Load(Uri dispatcher, params string[] flags)
    {
        string[] arguments = ["--name", "a", "--fleet", folder.PathOf("fleet.csv"), "--dispatcher", $"{dispatcher}", .. flags];
        var variables = new Dictionary<string, string> { ["NNNMESH_NEEDS"] = folder.PathOf("needs.csv") };
        var values = new SettingValues(AgentSettings.All, arguments, variables);
        var settings = AgentSettings.Read(values);
        values.ThrowIfWrong();
        return settings.Load(new HostSettings(Role.Agent));
    }
}
