using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Promises;

/// <summary>The lease here is longer than any test, so only the release can send a device to its fallback.</summary>
public sealed class FleetReleaseTests
{
    private static readonly string[] NoStagger = [.. ProcessMesh.Patient, "--stagger", "0"];

    [Theory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task A_release_outlives_the_dispatcher_and_reaches_an_agent_that_was_away(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        await using var mesh = TwoLoads.Create(NoStagger);
        await mesh.StartWarmAsync();
        await mesh.JsonAsync("dispatch", "--target", "100");
        Assert.Equal(["cheap", "dear"], await mesh.ReallyOnAsync());
        await mesh.Agents["a"].KillAsync();
        await mesh.WaitForAgentsAsync(1);

        Assert.Equal(1, (await mesh.JsonAsync("release")).Number("missingAgentCount"));
        await mesh.Dispatcher.SignalAsync(signal);
        await mesh.Dispatcher.ExitCodeAsync();
        await mesh.StartDispatcherAsync();
        await mesh.StartAgentAsync("a");
        await mesh.WaitForAgentsAsync(2);

        await mesh.WaitUntilReallyOnAsync();
        Assert.True((await mesh.JsonAsync("status")).Flag("released"));

        // The next dispatch takes the fleet back, and that outlives the dispatcher too.
        await mesh.JsonAsync("dispatch", "--target", "50");
        await mesh.StartDispatcherAsync();
        await mesh.DryRunAsync();
        Assert.False((await mesh.JsonAsync("status")).Flag("released"));
        Assert.Equal(["cheap"], await mesh.ReallyOnAsync());
    }

    [Fact]
    public async Task A_mode_that_opposes_its_fallback_does_not_keep_the_fleet_under_command()
    {
        await using var mesh = ProcessMesh.Create([TwoLoads.Cheap with { Mode = DeviceMode.On }, TwoLoads.Dear], NoStagger);
        await mesh.StartWarmAsync();
        await mesh.JsonAsync("dispatch", "--target", "100");
        Assert.True((await mesh.JsonAsync("status")).Flag("underCommand"));

        await mesh.JsonAsync("release");

        await mesh.WaitUntilReallyOnAsync("cheap");
        await MeshProbes.EventuallyAsync(async () =>
        {
            var text = (await mesh.ToolAsync("status")).Succeeded().Output;
            Assert.False(text.Contains("follow the last dispatch", StringComparison.Ordinal), $"After a release:\n{text}");
            Assert.False((await mesh.JsonAsync("status")).Flag("underCommand"));
        });
        Assert.True((await mesh.JsonAsync("status")).Flag("released"));
        Assert.Equal(["cheap"], await mesh.ReallyOnAsync());
    }
}
