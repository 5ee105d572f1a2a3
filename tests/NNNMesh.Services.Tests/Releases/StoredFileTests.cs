using System.Text.Json;
using NNNMesh.Services.Tests.EndToEnd;

namespace NNNMesh.Services.Tests.Releases;

/// <summary>Today's dispatcher and agents open what a release left at a crash, and answer as that release did.</summary>
public sealed class StoredFileTests : IAsyncDisposable
{
    /// <summary>When the release took the last dispatch. The agents' timers started a few seconds before.</summary>
    private static readonly DateTimeOffset CrashedAt =
        StoredMesh.Answers("history")["nnnmesh history"]!["dispatches"]![0]!["time"]!.GetValue<DateTimeOffset>();

    private readonly StoredMesh stored = new();

    [Fact]
    public async Task The_history_and_the_roster_are_whole_and_stay_so_through_another_crash()
    {
        await stored.Mesh.StartDispatcherAsync();
        await stored.Mesh.WaitForAsync(status => status.AgentCount == 3);
        await Questions.AssertSameAnswersAsync(stored.Mesh, StoredMesh.Answers("history"));

        // The second start opens what the first one made of the file.
        await stored.Mesh.StartDispatcherAsync();
        await stored.Mesh.WaitForAsync(status => status.AgentCount == 3);
        await Questions.AssertSameAnswersAsync(stored.Mesh, StoredMesh.Answers("history"));
    }

    [Fact]
    public async Task The_interrupted_dispatch_is_reconciled_when_its_agents_return_and_the_history_goes_on()
    {
        await stored.Mesh.StartDispatcherAsync();
        await stored.StartAgentsAsync();

        await MeshProbes.EventuallyAsync(() => Questions.AssertSameAnswersAsync(stored.Mesh, StoredMesh.Answers("reconciled")));

        var repeat = await stored.Mesh.JsonAsync("dispatch", "--target", "267", "--request-id", "morning");
        var next = await stored.Mesh.JsonAsync("dispatch", "--target", "404.25");
        Assert.StartsWith("1-", repeat.Text("id"));
        Assert.StartsWith("6-", next.Text("id"));
        Assert.Equal((404.25, 148.25), (next.Number("powerKw"), next.Number("acknowledgedPowerKw")));

        await stored.Mesh.StartDispatcherAsync();
        await stored.Mesh.WaitForAgentsAsync(2);
        await Questions.AssertSameAnswersAsync(stored.Mesh, StoredMesh.Answers("reconciled"));
    }

    [Fact]
    public async Task States_overrides_timers_and_amended_figures_are_whole()
    {
        var movedBy = await ReturnAfterAsync(TimeSpan.FromHours(23));

        // An end is compared apart, since it has moved and has been through the agent's monotonic clock.
        var released = StoredMesh.Answers("devices");
        var sauna = released["nnnmesh device"]!["devices"]!.AsArray().Single(device => (string?)device!["id"] == "sauna")!;
        var releasedEnd = sauna["overrideEnds"]!.GetValue<DateTimeOffset>();
        sauna.AsObject().Remove("overrideEnds");

        await Questions.AssertSameAnswersAsync(stored.Mesh, released);
        var end = (await stored.Mesh.JsonAsync("device", "sauna")).Field("overrideEnds").GetDateTimeOffset();
        Assert.InRange((end - movedBy - releasedEnd).TotalSeconds, -10, 10);
    }

    [Theory]
    [InlineData(25, "freezer sauna")]
    [InlineData(49, "freezer")]
    public async Task Minimum_times_end_after_their_day_and_the_timed_override_after_its_two(int hours, string overridden)
    {
        await ReturnAfterAsync(TimeSpan.FromHours(hours));

        await MeshProbes.EventuallyAsync(async () =>
        {
            var devices = (await stored.Mesh.JsonAsync("device")).Items("devices");
            Assert.Equal(overridden.Split(' '), Ids(devices.Where(device => device.Text("mode") != "auto")));
            Assert.Empty(Ids(devices.Where(device => device.Flag("locked"))));
        });

        static string[] Ids(IEnumerable<JsonElement> devices) => [.. devices.Select(device => device.Text("id"))];
    }

    public ValueTask DisposeAsync() => stored.DisposeAsync();

    /// <summary>Starts the mesh as if the crash were this long ago, and returns how far that moved the timers.</summary>
    private async Task<TimeSpan> ReturnAfterAsync(TimeSpan absence)
    {
        var movedBy = DateTimeOffset.UtcNow - absence - CrashedAt;
        stored.MoveTimers(movedBy);
        await stored.Mesh.StartDispatcherAsync();
        await stored.StartAgentsAsync();
        return movedBy;
    }
}
