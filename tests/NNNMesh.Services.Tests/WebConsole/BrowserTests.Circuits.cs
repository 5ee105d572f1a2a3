using NNNMesh.Core.Fleets;
using NNNMesh.Services.Tests.Dispatching;
using static Microsoft.Playwright.Assertions;

namespace NNNMesh.Services.Tests.WebConsole;

public sealed partial class BrowserTests
{
    [Fact]
    public async Task An_operator_finds_an_overload_among_20_000_circuits_half_of_them_in_a_chain()
    {
        const string Markup = "<b>end</b>";
        var chain = Enumerable.Range(1, 9_999)
            .Select(k => new Circuit($"cable-{k}", 50) { Parent = k > 1 ? $"cable-{k - 1}" : null });
        var flats = Enumerable.Range(1, 9_996).Select(k => new Circuit($"flat-{k}", 9) { Parent = "cable-1" });
        var end = new Circuit(Markup, 5) { Parent = "cable-9999", Meter = "end/kw" };
        Circuit[] circuits = [.. Street.Circuits, .. chain, end, .. flats];
        Device[] fleet = [.. Street.Devices, new("pump", 0.25, 900) { Circuit = Markup, Host = "west" }];
        await using var rig = await ConsoleMesh.StartAsync(fleet, circuits: circuits);
        await using var console = await chromium.OpenAsync(rig.Url);
        var names = console["#circuits tbody th bdi"];

        await console.ShowsAsync("#attention", "1 circuit overloadedshed. It carries 3");
        await console.ShowsAsync("#attention", $"1 stale meter{Markup}");
        await console.ShowsAsync("#circuits .pager", "1–10 of 20,000");

        await console.DispatchAsync("14");
        await Expect(console["#dispatch .binding tbody bdi"]).ToContainTextAsync(["shed", "007"]);
        await console.Button("Override saw").ClickAsync();
        await console.ConfirmAsync("Keep on");
        await Expect(console.Row("saw")).ToContainTextAsync("No room");

        await console.Button("Show circuits").First.ClickAsync();
        await Expect(names).ToHaveTextAsync(["shed", Markup]);
        await console.Button("Show the devices on shed").ClickAsync();
        await Expect(console["#devices tbody th"]).ToHaveTextAsync(["saw"]);

        await console.Button(Markup).ClickAsync();
        await console.Button("Go up to cable-9999").ClickAsync();
        await Expect(names).ToHaveTextAsync(["cable-9999", Markup]);
        await Expect(console["#circuits tbody .level"]).ToHaveTextAsync(["9,999", "10,000"]);

        await console.Page.SetViewportSizeAsync(360, 800);
        await console.FitsWidthAsync(360);
        Assert.Empty(console.Errors);
    }
}
