using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>Judged by what the fleet's agent switches.</summary>
public sealed class FollowingTests : IAsyncDisposable
{
    private const string Setpoint = "DISPATCH_SETPOINT";
    private const string Limit = "IMPORT_CAPACITY_LIMIT";

    private readonly Site site = new();

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Fact]
    public async Task A_setpoint_is_held_through_an_edit_and_the_fleet_is_released_on_its_deletion()
    {
        await site.StartAsync();

        site.Vtn.Put("e", Site.Event(Setpoint, [20], "PT10M"));
        await site.UntilAsync(20);
        var hold = (await site.Rig.StatusAsync()).Hold;
        Assert.InRange((hold.EndTime.ToDateTime() - DateTime.UtcNow).TotalMinutes, 7, 10.2);
        site.Vtn.Put("e", Site.Event(Setpoint, [40]));
        await site.UntilAsync(40);
        site.Vtn.Events.Clear();

        await site.UntilAsync(60);
        Assert.True((await site.Rig.StatusAsync()).Released);
    }

    [Fact]
    public async Task A_limit_is_a_ceiling_that_is_never_rounded_up_to_and_never_a_target()
    {
        await site.StartAsync();

        site.Vtn.Put("limit", Site.Event(Limit, [39]));
        await site.UntilAsync(30);
        await site.PollAgainAsync();
        Assert.Equal(6 + 3, site.SwitchCount);

        site.Vtn.Put("target", Site.Event(Setpoint, [10]));
        await site.UntilAsync(10);
        site.Vtn.Put("target", Site.Event(Setpoint, [55], more: """ "priority": 0, """));
        await site.UntilAsync(30);
        site.Vtn.Events.TryRemove("target", out _);
        site.Vtn.Put("limit", Site.Event(Limit, [500]));
        await site.UntilAsync(60);

        await site.Rig.DispatchAsync(10);
        await site.PollAgainAsync();
        Assert.Equal(10, site.PowerKw);
    }

    [Fact]
    public async Task An_operator_may_take_the_fleet_from_a_target_but_not_past_a_limit()
    {
        await site.StartAsync();
        site.Vtn.Put("target", Site.Event(Setpoint, [20]));
        site.Vtn.Put("limit", Site.Event(Limit, [45]));
        await site.UntilAsync(20);

        await site.Rig.DispatchAsync(30);
        await site.Rig.UntilLoggedAsync("An operator has taken the fleet");
        await site.PollAgainAsync();
        Assert.Equal(30, site.PowerKw);
        await site.Rig.DispatchAsync(60);
        await site.UntilAsync(40);

        site.Vtn.Put("target", Site.Event(Setpoint, [10]));
        await site.UntilAsync(10);
    }

    [Fact]
    public async Task Without_the_server_the_known_timeline_runs_on_also_through_a_restart_of_the_client()
    {
        site.Flags.AddRange(["--data", site.Folder.PathOf("ven")]);
        await site.StartAsync();
        site.Vtn.Put("e", Site.Event(Setpoint, [20, 40], "PT6S", """ "duration": "P9999Y", """));
        await site.UntilAsync(20);

        await site.Vtn.DisposeAsync();
        await site.Rig.UntilLoggedAsync("the known timeline runs on");
        await site.StopClientAsync();
        site.StartClient();
        await site.UntilAsync(40);
        site.Vtn.Events.Clear();
        await site.Vtn.StartAsync();

        await site.UntilAsync(60);
    }

    [Fact]
    public async Task Restarts_of_the_server_and_of_a_client_without_data_switch_nothing()
    {
        await site.StartAsync();
        site.Vtn.Put("e", Site.Event(Setpoint, [20]));
        await site.UntilAsync(20);
        await site.Rig.UntilLoggedAsync("The fleet is at 20 kW");
        var holdId = (await site.Rig.StatusAsync()).Hold.Id;

        await site.Vtn.DisposeAsync();
        await site.StopClientAsync();
        site.StartClient();
        await site.Rig.UntilLoggedAsync("The poll failed");
        await site.Vtn.StartAsync();
        await site.PollAgainAsync();
        await site.Vtn.DisposeAsync();
        await site.Vtn.StartAsync();
        await site.PollAgainAsync();

        Assert.Equal((6 + 4, holdId), (site.SwitchCount, (await site.Rig.StatusAsync()).Hold.Id));
    }

    [Fact]
    public async Task A_poll_that_fails_half_way_or_whose_pages_shift_deletes_no_event()
    {
        await site.StartAsync();
        for (var old = 0; old < 20; old++)
        {
            site.Vtn.Put($"a-{old:00}", Site.Event(Setpoint, [0], start: DateTimeOffset.UtcNow.AddDays(-3)));
        }

        site.Vtn.Put("running", Site.Event(Setpoint, [20]));
        await site.UntilAsync(20);

        site.Vtn.Interfere = request => request.Path == "/events" && request.Query["skip"] != "0" ? 500 : null;
        await site.Rig.UntilLoggedAsync("gave 500");
        var deleted = 0;
        site.Vtn.Interfere = request =>
        {
            _ = request.Query["skip"] == "19" && deleted < 2 && site.Vtn.Events.TryRemove($"a-{deleted++:00}", out _);
            return null;
        };
        await site.PollAgainAsync();

        Assert.Equal((true, 6 + 4), (deleted > 0, site.SwitchCount));
    }

    [Fact]
    public async Task What_is_malformed_or_not_supported_is_named_once_and_the_rest_is_followed()
    {
        await site.StartAsync();
        site.Vtn.Put("bad", Site.Event(Setpoint, [0], length: "one hour"));
        site.Vtn.Put("price", Site.Event("PRICE", [0.3]));
        site.Vtn.Put("good", Site.Event(Setpoint, [20]));
        await site.UntilAsync(20);

        site.Vtn.Put("good", Site.Event(Setpoint, [-5]));
        await site.Rig.UntilLoggedAsync("'good' is malformed, and stays as it was");
        await site.PollAgainAsync();

        Assert.Equal(20, site.PowerKw);
        Assert.Single(site.Rig.LevelsOf("'bad' is malformed, and is ignored. Its intervalPeriod.duration must be an ISO duration"));
        Assert.Single(site.Rig.LevelsOf("Its payload 'PRICE' is not supported"));
    }

    [Fact]
    public async Task A_report_gives_each_intervals_mean_once_although_its_answer_is_lost_and_the_client_restarts()
    {
        site.Flags.AddRange(["--data", site.Folder.PathOf("ven")]);
        await site.StartAsync();
        site.Vtn.Put("steady", Site.Event(Setpoint, [20]));
        await site.UntilAsync(20);
        site.Vtn.LosesNextAnswer = true;
        const string Asks = """ "reportDescriptors": [{"payloadType": "USAGE", "frequency": 1, "repeat": -1}], """;
        site.Vtn.Put("e", Site.Event("PRICE", [1, 1], "PT3S", Asks, DateTimeOffset.UtcNow.AddSeconds(1)));

        await site.Rig.UntilLoggedAsync("A report could not be sent");
        await site.StopClientAsync();
        site.StartClient();
        await AgentRig.UntilAsync(() => site.Vtn.Reports.Count >= 2, "the second report has come");
        await site.PollAgainAsync();

        var intervals = site.Vtn.Reports.Select(report => Site.IntervalsOf(report).Single()!).ToList();
        Assert.Equal([10, 11], intervals.Select(interval => interval["id"]!.GetValue<int>()));
        Assert.All(intervals, interval =>
            Assert.Equal(20 * 3 / 3600.0, interval["payloads"]![0]!["values"]![0]!.GetValue<double>(), 1e-6));
        Assert.All(intervals, interval => Assert.Equal("ESTIMATED", $"{interval["payloads"]![1]!["values"]![0]}"));
    }

    [Fact]
    public async Task A_wrong_secret_is_named_without_being_shown_and_releases_nothing()
    {
        await site.StartMeshAsync();

        site.StartClient(secret: "wr0ng secret");

        await site.Rig.UntilLoggedAsync("no client has the secret ***");
        Assert.Empty(site.Rig.LevelsOf("wr0ng"));
        Assert.Equal(0, site.SwitchCount);
    }

    [Fact]
    public async Task A_dry_run_prints_the_timeline_over_tls_and_trusts_only_the_given_authority()
    {
        var certificate = ServerCertificate.WriteTo(site.Folder);
        await using var secure = new Site { Vtn = new TestVtn("3.1") { Certificate = certificate } };
        await secure.Vtn.StartAsync();
        secure.Vtn.Put("e", Site.Event(Setpoint, [20, 40], start: new DateTimeOffset(2127, 1, 1, 8, 0, 0, TimeSpan.FromHours(1))));
        string[] command = ["openadr", .. secure.Arguments(), "--client-secret", TestVtn.Secret, "--dry-run"];

        var trusting = await ToolRun.Of([.. command, "--vtn-ca", certificate.CertificatePath]);
        var doubting = await ToolRun.Of(command);

        Assert.Matches(
            "2127-01-01T08:00:00Z +2127-01-01T09:00:00Z +hold 40 kW +e\n.*further notice +release", trusting.Succeeded().Output);
        Assert.Equal(3, doubting.ExitCode);
    }
}
