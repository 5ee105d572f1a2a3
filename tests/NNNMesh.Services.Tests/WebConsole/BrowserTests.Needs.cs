using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.Dispatching;
using static Microsoft.Playwright.Assertions;

namespace NNNMesh.Services.Tests.WebConsole;

public sealed partial class BrowserTests
{
    [Fact]
    public async Task An_operator_sees_each_needs_progress_and_those_at_risk_first()
    {
        const string Markup = "<b>bus</b>";
        Device[] fleet = [.. Yard.Devices, new(Markup, 8, 2) { Host = "west" }];
        await using var rig = await ConsoleMesh.StartAsync(fleet, needs: Yard.Needs());
        await Yard.ReportAsync(rig.Mesh, 50);
        await rig.Mesh.Client.SetNeedAsync(
            new() { Id = Markup, Need = Yard.Energy(40, 3 * 3600) }, cancellationToken: Cancellation);
        await using var console = await chromium.OpenAsync(rig.Url);
        var names = console["#needs tbody th bdi"];

        await console.ShowsAsync("#attention", $"1 need at risk{Markup}");
        await Expect(names).ToHaveTextAsync([Markup, "car", "tank"]);
        await console.ShowsAsync("#needs", "At risk: too little time");
        await console.ShowsAsync("#needs", "50, for 45 to 60");
        await console.ShowsAsync("#room-up", "Lasts about");

        await console.DispatchAsync("9");
        await console.ShowsAsync(".result", "Money2.1Urgency");
        await console.ShowsAsync("#needs", "starts by");

        await console.Button("Show needs").ClickAsync();
        await Expect(names).ToHaveTextAsync([Markup]);

        await console.Page.SetViewportSizeAsync(360, 800);
        await console.FitsWidthAsync(360);
        Assert.Empty(console.Errors);
    }
}
