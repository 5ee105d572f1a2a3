using Microsoft.Playwright;
using NNNMesh.Core.Fleets;
using static Microsoft.Playwright.Assertions;

namespace NNNMesh.Services.Tests.WebConsole;

/// <summary>The largest fleets and the smallest screens.</summary>
public sealed partial class BrowserTests
{
    [Fact]
    public async Task A_hundred_times_the_devices_cost_the_page_no_more_bytes_or_elements()
    {
        var small = await WeighAsync(1_000);
        var large = await WeighAsync(100_000);
        TestContext.Current.TestOutputHelper!.WriteLine($"1,000 devices: {small}. 100,000 devices: {large}.");

        // The figures have more digits, and the dispatch may take a few more stages.
        Assert.InRange(large.Bytes, 1, small.Bytes * 1.25);
        Assert.InRange(large.Elements, 1, small.Elements * 1.1);
    }

    [Fact]
    public async Task A_dark_phone_shows_everything_without_scrolling_sideways()
    {
        var longName = new string('W', 200);
        await using var rig = await ConsoleMesh.StartAsync([new Device(longName, 123_456.789, 9e9), .. ConsoleMesh.Four], hosts: 2);
        await using var console = await chromium.OpenAsync(rig.Url, width: 360, ColorScheme.Dark);
        await console.DispatchAsync("123.46MW");
        await console.ShowsAsync("#dispatch .stages", "Anneal");
        await console.Button($"Override {longName}").ClickAsync();

        Assert.Equal(360, await console.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.True(await console.Dialog.EvaluateAsync<bool>("dialog => dialog.scrollWidth <= dialog.clientWidth"));
        await console.Page.Keyboard.PressAsync("Escape");
        await Expect(console["body"]).ToHaveCSSAsync("background-color", "rgb(13, 16, 21)");
        await console.Button("Theme: system. Change to light").ClickAsync();
        await Expect(console["body"]).ToHaveCSSAsync("background-color", "rgb(243, 245, 247)");
        Assert.Empty(console.Errors);
    }

    /// <summary>Dispatches, pages and searches. The bytes are the largest answer of each route, added up.</summary>
    private async Task<(int Bytes, int Elements)> WeighAsync(int deviceCount)
    {
        var fleet = FleetFamily.Homes.Generate(deviceCount, seed: 1);
        await using var rig = await ConsoleMesh.StartAsync(fleet.Devices);
        await using var console = await chromium.OpenAsync(rig.Url);
        await console.DispatchAsync($"{fleet.TargetKw}");
        await console.ShowsAsync("#dispatch .stages", "Anneal");
        await console["#devices [aria-label='Next page']"].ClickAsync();
        await console.ShowsAsync("#devices .pager", $"11–20 of {deviceCount:N0}");

        // The stages are bounded on their own, and their number follows the problem.
        var elements = await console["body *:not(.stages *)"].CountAsync();
        await console.Page.GetByLabel("Search devices").FillAsync(fleet.Devices[^1].Id);
        await Expect(console["#devices tbody th"]).ToHaveTextAsync([fleet.Devices[^1].Id]);

        var bytes = await console.Page.EvaluateAsync<int>("""
            Object.values(Object.groupBy(performance.getEntriesByType("resource"), (entry) => new URL(entry.name).pathname))
              .filter(([entry]) => entry.initiatorType === "fetch")
              .reduce((sum, entries) => sum + Math.max(...entries.map((entry) => entry.decodedBodySize)), 0)
            """);
        Assert.Empty(console.Errors);
        return (bytes, elements);
    }
}
