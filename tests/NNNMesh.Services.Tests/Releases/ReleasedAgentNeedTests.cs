using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

public sealed class ReleasedAgentNeedTests
{
    /// <summary>The last release that knows no needs.</summary>
    private const string Commit = "9cce749";

    private static readonly Device[] Fleet =
    [
        new("car", 4, 50) { Host = "new" },
        new("van", 8, 0) { Host = "new" },
        new("pump", 2, 1) { Host = "old", MinOnSeconds = 3600 },
        new("lamp", 1, 1) { Host = "old" },
    ];

    [Fact]
    public async Task An_agent_that_knows_no_needs_dispatches_with_one_that_has_some_and_reads_its_state_file()
    {
        var released = Release.Programs(Commit);
        var nowMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        var needs = NeedCalls.Table(
            new Need("car", nowMs - NeedCalls.HourMs, nowMs + NeedCalls.HourMs, 6),
            new Need("van", nowMs + NeedCalls.HourMs, nowMs + (2 * NeedCalls.HourMs), 1));
        await using var mesh = ProcessMesh.Create(Fleet, ProcessMesh.Patient, needs: needs);
        await mesh.StartDispatcherAsync();
        await mesh.StartAgentAsync("new");
        await mesh.StartAgentAsync("old", programs: released);
        await mesh.WaitForAgentsAsync(2);

        var result = await mesh.JsonAsync("dispatch", "--target", "6");

        Assert.Equal(6, result.Number("powerKw"));
        await mesh.WaitUntilReallyOnAsync("car", "pump");
        Assert.True((await mesh.Client.NeedOfAsync("car")).Window.Done.EnergyKwh > 0);

        var refused = await mesh.ToolAsync("need", "pump", "--run", "1h", "--by", "07:00");
        Assert.Contains("version 1.0, which knows no needs", refused.Error);

        // A step back to the release finds progress and running times in the file, and keeps the rest of it.
        File.Delete(mesh.NeedsPath("new"));
        await mesh.StartAgentAsync("new", programs: released);
        await mesh.WaitUntilReallyOnAsync("car", "pump");
    }
}
