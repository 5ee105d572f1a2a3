using System.Text.Json;
using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

/// <summary>Today's dispatcher, operated with an earlier release's tool, over that release's agents and today's.</summary>
public sealed class ReleasedProgramTests
{
    /// <summary>Each whole target has one answer, its binary digits. Each agent has a device that falls back.</summary>
    private static readonly Device[] Fleet =
    [
        new("d1", 1, 1) { Host = "a", Fallback = Fallback.Off },
        new("d2", 2, 2) { Host = "a", Fallback = Fallback.Hold },
        new("d4", 4, 4) { Host = "b", Fallback = Fallback.Off },
        new("d8", 8, 8) { Host = "b", Fallback = Fallback.On },
        new("d16", 16, 16) { Host = "c", Fallback = Fallback.Off },
        new("d32", 32, 32) { Host = "c", Fallback = Fallback.Hold },
    ];

    /// <summary>Each release, with the agents that are of it. Between the two mixes, each agent is of either kind.</summary>
    public static MatrixTheoryData<string, string> Meshes => new(Release.Commits, ["a b c", "a", "b c"]);

    public static MatrixTheoryData<string, string> LeasedMeshes => new(Release.Commits, ["a b c", "b"]);

    [Theory]
    [MemberData(nameof(Meshes))]
    public async Task A_mesh_is_operated_through_a_restart_of_its_dispatcher(string commit, string releasedAgents)
    {
        await using var test = new MixedMesh(commit, releasedAgents, Fleet, [.. ProcessMesh.Patient, "--stagger", "0"]);
        await test.StartAsync();

        var first = await DispatchAsync(test);
        await TrackAsync(test);
        await OverrideAsync(test);
        await RestartAsync(test, first);
        await ReleaseAsync(test);
    }

    [Theory]
    [MemberData(nameof(LeasedMeshes))]
    public async Task The_lease_lasts_while_the_dispatcher_does_and_then_devices_fall_back(string commit, string releasedAgents)
    {
        await using var test = new MixedMesh(commit, releasedAgents, Fleet, ["--agent-timeout", "6", "--lease", "6", "--stagger", "1"]);
        await test.StartAsync();
        await test.JsonAsync("dispatch", "--target", "23");

        // Longer than the lease and the stagger together.
        await Task.Delay(TimeSpan.FromSeconds(8));
        Assert.Equal(["d1", "d2", "d4", "d16"], await test.Mesh.ReallyOnAsync());

        await test.Mesh.Dispatcher.KillAsync();
        await test.Mesh.WaitUntilReallyOnAsync("d2", "d8");

        await test.Mesh.StartDispatcherAsync();
        await test.Mesh.WaitForAgentsAsync(3);
        Assert.Equal(10, (await test.JsonAsync("status")).Number("commandedPowerKw"));
        Assert.Equal(21, (await test.JsonAsync("dispatch", "--target", "21")).Number("acknowledgedPowerKw"));
        Assert.Equal(["d1", "d4", "d16"], await test.Mesh.ReallyOnAsync());
    }

    private static async Task<JsonElement> DispatchAsync(MixedMesh test)
    {
        var result = await test.JsonAsync("dispatch", "--target", "37", "--request-id", "first");
        var dryRun = await test.JsonAsync("dispatch", "--target", "26", "--dry-run");

        Assert.Equal(["d1", "d4", "d32"], result.Texts("on"));
        Assert.Equal(("completed", true, 3), (result.Text("state"), result.Flag("optimal"), result.Number("hosts")));
        Assert.Equal((37, 37), (result.Number("cost"), result.Number("acknowledgedPowerKw")));
        Assert.Equal(["d2", "d8", "d16"], dryRun.Texts("on"));
        Assert.Equal(["d1", "d4", "d32"], await test.Mesh.ReallyOnAsync());
        return result;
    }

    private static async Task TrackAsync(MixedMesh test)
    {
        using var folder = new ScratchFolder();
        var signal = folder.Write("signal.csv", "time_s,signal\n0,-1\n2,1\n4,0.5\n");

        var summary = await test.JsonAsync("track", signal, "--base", "30", "--range", "20", "--speed", "max");

        Assert.Equal((3, 1), (summary.Number("steps"), summary.Number("precision")));
        Assert.Equal(["d8", "d32"], await test.Mesh.ReallyOnAsync());
    }

    private static async Task OverrideAsync(MixedMesh test)
    {
        var keptOn = await test.JsonAsync("device", "d2", "--mode", "on");
        var keptOff = await test.JsonAsync("device", "d32", "--mode", "off", "--for", "2h");

        Assert.Equal(("on", "on"), (keptOn.Text("mode"), keptOn.Text("state")));
        Assert.Equal(("off", "off"), (keptOff.Text("mode"), keptOff.Text("state")));
        var left = keptOff.Field("overrideEnds").GetDateTimeOffset() - DateTimeOffset.UtcNow;
        Assert.InRange(left, TimeSpan.FromMinutes(110), TimeSpan.FromMinutes(121));
        Assert.Equal(["d2", "d8"], await test.Mesh.ReallyOnAsync());
    }

    private static async Task RestartAsync(MixedMesh test, JsonElement first)
    {
        await test.Mesh.Dispatcher.KillAsync();
        await test.Mesh.StartDispatcherAsync();
        await test.Mesh.WaitForAgentsAsync(3);

        var status = await test.JsonAsync("status");
        Assert.Equal((10, 2), (status.Number("commandedPowerKw"), status.Number("overriddenCount")));
        Assert.True(status.Flag("underCommand"));

        var history = (await test.JsonAsync("history")).Items("dispatches");
        Assert.Equal([40, 50, 10, 26, 37], history.Select(dispatch => dispatch.Number("powerKw")));

        var repeat = await test.JsonAsync("dispatch", "--target", "37", "--request-id", "first");
        Assert.Equal(first.GetRawText(), repeat.GetRawText());
        Assert.Equal(["d2", "d8"], await test.Mesh.ReallyOnAsync());

        Assert.Equal(23, (await test.JsonAsync("dispatch", "--target", "23")).Number("acknowledgedPowerKw"));
        Assert.Equal(["d1", "d2", "d4", "d16"], await test.Mesh.ReallyOnAsync());
    }

    /// <summary>One agent is away at the release, and is told when it returns.</summary>
    private static async Task ReleaseAsync(MixedMesh test)
    {
        await test.Mesh.Agents["c"].KillAsync();
        await test.Mesh.WaitForAgentsAsync(2);

        var release = await test.JsonAsync("release");
        await test.StartAgentAsync("c");

        Assert.Equal((2, 1), (release.Number("agentCount"), release.Number("missingAgentCount")));
        await test.Mesh.WaitUntilReallyOnAsync("d2", "d8");
        await test.Mesh.WaitForAgentsAsync(3);
        await MeshProbes.EventuallyAsync(async () => Assert.False((await test.JsonAsync("status")).Flag("underCommand")));

        Assert.Equal(19, (await test.JsonAsync("dispatch", "--target", "19")).Number("acknowledgedPowerKw"));
        Assert.Equal(["d1", "d2", "d16"], await test.Mesh.ReallyOnAsync());
    }
}
