using System.Text.Json;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Promises;

/// <summary>An agent that is cut off applies its fallbacks and one that crashed does not. The dispatcher cannot tell which.</summary>
public sealed class UnknownPowerTests : IAsyncDisposable
{
    private readonly ProcessMesh mesh = TwoLoads.Create("--agent-timeout", "8", "--lease", "8", "--stagger", "0");

    [Fact]
    public async Task A_result_gives_the_range_that_a_crashed_agent_leaves_open_and_is_not_on_target()
    {
        using var folder = new ScratchFolder();
        await CrashTheRunningLoadsAgentAsync();

        var run = (await mesh.ToolAsync("dispatch", "--target", "50", "--out", folder.PathOf("result.json"))).Succeeded();

        Assert.True(Assert.Single(await mesh.AskAgentAsync("b")).Device.On);
        Assert.False(run.Output.Contains("on target", StringComparison.Ordinal), $"100 kW is on, but the tool says:\n{run.Output}");
        var result = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(folder.PathOf("result.json")));
        Assert.Equal((50, 100), RangeKw(result));
        Assert.Equal((50, 100), RangeKw(await mesh.JsonAsync("history", result.Text("id"))));
        Assert.Equal((50, 100), RangeKw(await mesh.JsonAsync("status")));
    }

    [Fact]
    public async Task An_agent_that_returns_to_find_itself_counted_at_its_fallback_takes_it()
    {
        await CrashTheRunningLoadsAgentAsync();
        Assert.Equal(["dear"], (await mesh.JsonAsync("dispatch", "--target", "50")).Texts("on"));

        await mesh.StartAgentAsync("a");
        await mesh.WaitForAgentsAsync(2);

        await mesh.WaitUntilReallyOnAsync("dear");
        await MeshProbes.EventuallyAsync(async () => Assert.Equal((50, 50), RangeKw(await mesh.JsonAsync("status"))));

        var whole = await mesh.JsonAsync("dispatch", "--target", "100");
        Assert.Equal((100, 100), RangeKw(whole));
        Assert.Equal(["cheap", "dear"], await mesh.ReallyOnAsync());
    }

    public ValueTask DisposeAsync() => mesh.DisposeAsync();

    private static (double Min, double Max) RangeKw(JsonElement json) => (json.Number("minPowerKw"), json.Number("maxPowerKw"));

    /// <summary>Returns once the lease has run out, so that the dispatcher counts the load as off.</summary>
    private async Task CrashTheRunningLoadsAgentAsync()
    {
        await mesh.StartWarmAsync();
        await mesh.JsonAsync("dispatch", "--target", "50");
        Assert.Equal(["cheap"], await mesh.ReallyOnAsync());

        await mesh.Agents["a"].KillAsync();
        await mesh.WaitForAsync(status => status.Devices is { MissingCount: 1, AssumedPowerKw: 0 });
    }
}
