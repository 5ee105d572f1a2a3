using System.Net;
using System.Net.Http.Json;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>The client as a process, with all its traffic passing through Prism.</summary>
public sealed class SchemaTests
{
    [Theory]
    [InlineData("3.0", "nnnmesh")]
    [InlineData("3.1", "NNNMesh.OpenAdr")]
    public async Task A_programme_is_followed_and_reported_once_across_a_kill_with_no_breach_of_the_schema(
        string version, string program)
    {
        await using var site = new Site(version);
        await site.StartMeshAsync();
        await using var prism = await Prism.StartAsync(version, site.Vtn);
        site.Flags.AddRange(["--targets", version == "3.0" ? "GROUP=north" : "north", "--levels", "2=20kW"]);
        var targets = version == "3.0" ? """[{"type":"GROUP","values":["north"]}]""" : """["north"]""";
        for (var old = 0; old < 45; old++)
        {
            site.Vtn.Put($"a-past-{old}", Site.Event("DISPATCH_SETPOINT", [0], start: DateTimeOffset.UtcNow.AddDays(-3)));
        }

        site.Vtn.Put("z-last-page", Site.Event("DISPATCH_SETPOINT", [30], more: """ "priority": 5, """));
        await using (var first = Start(site, program))
        {
            await site.UntilAsync(30);
            const string Asks = """ "reportDescriptors": [{"payloadType":"DEMAND"},{"payloadType":"SIMPLE_LEVEL"}], """;
            site.Vtn.Put("level", Site.Event("SIMPLE", [2], "PT5S", $$""" "priority": 1, "targets": {{targets}}, {{Asks}} """));
            await site.UntilAsync(20);
            await AgentRig.UntilAsync(() => site.Vtn.Reports.Count == 2, "both reports have come");
            await site.UntilAsync(30);
            Assert.DoesNotContain("s3cret", first.Output);
        }

        var switchCount = site.SwitchCount;
        await using var second = Start(site, program);
        await AgentRig.UntilAsync(() => prism.Log.Split("get /reports").Length > 2, "the new client has asked what was sent");
        await site.PollAgainAsync(2);
        Assert.Equal(switchCount, site.SwitchCount);
        site.Vtn.Events.TryRemove("z-last-page", out _);
        await site.UntilAsync(60);

        Assert.Equal(["DEMAND-1-1", "SIMPLE_LEVEL-2-1"], site.Vtn.Reports.Select(report => $"{report["reportName"]}"));
        Assert.Equal(2, Site.IntervalsOf(site.Vtn.Reports.Last())[0]!["payloads"]![0]!["values"]![0]!.GetValue<int>());
        Assert.Empty(prism.Violations);
        Assert.DoesNotContain("failed", second.Output);
        await AssertRefusesABadReportAsync(prism);
    }

    private static ServiceProcess Start(Site site, string program)
    {
        string[] command = program == "nnnmesh" ? ["openadr"] : [];
        var start = ServiceProcess.StartInfo(program, [.. command, .. site.Arguments(), "--server", site.Rig.Address.Authority]);
        start.Environment["NNNMESH_CLIENT_SECRET"] = TestVtn.Secret;
        return ServiceProcess.Start(start);
    }

    /// <summary>Shows that the proxy would have noticed.</summary>
    private static async Task AssertRefusesABadReportAsync(Prism prism)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.DefaultRequestHeaders.Authorization = new("Bearer", "any");

        using var answer = await client.PostAsJsonAsync($"{prism.Url}/reports", new { eventID = "level" });

        Assert.Contains(answer.StatusCode, (HttpStatusCode[])[HttpStatusCode.BadRequest, HttpStatusCode.UnprocessableEntity]);
        await AgentRig.UntilAsync(() => prism.Violations.Any(), "the proxy has logged the breach");
    }
}
