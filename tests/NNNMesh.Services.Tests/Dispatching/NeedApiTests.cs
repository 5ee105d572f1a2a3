using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using NNNMesh.Cli.Embedding;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Dispatching;

public sealed class NeedApiTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_need_that_is_too_large_runs_at_once_is_at_risk_and_can_be_cleared()
    {
        await using var mesh = await Yard.StartAsync();

        var van = await SetAsync(mesh, "van", Yard.Energy(10, withinSeconds: 3600));
        await TestMesh.UntilAsync(async () => (await mesh.StatusAsync()).Needs.AtRiskCount == 1);
        var totals = (await mesh.StatusAsync()).Needs;
        var device = (await mesh.Client.GetDeviceAsync(new() { Id = "van" }, cancellationToken: Cancellation)).Device;
        var cleared = (await mesh.Client.ClearNeedAsync(new() { Id = "van" }, cancellationToken: Cancellation)).Need;

        Assert.Equal((NeedState.Short, true, false), (van.State, van.AtRisk, van.Window.FromFile));
        Assert.Equal(4, van.Window.Reachable.EnergyKwh, 0.1);
        Assert.Equal((true, NeedHold.On), (device.On, device.NeedHold));
        Assert.Equal((3, 1, 1, "van"), (totals.DeviceCount, totals.StoreCount, totals.ForcedCount, Assert.Single(totals.AtRisk)));
        Assert.Equal((NeedState.None, null), (cleared.State, cleared.Window));
    }

    [Fact]
    public async Task The_list_gives_windows_and_stores_in_pages_with_those_at_risk_first()
    {
        await using var mesh = await Yard.StartAsync();
        await Yard.ReportAsync(mesh.Mesh, 50);
        await SetAsync(mesh, "lamp", Yard.Energy(5, withinSeconds: 600));
        await TestMesh.UntilAsync(async () => (await mesh.StatusAsync()).Needs.AtRiskCount == 1);

        var first = await ListAsync(mesh, new() { PageSize = 2, AtRiskFirst = true, FreshTotals = true });
        var last = await ListAsync(mesh, new() { PageSize = 2, AtRiskFirst = true, PageToken = first.NextPageToken });

        Assert.Equal(["lamp", "car", "tank"], first.Needs.Concat(last.Needs).Select(need => need.Id));
        Assert.Equal((3, ""), (last.TotalSize, last.NextPageToken));
        Assert.Equal((2, 17, 0), (first.Totals.OpenCount, first.Totals.AskedKwh, first.SilentAgentCount));
        var car = first.Needs[1].Window;
        Assert.Equal((12, true, NeedKind.Session), (car.Amount.EnergyKwh, car.FromFile, car.Kind));
        Assert.Equal(2, (car.EndTime - car.LatestStartTime).ToTimeSpan().TotalHours, 0.1);
        var tank = last.Needs[0].Store;
        Assert.Equal((45, 60, 50, false), (tank.Low, tank.High, tank.Reading, tank.Stale));
        Assert.Equal(["car", "tank", "lamp"], await IdsAsync(new()));
        Assert.Equal(["lamp"], await IdsAsync(new() { Filter = NeedFilter.AtRisk }));
        Assert.Equal(["car"], await IdsAsync(new() { Search = "EAST" }));
        Assert.Equal(["van"], await IdsAsync(new() { Id = "van" }));

        async Task<IEnumerable<string>> IdsAsync(ListNeedsRequest request) =>
            (await ListAsync(mesh, request)).Needs.Select(need => need.Id);
    }

    [Fact]
    public async Task The_status_says_how_long_a_power_can_be_held_and_names_a_missed_need()
    {
        await using var mesh = await TestMesh.StartAsync(Yard.Devices[..1], new EmbeddedMeshOptions());
        var without = await mesh.StatusAsync();

        await SetAsync(mesh, "car", Yard.Energy(12, withinSeconds: 6 * 3600));
        var needs = (await mesh.StatusAsync()).Needs;
        var brief = await mesh.Client.GetStatusAsync(new() { SkipNeeds = true }, cancellationToken: Cancellation);
        await SetAsync(mesh, "car", Yard.Energy(12, withinSeconds: 2));

        // The car is full after two hours, and must start after four. The horizons are 19% apart.
        Assert.InRange(needs.UpHoldSeconds / 3600, 1.6, 2.4);
        Assert.InRange(needs.DownHoldSeconds / 3600, 3.2, 4.8);
        Assert.Equal((null, null), (without.Needs, brief.Status.Needs));
        await TestMesh.UntilAsync(async () => (await mesh.StatusAsync()).Needs.LastMissed is ["car"]);
        Assert.Equal(1, (await ListAsync(mesh, new() { FreshTotals = true })).Totals.MissedCount);
    }

    [Fact]
    public async Task A_bad_need_is_refused_with_its_field()
    {
        await using var mesh = await Yard.StartAsync();
        var hour = new NeedAmount { RunSeconds = 3600 };
        var soon = Yard.Energy(1, 60).Dated;
        (string Id, Need? Need, string Field, string Message)[] cases =
        [
            ("van", null, "need", "required"),
            ("van", new() { Amount = hour }, "need.window", "must have a window"),
            ("van", new() { Dated = soon }, "need.amount", "must have an amount"),
            ("van", new() { Amount = hour, Dated = soon, Kind = (NeedKind)7 }, "need.kind", "unknown"),
            ("van", Yard.Energy(-1, 60), "need.amount", "negative"),
            ("van", Yard.Energy(double.NaN, 60), "need.amount", "The energy"),
            ("van", Yard.Energy(1, -60), "need.dated.end_time", "already over"),
            ("van", Yard.Energy(1, 400 * 86_400), "need.dated.end_time", "366 days"),
            ("van", Dated(soon.EndTime, soon.EndTime), "need.dated.end_time", "end after it starts"),
            ("van", Dated(new() { Seconds = long.MinValue }, soon.EndTime), "need.dated.start_time", "1970"),
            ("van", Daily(86_400, "UTC"), "need.daily.end_seconds", "86399"),
            ("van", Daily(0, ""), "need.daily.time_zone", "time zone"),
            ("van", Daily(0, "Mars/Olympus"), "need", "knows no time zone"),
            ("tank", Yard.Energy(1, 60), "need", "keeps a store"),
        ];

        foreach (var (id, need, field, message) in cases)
        {
            var error = await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => SetAsync(mesh, id, need));
            Assert.Contains(message, error.Status.Detail);
            Assert.Equal(field, error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations[0].Field);
        }

        await TestMesh.RefusedAsync(StatusCode.NotFound, () => SetAsync(mesh, "bus", Yard.Energy(1, 60)));
        await TestMesh.RefusedAsync(StatusCode.InvalidArgument, () => ListAsync(mesh, new() { Filter = (NeedFilter)9 }));
        await TestMesh.RefusedAsync(
            StatusCode.FailedPrecondition, async () => await mesh.Client.ClearNeedAsync(new() { Id = "tank" }));
        Assert.Equal(2, (await ListAsync(mesh, new())).TotalSize);

        Need Dated(Timestamp start, Timestamp end) => new() { Amount = hour, Dated = new() { StartTime = start, EndTime = end } };
        Need Daily(int endSeconds, string zone) =>
            new() { Amount = hour, Daily = new() { EndSeconds = endSeconds, TimeZone = zone } };
    }

    [Fact]
    public async Task A_missing_agents_needs_are_listed_by_their_flags_and_cannot_be_changed()
    {
        await using var mesh = await Yard.StartAsync();
        await mesh.Mesh.StopAgentAsync("east");
        await TestMesh.UntilAsync(async () => (await mesh.StatusAsync()).LiveAgentCount == 1);

        var page = await ListAsync(mesh, new() { FreshTotals = true });

        Assert.Equal([("car", false), ("tank", true)], page.Needs.Select(need => (need.Id, need.Answered)));
        Assert.Equal((NeedState.Waiting, null), (page.Needs[0].State, page.Needs[0].Window));
        Assert.Equal((1, 12), (page.SilentAgentCount, page.Totals.AskedKwh));
        await TestMesh.RefusedAsync(StatusCode.FailedPrecondition, () => SetAsync(mesh, "car", Yard.Energy(1, 60)));
    }

    [Fact]
    public async Task An_agent_that_stalls_may_yet_obey()
    {
        await using var mesh = await Yard.StartAsync();
        mesh.Hold();

        var error = await TestMesh.RefusedAsync(StatusCode.Unavailable, () => SetAsync(mesh, "van", Yard.Energy(1, 3600)));

        Assert.Contains("may yet apply", error.Status.Detail);
    }

    [Fact]
    public async Task The_history_keeps_the_urgency_apart_from_the_money()
    {
        using var folder = new ScratchFolder();
        var options = new EmbeddedMeshOptions { Needs = Yard.Needs(), DataFolder = folder.Root };
        await using var mesh = await TestMesh.StartAsync(Yard.Devices, options);
        var (id, ended) = await mesh.BeginAsync(1);
        await ended;
        await mesh.Mesh.StopDispatcherAsync();
        await mesh.Mesh.StartDispatcherAsync(Cancellation);

        var patient = new CallOptions(cancellationToken: Cancellation).WithWaitForReady();
        var page = await mesh.Client.ListDispatchesAsync(new(), patient);

        var record = page.Dispatches.Single(record => record.Id == id);
        Assert.True(record.Urgency > 0, "The car waits, which its bid counts.");
        Assert.Equal(0.1, record.MoneyCost, 1e-9);
        Assert.Equal(record.Outcome.Cost, record.MoneyCost + record.Urgency, 1e-9);
    }

    private static async Task<NeedStatus> SetAsync(TestMesh mesh, string id, Need? need) =>
        (await mesh.Client.SetNeedAsync(new() { Id = id, Need = need })).Need;

    private static async Task<ListNeedsResponse> ListAsync(TestMesh mesh, ListNeedsRequest request) =>
        await mesh.Client.ListNeedsAsync(request);
}
