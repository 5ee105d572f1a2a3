using NNNMesh.Cli.Embedding;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh;
using NNNMesh.Dispatcher;
using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Dispatcher.WebConsole;
using NNNMesh.Hosting.Settings;
using NNNMesh.Services.Tests.Agents;
using static Microsoft.Playwright.Assertions;

namespace NNNMesh.Services.Tests.WebConsole;

public sealed partial class BrowserTests
{
    [Fact]
    public async Task The_console_shows_which_links_are_carried()
    {
        using var shut = new WireTap(() => throw new IOException("Shut."));
        await using var mesh = await EmbeddedMesh.StartAsync(ConsoleMesh.Four, new EmbeddedMeshOptions
        {
            ConsolePort = 0,
            Timing = new MeshTiming(AgentTimeoutMs: 4000),
            ConfigureAgent = agent => agent with { Advertise = shut.Address },
        });

        await using var console = await chromium.OpenAsync($"{mesh.ConsoleAddress}");

        await console.ShowsAsync("#mesh", "6 carried links");
        await console.ShowsAsync("#mesh", "Dotted ones go through the dispatcher.");
        await Expect(console["#mesh path.carried"]).ToHaveCountAsync(6);
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task The_console_of_a_standby_says_why_it_has_no_figures()
    {
        using var shut = new WireTap(() => throw new IOException("Shut."));
        await using var standby = DispatcherHost.Build(new HostSettings(Role.Dispatcher), new DispatcherSettings
        {
            Database = DatabaseAddress.Parse($"postgresql://nnnmesh@{shut.Address.Authority}/fleet"),
            Console = new ConsoleSettings(new Uri("http://127.0.0.1:0")),
        });
        await standby.StartAsync();

        await using var console = await chromium.OpenAsync($"{ConsoleHost.Address(standby.Services)}");

        await console.ShowsAsync("#stale", "This dispatcher does not lead. The database postgresql://nnnmesh@127.0.0.1");
        await standby.StopAsync();
    }
}
