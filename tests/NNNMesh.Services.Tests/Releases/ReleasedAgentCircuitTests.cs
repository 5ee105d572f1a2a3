using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.EndToEnd;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

public sealed class ReleasedAgentCircuitTests
{
    /// <summary>The last release that knows no circuits.</summary>
    private const string Commit = "9cce749";

    private static readonly Device[] Fleet =
    [
        new("boiler", 3, 1) { Host = "a", Circuit = "fuse" },
        new("charger", 4, 2) { Host = "b", Circuit = "fuse" },
        new("pump", 2, 50) { Host = "old", IsOn = true },
        new("lamp", 1, 0) { Host = "old" },
    ];

    [Fact]
    public async Task An_agent_that_knows_no_circuits_is_held_fixed_and_named_while_the_rest_dispatch()
    {
        var released = Release.Programs(Commit);
        await using var mesh = ProcessMesh.Create(Fleet, ProcessMesh.Patient, circuits: [new Circuit("fuse", 5)]);
        await mesh.StartDispatcherAsync();
        foreach (var host in mesh.Hosts)
        {
            await mesh.StartAgentAsync(host.Name, programs: host.Name == "old" ? released : null);
        }

        await mesh.WaitForAsync(status => status is { Ready: true, LiveAgentCount: 2, Devices.Count: 4 });

        var result = await mesh.JsonAsync("dispatch", "--target", "10");

        Assert.Equal(6, result.Number("powerKw"));
        var absent = Assert.Single(result.GetProperty("absentAgents").EnumerateArray());
        Assert.Equal("old", absent.Text("name"));
        Assert.Contains("knows no circuits", absent.Text("reason"), StringComparison.Ordinal);
        await mesh.WaitUntilReallyOnAsync("charger", "pump");
    }
}
