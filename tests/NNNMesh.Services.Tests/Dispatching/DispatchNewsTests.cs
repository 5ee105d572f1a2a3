using Grpc.Core;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Dispatcher.Dispatching;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class DispatchNewsTests
{
    [Theory]
    [InlineData(200)]
    [InlineData(201)]
    [InlineData(2000)]
    public void A_long_run_keeps_its_first_and_last_stage_and_even_steps_between(int count)
    {
        var dispatch = new DispatchNotes(new DispatchRecord());

        Enumerable.Range(0, count).ToList().ForEach(number => dispatch.Add(new Stage { Number = number }));

        int[] kept = [.. dispatch.Snapshot(new DispatchEntry("1", DispatchPhase.Running, IsDryRun: false, dispatch)).Stages.Select(stage => stage.Number)];
        Assert.InRange(kept.Length, 100, 200);
        Assert.Equal((0, count - 1), (kept[0], kept[^1]));
        Assert.Single(kept[1..^1].Select((number, i) => number - kept[i]).Distinct());
    }

    [Fact]
    public async Task A_watcher_that_never_reads_is_dropped_and_told_why()
    {
        var feed = new NewsFeed();
        using var watcher = feed.Subscribe();

        Enumerable.Range(0, 5000).ToList().ForEach(_ => feed.Publish(new DispatchRecord()));

        Assert.True(watcher.IsOver);
        await TestMesh.RefusedAsync(StatusCode.ResourceExhausted, () => watcher.ReadAllAsync(default).CountAsync().AsTask());
    }
}
