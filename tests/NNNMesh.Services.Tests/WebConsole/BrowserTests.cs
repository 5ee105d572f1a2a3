using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.Relays;
using NNNMesh.Testing;
using static Microsoft.Playwright.Assertions;

namespace NNNMesh.Services.Tests.WebConsole;

/// <summary>An operator's shift, in Chromium against an embedded mesh.</summary>
public sealed partial class BrowserTests(Chromium chromium) : IClassFixture<Chromium>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_operator_previews_dispatches_overrides_and_releases()
    {
        await using var rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four);
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.ShowsAsync("#attention", "Nothing needs attention");
        await console.ShowsAsync("#room-up", "15.00 kW");

        await console.Target.FillAsync("5 bananas");
        await console.Button("Dispatch…").ClickAsync();
        await console.ShowsAsync("#target-fault", "must be a finite number of kW");
        await Expect(console.Target).ToBeFocusedAsync();

        // Neither Enter in the field nor a second Enter in the question may switch anything.
        await console.Target.FillAsync("5000W");
        await console.Target.PressAsync("Enter");
        await console.ShowsAsync(".result", "Would switch2 devices");
        await console.Button("Dispatch…").PressAsync("Enter");
        await Expect(console.Dialog).ToContainTextAsync("Dispatch 5 kW?");
        await console.Page.Keyboard.PressAsync("Enter");
        await Expect(console.Dialog).ToHaveCountAsync(0);
        await Expect(console.Button("Dispatch…")).ToBeFocusedAsync();
        Assert.Empty(await rig.OnAsync());

        await console.DispatchAsync("0.005MW");
        await console.ShowsAsync("#delivered", "5.00 kW");
        await console.ShowsAsync("#gap", "Proved optimal");
        await Expect(console["#devices .switch"]).ToHaveTextAsync(["On", "Off", "On", "Off"]);
        await Expect(console["#mesh .mark.on"]).ToHaveCountAsync(2);
        await Expect(console["#history .tag"]).ToHaveTextAsync(["Done", "Preview"]);
        await console.ShowsAsync("#dispatch .stages", "Anneal");
        await console.ShowsAsync(".trend-key", "Delivered 5 kW");
        Assert.Equal(["fan", "heater"], await rig.OnAsync());

        await console.Button("Override kiln").ClickAsync();
        await console.ConfirmAsync("Keep on");
        await Expect(console.Row("kiln")).ToContainTextAsync("Kept on until");
        await console.ShowsAsync("#attention", "The fleet gives 8 kW too much");

        await console.Button("Release fleet…").ClickAsync();
        await console.ConfirmAsync("Release");
        await console.ShowsAsync("#target", "The fleet is released");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task An_operator_sees_what_a_load_draws_and_clears_its_trip()
    {
        using var broker = new Mosquitto(RelaySite.Installed("mosquitto"));
        using var relay = new EmulatedRelay("shelly", "boiler", 3000);
        relay.Model.LoadKw = 1.8;
        await broker.StartAsync();
        await relay.ConnectAsync(broker);
        await using var rig = await ConsoleMesh.StartAsync([relay.Device], broker: new(broker.Url) { Timing = RelaySite.Patient });
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.DispatchAsync("3");
        await console.ShowsAsync("#devices thead", "When on");
        await console.ShowsAsync("#delivered", "1.8");

        await relay.DoAsync(model => model.Trip());
        await Expect(console.Row("boiler")).ToContainTextAsync("Tripped");
        await console.Button("Clear the fault of boiler").ClickAsync();
        Assert.False(relay.IsOn);
        await console.ConfirmAsync("Clear fault");

        await Agents.AgentRig.UntilAsync(() => relay.IsOn, "the boiler is on again");
        await Expect(console.Row("boiler")).Not.ToContainTextAsync("Tripped");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task An_operator_has_a_target_kept_and_sees_the_range_that_a_lost_agent_leaves_open()
    {
        await using var rig = await ConsoleMesh.StartAsync([.. ConsoleMesh.Four.Select(device => device with { Fallback = Fallback.Off })]);
        await using var console = await chromium.OpenAsync(rig.Url);

        await console.Target.FillAsync("4");
        await console.Button("Dispatch…").ClickAsync();
        await console.Page.GetByLabel("Keep it as the fleet changes").SelectOptionAsync("3600");
        await console.ConfirmAsync("Dispatch");
        await console.ShowsAsync("#target", "Kept until");

        await rig.Mesh.StopAgentAsync("agent-2");
        await console.ShowsAsync("#delivered", "Really 0 kW to 4 kW");
        await console.ShowsAsync("#dispatch", "Keeps the target of");
        await console.ShowsAsync("#dispatch", "Really0 kW to 4 kW");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task A_lost_agent_raises_an_alarm_that_ends_when_it_returns()
    {
        await using var rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four);
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.ShowsAsync("#attention", "Nothing needs attention");

        await rig.Mesh.StopAgentAsync("agent-2");
        await console.ShowsAsync("#attention .alarm", "1 agent missingagent-2.");
        await Expect(console.Page).ToHaveTitleAsync("(1) Attention · NNNMesh");
        await Expect(console["#mesh .mark.alarm"]).ToHaveCountAsync(1);
        await console.Button("Show devices").ClickAsync();
        await Expect(console["#devices tbody th"]).ToHaveTextAsync(["heater"]);

        await rig.Mesh.StartAgentAsync("agent-2", Cancellation);
        await console.ShowsAsync("#attention", "Nothing needs attention");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task The_page_goes_stale_without_the_dispatcher_and_recovers_still_signed_in()
    {
        await using var rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four, hosts: 2, secured: true);
        await using var console = await chromium.OpenAsync($"{rig.Url}#code={await rig.CodeAsync(Role.Operator)}");
        await console.DispatchAsync("3");
        await console.ShowsAsync("#delivered", "3.00 kW");
        Assert.Equal(rig.Url, console.Page.Url);
        Assert.Empty(console.Errors);

        await rig.Mesh.StopDispatcherAsync();
        await console.ShowsAsync("#stale", "Lost the dispatcher");
        await Expect(console["#delivered .value"]).ToHaveCSSAsync("text-decoration-line", "line-through");
        await Expect(console.Button("Dispatch…")).ToBeDisabledAsync();

        await rig.Mesh.StartDispatcherAsync(Cancellation);
        await console.ShowsAsync("#connection", "Live");
        await console.ShowsAsync("#attention", "2 agents connected");
        await console.ShowsAsync("#target", "3.00 kW");

        // A browser logs each request that nobody answers, whatever the page does about it.
        Assert.All(console.Errors, error => Assert.StartsWith("Failed to load resource", error, StringComparison.Ordinal));
        console.Errors.Clear();
        await console.DispatchAsync("12");
        await console.ShowsAsync("#delivered", "12.00 kW");
        await console.ShowsAsync("#dispatch", "By operator:night-shift");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task The_page_claims_no_release_for_lost_agents_and_no_dispatch_of_a_lost_history()
    {
        await using var rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four, hosts: 1, keepsData: false);
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.DispatchAsync("3");
        await console.ShowsAsync("#dispatch", "Done");

        await rig.Mesh.StopAgentAsync(rig.Mesh.Hosts[0].Name);
        await console.ShowsAsync("#target", "No agent is in reach");

        await rig.Mesh.StopDispatcherAsync();
        await rig.Mesh.StartDispatcherAsync(Cancellation);
        await console.ShowsAsync("#dispatch", "A dispatch's stages appear here.");
    }

    [Fact]
    public async Task A_line_that_only_falls_silent_is_stale_too()
    {
        await using var rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four, hosts: 1);
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.ShowsAsync("#connection", "Live");

        await console.Page.RouteAsync("**/api/**", _ => { });
        await Expect(console.Page).ToHaveTitleAsync("Stale · NNNMesh");
        await console.Page.UnrouteAllAsync();
        await console.ShowsAsync("#connection", "Live");
    }

    [Fact]
    public async Task A_viewer_signs_in_and_looks_but_is_refused_a_dispatch()
    {
        await using var rig = await ConsoleMesh.StartAsync(ConsoleMesh.Four, hosts: 1, secured: true);
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.Page.GetByLabel("Code").FillAsync((await rig.CodeAsync(Role.Viewer)).ToLowerInvariant());
        await console.Button("Sign in").ClickAsync();
        await console.ShowsAsync("#actions", "A viewer can look, but not switch.");
        foreach (var action in (string[])["Preview", "Dispatch…", "Release fleet…", "Override fan"])
        {
            await Expect(console.Button(action)).ToBeDisabledAsync();
        }

        // The disabled buttons are a courtesy. The refusal is the dispatcher's.
        var refused = await console.Page.APIRequest.PostAsync($"{rig.Url}api/dispatches", new() { DataObject = new { targetKw = 5 } });
        Assert.Equal(403, refused.Status);
        Assert.Empty(await rig.OnAsync());
        Assert.Empty(console.Errors);

        await console.Button("Sign out").ClickAsync();
        await Expect(console.Page.GetByLabel("Code")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Names_that_look_like_markup_are_shown_as_text()
    {
        const string Script = "<script>document.title='run'</script>";
        const string Image = "\"><img src=x onerror=alert(1)>&amp;#?/";
        await using var rig = await ConsoleMesh.StartAsync([new Device(Script, 1, 1) { Host = Image }, new Device("plain", 2, 1) { Host = "barn" }]);
        await using var console = await chromium.OpenAsync(rig.Url);
        await Expect(console.Row(Script)).ToContainTextAsync(Image);

        await console["#mesh .node"].First.PressAsync("Enter");
        await console.ShowsAsync("#devices .chip", Image);
        await Expect(console["#devices tbody th"]).ToHaveTextAsync([Script]);
        await console.Button($"Override {Script}").ClickAsync();
        await Expect(console.Dialog).ToContainTextAsync($"Override {Script}?");
        await console.ConfirmAsync("Keep on");
        Assert.Equal([Script], await rig.OnAsync());

        await rig.Mesh.StopAgentAsync(Image);
        await console.ShowsAsync("#attention", Image);
        await Expect(console["main script, main img"]).ToHaveCountAsync(0);
        Assert.Empty(console.Errors);
    }
}
